"""Numerical questions about one-dimensional weight functions: are they bounded, is their variance finite?"""

import math
from collections.abc import Callable

import numpy as np

from pmc_core.arrays import FloatArray, evenly
from pmc_core.densities.distribution import Distribution

# Dense near 0, and reaching a million either way.
_LINE = np.sinh(np.linspace(-14.5, 14.5, 5801))


def _grows(log_function: Callable[[FloatArray], FloatArray]) -> bool:
    ends = log_function(np.array([-1e6, 1e6, -1e5, 1e5]))
    return bool((ends[:2] > ends[2:] + 0.01).any())


def weight_bound(target: Distribution, proposal: Distribution) -> float:
    """Return w* = sup π/g for smooth densities; inf if there is none."""

    def log_weights(xs: FloatArray) -> FloatArray:
        return target.logpdf(xs) - proposal.logpdf(xs)

    if _grows(log_weights):
        return math.inf
    best = int(np.clip(np.argmax(log_weights(_LINE)), 1, len(_LINE) - 2))
    return math.exp(min(700, log_weights(evenly(_LINE[[best - 1, best + 1]], 401)).max()))


def has_finite_variance(target: Distribution, proposal: Distribution) -> bool:
    """Return whether π²/g falls faster than 1/|x| in both tails."""
    return not _grows(lambda xs: 2 * target.logpdf(xs) - proposal.logpdf(xs) + 1.01 * np.log(np.abs(xs)))
