"""Two more targets for comparing samplers: unequal, distant modes, and skew in any dimension."""

import math
from functools import cache

import numpy as np
from scipy.special import digamma, gammaincinv, polygamma

from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.target import Target
from pmc_core.problems.normals import normal_mixture
from pmc_core.problems.problem import Problem

_SHAPE = 2.0


@cache
def distant_modes() -> Problem:
    """Return a mixture of two distant normals, of which the heavier is the narrower."""
    return normal_mixture([0.3, 0.7], [Gaussian([-10, -4], 1), Gaussian([10, 4], 0.04)], kernels="")


@cache
def skewed(dim: int) -> Problem:
    """Return a target whose coordinates are the logs of independent Gamma(2) variables."""

    def logpdf(points: FloatArray) -> FloatArray:
        values: FloatArray = (_SHAPE * points - np.exp(np.minimum(points, 200))).sum(axis=1)
        return values

    def transport(uniforms: FloatArray) -> FloatArray:
        points: FloatArray = np.log(gammaincinv(_SHAPE, uniforms[:, 1:]))
        return points

    mean, std = np.full(dim, digamma(_SHAPE)), np.full(dim, math.sqrt(polygamma(1, _SHAPE)))
    initial, log_evidence = StudentT(mean, 2 * std**2, 5), dim * math.lgamma(_SHAPE)
    return Problem(Target(logpdf, dim), transport, mean, std, initial, "", log_evidence=log_evidence)
