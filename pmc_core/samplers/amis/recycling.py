"""All draws so far, weighted as if they had come from the mixture of all proposals so far."""

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.densities.distribution import Distribution


class Pool:
    """Each proposal's density is computed once per point, and added to a running sum."""

    def __init__(self, capacity: int, dim: int) -> None:
        self.size = 0
        self.batches: list[tuple[float, Distribution]] = []
        self._points = np.empty((capacity, dim), order="F")
        self._log_target, self._log_own, self._log_sum = np.empty((3, capacity))

    @property
    def points(self) -> FloatArray:
        return self._points[: self.size]

    def add(self, proposal: Distribution, points: FloatArray, log_target: FloatArray) -> None:
        old, new, log_count = slice(self.size), slice(self.size, self.size + len(points)), np.log(len(points))
        self._log_sum[old] = np.logaddexp(self._log_sum[old], log_count + proposal.logpdf(self.points))
        self._points[new], self._log_target[new] = points, log_target
        self._log_own[new] = proposal.logpdf(self._points[new])
        terms = [count + source.logpdf(self._points[new]) for count, source in self.batches]
        self._log_sum[new] = log_sum_exp(np.array([*terms, log_count + self._log_own[new]]))
        self.batches.append((log_count, proposal))
        self.size = new.stop

    def own_weights(self) -> FloatArray:
        """Return log π(x) / q_t(x), against the one proposal that each point came from."""
        return self._log_target[: self.size] - self._log_own[: self.size]

    def mixture_weights(self) -> FloatArray:
        """Return log π(x) / [Σ N_k q_k(x) / Σ N_k]."""
        values: FloatArray = self._log_target[: self.size] - self._log_sum[: self.size] + np.log(self.size)
        return values
