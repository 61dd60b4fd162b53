"""The three models of Cornebise et al., each with its optimal multiplier a*(x) = p(y | x)."""

import numpy as np
from scipy.special import i0e, log_ndtr, ndtri_exp

from pmc_core.arrays import LOG_2PI, FloatArray, evenly, log_sum_exp, softmax
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.mixture import Mixture
from pmc_core.filtering.linear import LinearGaussianModel


def log_normal(errors: FloatArray, variance: float) -> FloatArray:
    values: FloatArray = -(errors**2 / variance + LOG_2PI + np.log(variance)) / 2
    return values


class LinearMixture:
    """The state jumps by (1, 1) or (1, −1) plus noise, and is seen in noise."""

    initial = Mixture([0.5, 0.5], [Gaussian([0, 1], 0.1), Gaussian([0, -1], 0.1)])
    _JUMPS = np.array([[1.0, 1], [1, -1]])
    _step = Mixture([0.5, 0.5], [Gaussian(jump, 0.1) for jump in _JUMPS])
    _linear = LinearGaussianModel(1, 0.1, 1, 0.1, [0, 0], 1)

    def propagate(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        return previous + self._step.sample(len(previous), rng)

    def log_transition(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        return self._step.logpdf(states - previous)

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        return self._linear.log_likelihood(states, observation)

    def _log_jumps(self, previous: FloatArray, observation: FloatArray) -> FloatArray:
        logs = [self._linear.log_predictive(previous + jump, observation) for jump in self._JUMPS]
        values: FloatArray = np.array(logs) - np.log(2)
        return values

    def log_predictive(self, previous: FloatArray, observation: FloatArray) -> FloatArray:
        return log_sum_exp(self._log_jumps(previous, observation))

    def optimal_draws(
        self, previous: FloatArray, observation: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        down = rng.random(len(previous)) < softmax(self._log_jumps(previous, observation))[1]
        return self._linear.optimal_draws(previous + self._JUMPS[down.astype(int)], observation, rng)


def log_rice(radii: FloatArray, centres: FloatArray | float, variance: float) -> FloatArray:
    """Return the Rice log density of the length of an isotropic 2-d normal with |mean| = `centres`."""
    factor = radii / variance * i0e(radii * centres / variance)
    values: FloatArray = np.log(factor) - (radii - centres) ** 2 / (2 * variance)
    return values


class RangeOnly:
    """A random walk in the plane, of which only the distance from the origin is seen."""

    initial, NOISE = Gaussian([0.7, 0.7], 0.5), 0.01

    def propagate(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        return previous + rng.standard_normal(previous.shape)

    def log_transition(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        return log_normal(states[:, 0] - previous[:, 0], 1) + log_normal(states[:, 1] - previous[:, 1], 1)

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        return log_normal(self.statistic(states) - observation[0], self.NOISE)

    def log_predictive(self, previous: FloatArray, observation: FloatArray) -> FloatArray:
        lengths, nodes = self.statistic(previous), self.nodes(observation[0])
        table = evenly((0, lengths.max()), 400)
        terms = log_rice(nodes[:, None], table, 1) + log_normal(nodes - observation[0], self.NOISE)[:, None]
        values: FloatArray = np.interp(lengths, table, log_sum_exp(terms) + np.log(nodes[1] - nodes[0]))
        return values

    def observe(self, states: FloatArray, rng: np.random.Generator) -> FloatArray:
        return rng.normal(self.statistic(states), np.sqrt(self.NOISE))

    # The radius is a Markov chain by itself, so a grid on it gives the exact filter.
    def statistic(self, states: FloatArray) -> FloatArray:
        return np.sqrt(states[:, 0] ** 2 + states[:, 1] ** 2)

    def nodes(self, observation: float) -> FloatArray:
        low = max(0, observation - 0.7)
        return low + (np.arange(70) + 0.5) * (max(observation, 0) + 0.7 - low) / 70

    def log_statistic_transition(self, values: FloatArray, previous: FloatArray | None) -> FloatArray:
        return log_rice(values, np.sqrt(0.98), 0.5) if previous is None else log_rice(values, previous, 1)


class Tobit:
    """An autoregression in the plane. The sum of its coordinates is seen in noise, and cut off at 0."""

    uncensored = LinearGaussianModel(0.8, 2, [1, 1], 0.1, [1, 1], 10)
    initial, propagate, log_transition = uncensored.initial, uncensored.propagate, uncensored.log_transition
    NOISE, _SUM_VARIANCE = 0.1, 4.0

    @staticmethod
    def _log_censored(means: FloatArray, variance: float, observation: FloatArray) -> FloatArray:
        """Return the censored normal's log likelihood: a probability at 0, and a density above."""
        if observation[0] > 0:
            return log_normal(means - observation[0], variance)
        return np.asarray(log_ndtr(-means / np.sqrt(variance)))

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        return self._log_censored(self.statistic(states), self.NOISE, observation)

    def log_predictive(self, previous: FloatArray, observation: FloatArray) -> FloatArray:
        means = 0.8 * self.statistic(previous)
        return self._log_censored(means, self._SUM_VARIANCE + self.NOISE, observation)

    def optimal_draws(
        self, previous: FloatArray, observation: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        """Draw the uncensored observation, and condition a prior draw on it."""
        sd, seen = np.sqrt(self._SUM_VARIANCE + self.NOISE), observation[0]
        if seen <= 0:
            log_levels = self.log_predictive(previous, observation) - rng.standard_exponential(len(previous))
            seen = 0.8 * self.statistic(previous) + sd * ndtri_exp(log_levels)
        states = self.propagate(previous, rng)
        surprises = seen - rng.normal(self.statistic(states), np.sqrt(self.NOISE))
        values: FloatArray = states + (2 / sd**2 * surprises)[:, None]
        return values

    def observe(self, states: FloatArray, rng: np.random.Generator) -> FloatArray:
        return np.maximum(rng.normal(self.statistic(states), np.sqrt(self.NOISE)), 0)

    # The sum is a Markov chain by itself, so a grid on it gives the exact filter.
    def statistic(self, states: FloatArray) -> FloatArray:
        return states[:, 0] + states[:, 1]

    def nodes(self, observation: float) -> FloatArray:
        if observation > 0:
            return evenly((observation - 2.5, observation + 2.5), 40)
        return evenly((-24, 2.5), 180)

    def log_statistic_transition(self, values: FloatArray, previous: FloatArray | None) -> FloatArray:
        if previous is None:
            return log_normal(values - 2, 20)
        return log_normal(values - 0.8 * previous, self._SUM_VARIANCE)
