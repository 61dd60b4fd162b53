"""Flatten weights that are too uneven to fit anything to."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import normalise


def tempered(log_weights: FloatArray, least_ess: float) -> tuple[FloatArray, float]:
    """Return normalised weights raised to the highest power up to 1 that gives this ESS, and that power."""
    weights = normalise(log_weights)[0]
    if effective_size(weights) >= least_ess:
        return weights, 1.0
    # Bisection on the power's logarithm, since log weights can span any number of orders of magnitude.
    gaps, low, high = log_weights - log_weights.max(), -80.0, 0.0
    for _ in range(16):
        middle = (low + high) / 2
        enough = effective_size(normalise(np.exp(middle) * gaps)[0]) >= least_ess
        low, high = (middle, high) if enough else (low, middle)
    return normalise(np.exp(low) * gaps)[0], float(np.exp(low))
