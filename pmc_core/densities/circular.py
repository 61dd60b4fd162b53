"""A proposal on the circle only serves a target that lives on the same turn of it."""

import math
from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import log_sum_exp
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.scipy_adapters import Circular
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError

_TRIAL_POINTS, _HARMLESS_SHARE = 500, 1e-3


def _is_circular(source: Distribution) -> bool:
    if isinstance(source, Mixture):
        return all(map(_is_circular, source.components))
    return isinstance(source, Circular)


def check_circular_support(target: Target, proposals: Sequence[Distribution]) -> None:
    """Raise if all the proposals stay within [−π, π], by wrapping, and the target reaches beyond it."""
    if not all(map(_is_circular, proposals)):
        return
    points = np.random.default_rng(0).uniform(-math.pi, math.pi, (_TRIAL_POINTS, target.dim))
    within = target.logpdf(points)
    for turn in 2 * math.pi * np.vstack([np.eye(target.dim), -np.eye(target.dim)]):
        beyond = target.unchecked_logpdf(points + turn)
        beyond[np.isnan(beyond)] = -np.inf
        # A target that repeats with each turn is itself a distribution on the circle.
        if np.allclose(beyond, within):
            continue
        if log_sum_exp(beyond) > log_sum_exp(within) + math.log(_HARMLESS_SHARE):
            raise PmcError(
                "scipy wraps the draws of vonmises into [-π, π], but the target has mass beyond that, which "
                "would be missed. Use vonmises_line, which is centred on its loc, or a distribution on the "
                "whole line."
            )
