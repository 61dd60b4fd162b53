"""The bimodal target of Robert's slides, which nearly vanishes between its modes."""

import numpy as np
from scipy.special import ndtr

from pmc_core.arrays import LOG_2PI, FloatArray

VALLEY = 0.3
_TOTAL = 4 * (1 + VALLEY**2) + 0.01
MEAN = -8 * VALLEY / _TOTAL
SD = float(np.sqrt(1 + 8 / _TOTAL - MEAN**2))


def logpdf(points: FloatArray) -> FloatArray:
    x = points[..., 0]
    values: FloatArray = np.log((4 * (x - VALLEY) ** 2 + 0.01) / _TOTAL) - (x**2 + LOG_2PI) / 2
    return values


def cdf(x: FloatArray) -> FloatArray:
    values: FloatArray = ndtr(x) + (8 * VALLEY - 4 * x) * np.exp(-(x**2 + LOG_2PI) / 2) / _TOTAL
    return values
