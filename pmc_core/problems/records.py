"""Series of observations, each with its state-space model and its exact filter."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp, softmax
from pmc_core.filtering.linear import LinearGaussianModel
from pmc_core.problems.state_spaces import RangeOnly, Tobit


@dataclass(frozen=True, eq=False)
class Record:
    """Observations and their model.

    `statistic` is the function of the state that is plotted. The last three fields are the exact filter's
    results for it.
    """

    model: Any
    observations: FloatArray
    label: str
    statistic: Callable[[FloatArray], FloatArray]
    means: FloatArray
    stds: FloatArray
    log_increments: FloatArray


def simulated_record(model: RangeOnly | Tobit, label: str, steps: int, rng: np.random.Generator) -> Record:
    states = [model.initial.sample(1, rng)]
    while len(states) < steps:
        states.append(model.propagate(states[-1], rng))
    observations, rows = model.observe(np.vstack(states), rng), []
    previous: FloatArray | None = None
    masses: FloatArray = np.ones(1)
    for observation in observations:
        nodes = model.nodes(observation)
        transitions = np.exp(model.log_statistic_transition(nodes[:, None], previous))
        predicted = transitions @ masses * (nodes[1] - nodes[0])
        # In both models, the state (v, 0) has the statistic v.
        log_likelihoods = model.log_likelihood(np.outer(nodes, [1, 0]), np.array([observation]))
        terms = np.log(predicted + 1e-300) + log_likelihoods
        previous, masses = nodes, softmax(terms)
        mean = masses @ nodes
        rows.append((mean, np.sqrt(masses @ (nodes - mean) ** 2), log_sum_exp(terms)))
    return Record(model, observations, label, model.statistic, *np.transpose(rows))


def level_record(model: LinearGaussianModel, observations: FloatArray, label: str) -> Record:
    exact = model.kalman(observations)
    means, stds = exact.means[:, 0], np.sqrt(exact.covs[:, 0, 0])
    return Record(model, observations, label, lambda states: states[:, 0], means, stds, exact.log_increments)


@cache
def nile_flows() -> FloatArray:
    """Return the Nile's annual flow at Aswan, 1871 to 1970, in 10⁸ m³ (Cobb 1978, public domain)."""
    lines = (files(__package__) / "nile.csv").read_text(encoding="utf-8").splitlines()
    return np.loadtxt(lines, delimiter=",", skiprows=1, usecols=1)


NILE_MODEL = LinearGaussianModel(1, 1469.1, 1, 15099, 1000, 1e5)


def fitted_level(values: FloatArray) -> LinearGaussianModel:
    """Fit a local level model by maximum likelihood, over a grid of ratios of its two variances."""
    seen, ratios = values[~np.isnan(values)], np.geomspace(1e-4, 30, 60)
    # One Kalman filter per ratio, in units of the noise's variance, which is then profiled out.
    level, variance = np.full_like(ratios, seen[0]), np.ones_like(ratios)
    squares, log_spreads = np.zeros((2, len(ratios)))
    for value in values[np.argmax(~np.isnan(values)) + 1 :]:
        variance = variance + ratios
        if not np.isnan(value):
            squares += (value - level) ** 2 / (variance + 1)
            log_spreads += np.log1p(variance)
            variance = variance / (variance + 1)
            level = level + variance * (value - level)
    best = np.argmin((len(seen) - 1) * np.log(squares) + log_spreads)
    noise = squares[best] / (len(seen) - 1)
    return LinearGaussianModel(1, ratios[best] * noise, 1, noise, seen[0], 10 * noise * (1 + ratios[best]))
