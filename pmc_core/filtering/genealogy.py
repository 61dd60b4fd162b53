"""Particles in families, by common ancestor. Their disagreement shows an error that no ESS does."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.weights.diagnostics import effective_size

# Rough measures read about this many particles, so that they cost a large filter little.
_SUBSAMPLE = 1024
# With fewer effective families their spread says nothing, and each parent founds a new one.
_MIN_FAMILIES = 5
# The relative variance is at most the heaviest family's share, so below this it is not worth measuring.
_HEAVY_FAMILY = 0.02
# Effective parents above this share of the particles are plenty, and are not counted exactly.
PLENTY = 0.2
# The log-likelihood's error compares groups of neighbouring families: at most so many, of at least this size.
_MAX_GROUPS, _SMALLEST_GROUP = 128, 16


def stride(n: float) -> int:
    """Return how many of n particles a rough measure steps over at a time."""
    return 1 + int(n) // _SUBSAMPLE


def _shares(labels: IntArray, weights: FloatArray, every: int = 1) -> FloatArray:
    """Return each label's share of the weight. A stride skips particles, and merges neighbouring labels."""
    if every == 1:
        return np.bincount(labels, weights).astype(float, copy=False)
    totals = np.bincount(labels[::every] // every, weights[::every])
    return totals / total if (total := totals.sum()) else np.ones(1)


def effective_parents(parents: IntArray, weights: FloatArray) -> float:
    """Return the ESS of the weights when each parent's children count as one."""
    if (every := stride(len(weights))) > 1:
        rough = every * effective_size(_shares(parents, weights, every))
        if rough > PLENTY * len(weights):
            return rough
    return effective_size(_shares(parents, weights))


class Genealogy:
    """The Monte Carlo variances of the filter's mean (Chan and Lai 2013) and of its log-likelihood.

    A group of families acts as a small filter of its own, whose share of the weight follows its own estimate
    of the likelihood. So the drift of the shares measures that estimate's variance (Lee and Whiteley 2018).
    Systematic resampling keeps a group's share almost exactly, which it does not for a single family.
    """

    def __init__(self, weights: FloatArray, dim: int) -> None:
        n = len(weights)
        self._labels: IntArray = np.arange(n, dtype=np.int32)
        self._groups = int(np.clip(n // _SMALLEST_GROUP, min(n, 8), _MAX_GROUPS))
        self._first_shares = self._group_shares(weights)
        # These variances carry over when the families restart. The mean's decays with the autocorrelation.
        self._earlier, self._inherited = max(0, 1 / effective_size(weights) - 1 / n), np.zeros(dim)

    def _group_shares(self, weights: FloatArray) -> FloatArray:
        groups = self._labels.astype(np.intp) * self._groups // len(weights)
        return np.bincount(groups, weights, self._groups).astype(float, copy=False)

    def log_likelihood_variance(self, weights: FloatArray) -> float:
        first = self._first_shares
        drift = np.square(self._group_shares(weights) - first).sum() / max(1 - first @ first, 1e-9)
        # The drift cannot pass 1, and nears it as exp(−variance) nears 0.
        return self._earlier - float(np.log1p(-min(drift, 0.95)))

    def relative_variance(
        self,
        parents: IntArray,
        weights: FloatArray,
        centred: FloatArray,
        precision: FloatArray,
        autocorrelation: FloatArray,
    ) -> FloatArray:
        """Take the families one step on, and return the variance of the mean over that of the state.

        `centred` is the states less their mean, of shape (d, n), and `autocorrelation` is squared.
        """
        self._labels = labels = self._labels.take(parents)
        self._inherited = variance = autocorrelation * self._inherited
        if _shares(labels, weights, stride(len(weights))).max() > _HEAVY_FAMILY:
            sums = np.array([np.bincount(labels, row * weights) for row in centred])
            variance = variance + np.square(sums).sum(axis=1) * precision
            if effective_size(_shares(labels, weights)) < _MIN_FAMILIES:
                self._earlier = self.log_likelihood_variance(weights)
                self._labels, self._inherited = parents, variance
                self._first_shares = self._group_shares(weights)
        return variance
