"""Distributions of the sojourn, the time for which a draw is held.

Each has mean κw, counting a dropped draw as 0.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, pdtr, pdtrc

from pmc_core.arrays import FloatArray, safe_log


class Scheme(ABC):
    """A distribution of sojourns ξ. Its methods take `means` = κ π/g at each draw."""

    discrete = False

    @abstractmethod
    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray: ...

    @abstractmethod
    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Draw the remainder of the sojourn that covers time 0 in a stationary process."""

    @abstractmethod
    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        """Return E min(ξ, t)."""

    @abstractmethod
    def second_moment(self, means: FloatArray) -> FloatArray:
        """Return E ξ²."""

    def keep_probability(self, means: FloatArray) -> FloatArray:
        """Return the probability that a draw's sojourn is not 0."""
        return np.ones_like(means)

    def hazard(self, means: FloatArray) -> FloatArray | None:
        """Return the constant hazard rate (a probability, in discrete time), or None if it varies."""
        return None

    def rate(self, largest_mean: float) -> float:
        """Return r such that the total variation at time t is at most rᵗ, or NaN if no bound is known."""
        hazard = None if math.isinf(largest_mean) else self.hazard(np.array(largest_mean))
        if hazard is None:
            return math.nan
        return float(1 - hazard if self.discrete else np.exp(-hazard))


class Deterministic(Scheme):
    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return means

    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return means * rng.random(means.shape)

    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        return np.minimum(means, t)

    def second_moment(self, means: FloatArray) -> FloatArray:
        return means**2


class Exponential(Scheme):
    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return means * rng.standard_exponential(means.shape)

    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return self.sojourns(means, rng)

    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        return -means * np.expm1(-t * self.hazard(means))

    def second_moment(self, means: FloatArray) -> FloatArray:
        return 2 * means**2

    def hazard(self, means: FloatArray) -> FloatArray:
        return 1 / np.maximum(means, 1e-200)


@dataclass(frozen=True)
class Geometric(Scheme):
    """Sojourns that are 0 with some probability, and otherwise geometric on 1, 2, … with `mean_duration`."""

    mean_duration: Callable[[FloatArray], FloatArray]
    discrete = True

    def keep_probability(self, means: FloatArray) -> FloatArray:
        return means / self.mean_duration(means)

    def hazard(self, means: FloatArray) -> FloatArray:
        return 1 / self.mean_duration(means)

    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return self.stationary_sojourns(means, rng) * (rng.random(means.shape) < self.keep_probability(means))

    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        with np.errstate(divide="ignore"):
            return 1 + np.floor(rng.standard_exponential(means.shape) / -np.log1p(-self.hazard(means)))

    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        return means * -np.expm1(t * np.log1p(-np.minimum(self.hazard(means), 1 - 1e-16)))

    def second_moment(self, means: FloatArray) -> FloatArray:
        return means * (2 * self.mean_duration(means) - 1)


@dataclass(frozen=True)
class Gamma(Scheme):
    shape: float

    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return means * rng.standard_gamma(self.shape, means.shape) / self.shape

    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Draw a uniform part of a size-biased sojourn, whose shape is greater by 1 (section 4)."""
        return means * rng.standard_gamma(self.shape + 1, means.shape) / self.shape * rng.random(means.shape)

    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        scaled = t * self.shape / np.maximum(means, 1e-200)
        held: FloatArray = means * gammainc(self.shape + 1, scaled) + t * (1 - gammainc(self.shape, scaled))
        return held

    def second_moment(self, means: FloatArray) -> FloatArray:
        return means**2 * (1 + 1 / self.shape)


class Poisson(Scheme):
    discrete = True

    def keep_probability(self, means: FloatArray) -> FloatArray:
        return -np.expm1(-means)

    def sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        return np.asarray(rng.poisson(np.minimum(means, 1e18)), dtype=float)

    def stationary_sojourns(self, means: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Draw a uniform part of a size-biased sojourn, which is 1 + Poisson (the paper misprints it)."""
        return 1 + np.floor((1 + self.sojourns(means, rng)) * rng.random(means.shape))

    def time_held(self, means: FloatArray, t: FloatArray) -> FloatArray:
        return np.where(t > 0, means * pdtr(np.maximum(t - 1, 0), means) + t * pdtrc(t, means), 0)

    def second_moment(self, means: FloatArray) -> FloatArray:
        return means * (1 + means)


def gasemyr_family(power: float) -> Geometric:
    """Return one of Gåsemyr's rules (section 3.2). Power 1 is Sahu and Zhigljavsky's, and ∞ is his best."""
    return Geometric(lambda means: np.exp(np.logaddexp(0, power * safe_log(means)) / power))


SCHEMES: dict[str, Scheme] = {
    "deterministic": Deterministic(),
    "exponential": Exponential(),
    "sahu-zhigljavsky": Geometric(lambda means: 1 + means),
    "gasemyr": Geometric(lambda means: np.maximum(1, means)),
    "gamma": Gamma(2),
    "poisson": Poisson(),
}
# Independence Metropolis-Hastings is a jump process too, but its next state depends on the last.
METROPOLIS = "metropolis-hastings"
