"""One round of proposals, with every density that a weighting may ask for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, blocks, log_sum_exp, safe_log
from pmc_core.densities.kernels import Independent, Kernel, RandomWalk, log_densities, log_density
from pmc_core.weights.sample import WeightedSample

# Pairs of particles held at once by the O(N²) sum.
PAIRS_PER_BLOCK = 1 << 15


@dataclass(frozen=True, eq=False)
class Move:
    """Particle i left `parents[i]` by kernel `chosen[i]` and landed on `points[i]`.

    Densities are computed when first read, so a weighting pays only for those that it uses.
    """

    kernels: Sequence[Kernel]
    alpha: FloatArray
    previous: WeightedSample
    parents: FloatArray
    chosen: IntArray
    steps: FloatArray
    points: FloatArray
    log_target: FloatArray

    @cached_property
    def log_kernels(self) -> FloatArray:
        """log q_d(x, x′), shape (D, N)."""
        return log_densities(self.kernels, self.points, self.steps)

    @cached_property
    def log_chosen_kernel(self) -> FloatArray:
        """log q_K(x, x′)."""
        return self.log_kernels[self.chosen, np.arange(len(self.chosen))]

    @cached_property
    def log_terms(self) -> FloatArray:
        """log α_d q_d(x, x′), shape (D, N)."""
        return self.log_kernels + safe_log(self.alpha)[:, None]

    @cached_property
    def log_mixture(self) -> FloatArray:
        """log Σ_d α_d q_d(x, x′)."""
        return log_sum_exp(self.log_terms)

    @cached_property
    def log_marginal_terms(self) -> FloatArray:
        """log α_d Σ_j ω̄_j q_d(x_j, x′) over the previous weighted sample, shape (D, N)."""
        terms = np.full((len(self.kernels), len(self.points)), -np.inf)
        for d in np.flatnonzero(self.alpha).tolist():
            terms[d] = np.log(self.alpha[d]) + log_marginal(self.kernels[d], self.previous, self.points)
        return terms

    @cached_property
    def log_marginal_mixture(self) -> FloatArray:
        """log Σ_d α_d Σ_j ω̄_j q_d(x_j, x′)."""
        return log_sum_exp(self.log_marginal_terms)


def log_marginal(kernel: Kernel, origins: WeightedSample, points: FloatArray) -> FloatArray:
    """Return log Σ_j ω̄_j q(x_j, x′) at each point x′, in blocks of bounded memory."""
    if type(kernel) is Independent:
        return kernel.distribution.logpdf(points)
    alive = origins.weights > 0
    sources, log_weights = np.ascontiguousarray(origins.points[alive].T), np.log(origins.weights[alive])
    values = np.empty(len(points))
    for block in blocks(len(points), PAIRS_PER_BLOCK // len(log_weights)):
        steps = np.subtract(points[block].T[:, :, None], sources[:, None, :], order="C")
        steps = steps.reshape(kernel.dim, -1).T
        # A plain random walk reads only the steps. A subclass may read the points too.
        ends = steps if type(kernel) is RandomWalk else np.repeat(points[block], len(log_weights), axis=0)
        log_pairs = log_density(kernel, ends, steps).reshape(-1, len(log_weights))
        values[block] = log_sum_exp(log_pairs + log_weights, axis=1)
    return values
