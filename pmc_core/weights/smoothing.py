"""Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024)."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.weights.diagnostics import tail_fit, tail_size


def smoothed(log_weights: FloatArray) -> tuple[FloatArray, float]:
    """Return log weights whose largest are the quantiles of a fitted Pareto distribution, and its k̂."""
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
