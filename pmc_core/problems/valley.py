"""The bimodal target of Robert's slides, which nearly vanishes between its modes."""

import numpy as np

from pmc_core.arrays import LOG_2PI, FloatArray

VALLEY = 0.3
MEAN = -8 * VALLEY / (4 * (1 + VALLEY**2) + 0.01)


def logpdf(points: FloatArray) -> FloatArray:
    x = points[..., 0]
    values: FloatArray = (
        np.log((4 * (x - VALLEY) ** 2 + 0.01) / (4 * (1 + VALLEY**2) + 0.01)) - (x**2 + LOG_2PI) / 2
    )
    return values
