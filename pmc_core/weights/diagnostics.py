"""How uneven a set of weights is, and the Pareto fit that measures and smooths their tail."""

import math

import numpy as np

from pmc_core.arrays import FloatArray, softmax

PARETO_ALARM = 0.7
_MIN_TAIL_WEIGHTS = 5


def effective_size(weights: FloatArray) -> float:
    """Return the ESS, 1 / Σ ω̄², which is from 1 to N."""
    return 1.0 / float(np.einsum("i,i", weights, weights))


def perplexity(weights: FloatArray) -> float:
    """Return exp(entropy) / N, which is from 0 to 1 and estimates exp(−KL(target ‖ proposal))."""
    entropy = -float(np.einsum("i,i", weights, np.log(np.maximum(weights, 1e-300))))
    return min(1.0, math.exp(entropy) / len(weights))


def curve_of_proportions(ascending: FloatArray, shares: FloatArray) -> FloatArray:
    """Return the share of the mass that each share of the particles carries, heaviest first."""
    mass = np.concatenate([[0.0], np.cumsum(ascending[::-1])])
    values: FloatArray = np.interp(shares * len(ascending), np.arange(len(mass)), mass)
    return values


def share_carrying(weights: FloatArray, mass: float) -> float:
    """Return the smallest share of the particles that carries `mass`."""
    count = int(np.searchsorted(np.cumsum(np.sort(weights)[::-1]), mass)) + 1
    return min(1.0, count / len(weights))


def tail_size(n: int) -> int:
    """Return how many of n weights k̂ looks at: the largest, and one more as their threshold."""
    return min(n, math.ceil(min(n / 5, 3 * math.sqrt(n))) + 1)


def pareto_k(weights: FloatArray) -> float:
    first = len(weights) - tail_size(len(weights))
    return tail_fit(np.sort(np.partition(weights, first)[first:]))[0]


def tail_fit(top: FloatArray) -> tuple[float, float]:
    """Return the tail index k̂ and the scale of the largest weights, given in order (Vehtari et al. 2024).

    The weights have about 1/k moments. A flat top gives 0, and too few weights to tell give inf; neither has
    a scale.
    """
    size, rounding = len(top) - 1, 1e-9 * top[-1]
    if top[-1] - top[0] <= rounding or (size > _MIN_TAIL_WEIGHTS and top[-1] - top[size // 2] <= rounding):
        return 0.0, 0.0
    excesses = (top[1:] - top[0]) / top[-1]
    excesses = excesses[excesses > 1e-280]
    if len(excesses) < _MIN_TAIL_WEIGHTS:
        return math.inf, 0.0
    shape, scale = _generalised_pareto(excesses)
    return shape, scale * float(top[-1])


def _generalised_pareto(excesses: FloatArray) -> tuple[float, float]:
    """Return the shape and scale of sorted excesses (Zhang and Stephens 2009), shrunk as in PSIS."""
    n = len(excesses)
    grid_size = 30 + int(math.sqrt(n))
    quartile = excesses[int(n / 4 + 0.5) - 1]
    rates = 1 / excesses[-1] + (1 - np.sqrt(grid_size / (np.arange(grid_size) + 0.5))) / (3 * quartile)
    rates = rates[rates != 0]
    shapes = np.log1p(-rates[:, None] * excesses).mean(axis=1)
    rate = float(softmax(n * (np.log(-rates / shapes) - shapes - 1)) @ rates)
    shape = float(np.log1p(-rate * excesses).mean())
    return (n * shape + 10 * 0.5) / (n + 10), -shape / rate if rate else 0.0


def smoothed(log_weights: FloatArray) -> tuple[FloatArray, float]:
    """Return log weights whose largest are the quantiles of a fitted Pareto distribution, and its k̂.

    This is Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024).
    """
    peak, count = log_weights.max(), tail_size(len(log_weights))
    largest = np.argpartition(log_weights, -count)[-count:]
    largest = largest[np.argsort(log_weights[largest], kind="stable")]
    top = np.exp(log_weights[largest] - peak)
    (shape, scale), result = tail_fit(top), log_weights.copy()
    if scale:
        tail = largest[top > top[0]]
        logs = np.log1p(-(np.arange(len(tail)) + 0.5) / len(tail))
        excesses = scale * (np.expm1(-shape * logs) / shape if shape else -logs)
        result[tail] = peak + np.log(np.minimum(top[0] + excesses, 1))
    return result, shape
