"""Exponential sojourns on draws that form a Markov chain (Malefaki and Iliopoulos, Proposition 3.1).

With probability β the next draw is independent, which is Doeblin's condition. Otherwise it is the last one
reflected in 0, which leaves any symmetric proposal invariant.
"""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.jump.process import Process
from pmc_core.jump.theory import Discretised

# A shorter sojourn than this counts as this long, which keeps the generator's eigenvalues accurate.
_SHORTEST = 1e-7


def mirrored_states(
    process: Process, beta: float, times: FloatArray, n_paths: int, rng: np.random.Generator
) -> FloatArray:
    """Simulate Y at increasing `times`, with shape (times, paths)."""
    points, ends = process.proposal.sample(n_paths, rng), np.zeros(n_paths)
    ends += process.means(points) * rng.standard_exponential(n_paths)
    states = []
    for t in times:
        while (due := np.flatnonzero(ends <= t)).size:
            is_fresh = rng.random((due.size, 1)) < beta
            points[due] = np.where(is_fresh, process.proposal.sample(due.size, rng), -points[due])
            ends[due] += process.means(points[due]) * rng.standard_exponential(due.size)
        states.append(points[:, 0].copy())
    return np.array(states)


def mirrored_distributions(grid: Discretised, beta: float, kappa: float, times: FloatArray) -> FloatArray:
    """Return each cell's exact probability at each time, on a grid that is symmetric about 0."""
    size = len(grid.proposal)
    mirror = np.eye(size)[[*range(size - 2, -1, -1), size - 1]]
    means, roots = np.maximum(kappa * grid.weights, _SHORTEST), np.sqrt(grid.proposal)
    means = np.minimum(means, 1 / _SHORTEST**2)
    # The process is reversible, so its generator is similar to this symmetric matrix.
    jumps = beta * np.outer(roots, roots) + (1 - beta) * mirror - np.eye(size)
    rates, modes = np.linalg.eigh(jumps / np.sqrt(np.outer(means, means)))
    amounts = (roots / np.sqrt(means)) @ modes * np.exp(np.outer(times, np.minimum(rates, 0)))
    distributions: FloatArray = np.maximum(amounts @ modes.T * roots * np.sqrt(means), 0)
    return distributions
