"""What is measured at each step of a filter: its estimates, and the signs by which they are judged."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.filtering.advance import Particles
from pmc_core.filtering.genealogy import PLENTY, Genealogy, effective_parents, stride
from pmc_core.filtering.overshoot import normal_edge, overshoot
from pmc_core.weights.diagnostics import effective_size

_OUTERMOST = 8
# A normal cloud seldom has a particle this many times as far as its edge.
_OUTLIER = 1.15
_GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True, eq=False)
class StepStatistics:
    """The measurements of one step. Arrays have an entry per coordinate.

    support: the effective number of particles, or of their parents if that is less.
    extent: how far from the mean the particles go, if they are plainly not normal; otherwise 0.
    revision: what this observation adds to the mean of the state before.
    gain: the slope of the state before on this one.
    relative_variance: the mean's Monte Carlo variance, over the state's variance.
    """

    mean: FloatArray
    std: FloatArray
    ess: float
    support: float
    overshoot: float
    extent: FloatArray
    revision: FloatArray
    gain: FloatArray
    relative_variance: FloatArray


class Monitor:
    """The statistics of a filter's steps. `measure` takes each step's particles in turn."""

    genealogy: Genealogy

    def __init__(self) -> None:
        self.steps: list[StepStatistics] = []

    def measure(self, now: Particles) -> StepStatistics:
        weights, parents, n = now.weights, now.draws.parents, len(now.weights)
        mean, ess = weights @ now.states, effective_size(weights)
        centred = np.subtract(now.states.T, mean[:, None], order="C")
        variance: FloatArray = np.square(centred) @ weights
        std = np.sqrt(variance)
        if not self.steps:
            self.genealogy, support = Genealogy(weights, len(mean)), ess
            revision = gain = relative_variance = np.zeros_like(variance)
        else:
            support, precision = min(ess, effective_parents(parents, weights)), _inverse(variance, mean)
            revision, gain, autocorrelation = self._against_parents(now, centred, stride(ess / 4))
            relative_variance = self.genealogy.relative_variance(
                parents, weights, centred, precision, autocorrelation
            )
        statistics = StepStatistics(
            mean=mean,
            std=std,
            ess=ess,
            support=support,
            overshoot=overshoot(*now.prior_cloud) if now.prior_cloud and support < PLENTY * n else 0.0,
            extent=_extent(centred, weights, std),
            revision=revision,
            gain=gain,
            relative_variance=relative_variance,
        )
        self.steps.append(statistics)
        return statistics

    def _against_parents(
        self, now: Particles, centred: FloatArray, every: int
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the revision, the gain, and the squared correlation of each state with its parent.

        The last two need only be rough, so they read one particle in `every`.
        """
        mean, weights, after = now.weights @ now.draws.previous, now.weights[::every], centred[:, ::every]
        before = np.subtract(now.draws.previous[::every].T, mean[:, None], order="C")
        joint, spread = (before * after) @ weights, np.square(before) @ weights
        precision = _inverse(np.square(after) @ weights * every, mean) * every
        # A coordinate that all particles share counts as fully correlated with its past.
        autocorrelation = np.where(precision > 0, joint * precision * joint / np.maximum(spread, 1e-300), 1)
        return mean - self.steps[-1].mean, joint * precision, autocorrelation


def _inverse(variance: FloatArray, mean: FloatArray) -> FloatArray:
    """Return 1 / variance, but 0 for a coordinate that all particles share, whose variance is rounding."""
    return 1 / np.where(variance > (1e-12 * mean) ** 2 + 1e-300, variance, np.inf)


def _extent(centred: FloatArray, weights: FloatArray, std: FloatArray) -> FloatArray:
    every = stride(len(weights) / _OUTERMOST)  # thin enough to be quick, and to keep the outermost few
    # Light particles count as often as they would survive resampling.
    survives = weights[::every] > _thresholds(len(weights), every)
    distances = np.where(survives, np.abs(centred[:, ::every]), 0)
    farthest = distances.max(axis=1)
    has_wall = (distances > 0.98 * farthest[:, None]).sum(axis=1) >= _OUTERMOST
    has_outlier = farthest > _OUTLIER * normal_edge(len(weights)) * std
    return np.where(has_wall | has_outlier, farthest, 0)


@lru_cache(maxsize=4)
def _thresholds(n: int, every: int) -> FloatArray:
    """Return numbers spread over (0, 1/n) by the golden ratio, which leaves the run's generator alone."""
    return (np.arange(1, len(range(0, n, every)) + 1) * _GOLDEN_RATIO % 1) / n
