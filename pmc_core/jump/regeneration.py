"""The time τ from which a jump process is exactly stationary."""

import math

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.jump.process import Process
from pmc_core.jump.schemes import Scheme


def marking_probabilities(scheme: Scheme, means: FloatArray, largest_mean: float) -> FloatArray:
    """Return the probability that a kept draw starts a regeneration: the least hazard over its own."""
    least, hazards = scheme.hazard(np.array(largest_mean)), scheme.hazard(means)
    if least is None or hazards is None:
        raise PmcError("These sojourns have no constant hazard, so no draw can be marked.")
    if math.isinf(largest_mean):
        raise PmcError("The weight function has no bound, so there is no regeneration time.")
    return least / hazards


def regeneration_times(
    process: Process, scheme: Scheme, weight_bound: float, n_paths: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Simulate τ, the start of each path's first marked sojourn, and the state then, which follows π."""
    times, states = np.zeros(n_paths), np.empty((n_paths, process.target.dim))
    paths = np.arange(n_paths)
    while len(paths):
        states[paths] = points = process.proposal.sample(len(paths), rng)
        means = process.means(points)
        sojourns = scheme.sojourns(means, rng)
        probabilities = marking_probabilities(scheme, means, process.kappa * weight_bound)
        unmarked = (sojourns == 0) | (rng.random(len(paths)) >= probabilities)
        paths = paths[unmarked]
        times[paths] += sojourns[unmarked]
    return times, states
