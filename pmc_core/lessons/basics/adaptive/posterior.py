"""The posterior of a Student location, with its exact answers from a grid."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax

DF = 3
# Our own draws, since the slides print none.
DATA = np.random.default_rng(0).standard_t(DF, 10)


def logpdf(points: FloatArray) -> FloatArray:
    values: FloatArray = -(DF + 1) / 2 * np.log(DF + (points - DATA) ** 2).sum(axis=1)
    return values


_GRID = np.linspace(-8, 8, 4001)
_MASSES = softmax(logpdf(_GRID[:, None]))
MEAN = float(_MASSES @ _GRID)
SD = float(np.sqrt(_MASSES @ (_GRID - MEAN) ** 2))


def cdf(x: FloatArray) -> FloatArray:
    return np.interp(x, _GRID, np.cumsum(_MASSES))
