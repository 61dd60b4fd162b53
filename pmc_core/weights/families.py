"""A weighted sample whose points are related, since they were resampled from common ancestors."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import WeightedSample


class FamilySample(WeightedSample):
    """A family is all that descend from one first draw. Errors count each family as one draw.

    That is Chan and Lai's (2013) estimate, and for log Z Lee and Whiteley's (2018). The latter is noisy, so
    it is kept above `least_variance`.
    """

    def __init__(
        self,
        points: FloatArray,
        log_weights: FloatArray,
        families: IntArray,
        resamplings: int,
        least_variance: float,
        *,
        names: Sequence[str],
    ) -> None:
        super().__init__(points, log_weights, names=names)
        self.families, self.resamplings, self._least_variance = families, resamplings, least_variance

    def _reweighted(self, log_weights: FloatArray) -> "FamilySample":
        return FamilySample(
            self.points, log_weights, self.families, self.resamplings, self._least_variance, names=self.names
        )

    @cached_property
    def effective_families(self) -> float:
        return effective_size(np.asarray(np.bincount(self.families, self.weights), dtype=float))

    @property
    def log_evidence_error(self) -> float:
        n = len(self)
        variance = 1 - (n / (n - 1)) ** (self.resamplings + 1) * (1 - 1 / self.effective_families)
        return math.sqrt(max(variance, self._least_variance))

    def _errors(self, terms: FloatArray) -> FloatArray:
        by_family = super()._errors(np.array([np.bincount(self.families, row) for row in terms]))
        # One family alone would give 0, so never claim more than unrelated points would.
        return np.maximum(by_family, super()._errors(terms))

    def mean_error(self) -> FloatArray:
        return self._errors(self.weights * (self.points - self.mean()).T)
