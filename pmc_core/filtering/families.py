"""Particles grouped by a common ancestor. The families' disagreement shows an error that no ESS does."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.weights.diagnostics import effective_size

# Rough measures read about this many particles, so that they cost a large filter little.
_GLANCE = 1024
# With fewer effective families their spread says nothing, and each parent founds a new one.
_FEWEST_FAMILIES = 5
# The relative variance is at most the heaviest family's share, so below this it is not worth measuring.
_HEAVY_FAMILY = 0.02
# Effective parents above this share of the particles are plenty, and are not counted exactly.
PLENTY = 0.2


def stride(n: float) -> int:
    """A glance at n particles reads one in this many."""
    return 1 + int(n) // _GLANCE


def _shares(labels: IntArray, weights: FloatArray, every: int = 1) -> FloatArray:
    """Each label's share of the weight. A glance merges neighbouring labels, as it skips particles."""
    if every == 1:
        return np.bincount(labels, weights).astype(float, copy=False)
    totals = np.bincount(labels[::every] // every, weights[::every])
    return totals / total if (total := totals.sum()) else np.ones(1)


def effective_parents(parents: IntArray, weights: FloatArray) -> float:
    """The ESS of the weights when each parent's children count as one."""
    if (every := stride(len(weights))) > 1:
        rough = every * effective_size(_shares(parents, weights, every))
        if rough > PLENTY * len(weights):
            return rough
    return effective_size(_shares(parents, weights))


class Families:
    """The Monte Carlo variance of the filter's mean (Chan and Lai 2013), over the state's variance."""

    def __init__(self, n: int, dim: int) -> None:
        self._labels: IntArray = np.arange(n, dtype=np.int32)
        # What families before the present ones had shown, which lasts as long as the state remembers.
        self._inherited: FloatArray = np.zeros(dim)

    def relative_variance(
        self,
        parents: IntArray,
        weights: FloatArray,
        centred: FloatArray,
        precision: FloatArray,
        memory: FloatArray,
    ) -> FloatArray:
        """Takes the families one step on.

        centred: the states less their mean, shape (d, n). memory: their squared correlation with the parents.
        """
        self._labels = labels = self._labels.take(parents)
        self._inherited = variance = memory * self._inherited
        if _shares(labels, weights, stride(len(weights))).max() > _HEAVY_FAMILY:
            sums = np.array([np.bincount(labels, row * weights) for row in centred])
            variance = variance + np.square(sums).sum(axis=1) * precision
            if effective_size(_shares(labels, weights)) < _FEWEST_FAMILIES:
                self._labels, self._inherited = parents, variance
        return variance
