"""The exact variance that each resampling scheme adds."""

import numpy as np

from pmc_core.arrays import FloatArray, midpoints
from pmc_core.weights.resampling import pointed_at


def _pointer_chances(scheme: str, weights: FloatArray, n: int) -> FloatArray:
    """Return each particle's probability, with a row for each of a scheme's independent random pointers."""
    if scheme == "stratified":
        edges = n * np.append(0, np.cumsum(weights))
        overlaps: FloatArray = np.diff(np.clip(edges - np.arange(n)[:, None], 0, 1))
        return overlaps
    if scheme == "residual":
        fractions = np.round(n * weights, 9) % 1
        missing = round(fractions.sum())
        return np.tile(fractions / max(missing, 1), (missing, 1))
    return np.tile(weights, (n, 1))


def estimate_variance(scheme: str, weights: FloatArray, values: FloatArray, n: int) -> float:
    """Return the variance of the average of `values` over the n particles drawn."""
    errors = values - weights @ values
    if scheme == "systematic":
        # The copies only change at the offsets where a pointer crosses an edge.
        cuts = np.unique(np.append([0, 1], np.round(n * np.cumsum(weights), 9) % 1))
        pointers = (np.arange(n) + midpoints(cuts)[:, None]) / n
        variance = np.diff(cuts) @ errors[pointed_at(weights, pointers)].mean(axis=1) ** 2
    else:
        chances = _pointer_chances(scheme, weights, n)
        variance = (chances @ errors**2 - (chances @ errors) ** 2).sum() / n**2
    return abs(round(float(variance), 12))


def copies_variance(scheme: str, weights: FloatArray, n: int) -> float:
    """Return Σ Var(copies of particle i), which ignores the covariances of the counts."""
    return n**2 * sum(estimate_variance(scheme, weights, alone, n) for alone in np.eye(len(weights)))
