"""Two-dimensional targets that no single normal distribution fits."""

import math

import numpy as np
from scipy.special import gammaincinv, ndtri

from pmc_core.arrays import LOG_2PI, FloatArray, midpoints
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.target import Target, as_target
from pmc_core.problems.problem import Problem, Transport

BANANA_BEND = 0.03
DONUT_RADIUS, DONUT_WIDTH = 3.0, 0.3
FUNNEL_SPREAD = 1.5


def _centred(
    target: Target, transport: Transport, std: list[float], kernels: str, log_evidence: float
) -> Problem:
    initial = StudentT([0, 0], 2 * np.square(std), 3)
    return Problem(target, transport, np.zeros(2), np.array(std), initial, kernels, log_evidence=log_evidence)


def banana_logpdf(points: FloatArray) -> FloatArray:
    """Return the log density of Haario's twisted normal, in two or more dimensions."""
    straightened = points[:, 1] + BANANA_BEND * (points[:, 0] ** 2 - 100)
    values: FloatArray = -(points[:, 0] ** 2 / 100 + straightened**2 + (points[:, 2:] ** 2).sum(axis=1)) / 2
    return values


def banana() -> Problem:
    def transport(uniforms: FloatArray) -> FloatArray:
        along = 10 * ndtri(uniforms[:, 0])
        return np.column_stack([along, ndtri(uniforms[:, 1]) - BANANA_BEND * (along**2 - 100)])

    std = [10, math.sqrt(1 + 2e4 * BANANA_BEND**2)]
    kernels = "local: student walk scale=2,1; along: student walk scale=12,4; too wide: cauchy walk scale=40"
    return _centred(Target(banana_logpdf, 2), transport, std, kernels, LOG_2PI + math.log(10))


def donut() -> Problem:
    def logpdf(points: FloatArray) -> FloatArray:
        return -(((np.hypot(points[:, 0], points[:, 1]) - DONUT_RADIUS) / DONUT_WIDTH) ** 2) / 2

    edges = DONUT_RADIUS + DONUT_WIDTH * np.linspace(-7, 7, 8001)
    radii = midpoints(edges)
    cumulative = np.append(0, np.cumsum(radii * np.exp(logpdf(np.column_stack([radii, 0 * radii])))))

    def transport(uniforms: FloatArray) -> FloatArray:
        radius = np.interp(uniforms[:, 1], cumulative / cumulative[-1], edges)
        angle = 2 * np.pi * uniforms[:, 0]
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])

    std = [math.sqrt((DONUT_RADIUS**2 + 3 * DONUT_WIDTH**2) / 2)] * 2
    kernels = "local: student walk scale=0.5; across: gaussian walk scale=3; too wide: cauchy walk scale=10"
    log_evidence = 1.5 * LOG_2PI + math.log(DONUT_RADIUS * DONUT_WIDTH)
    return _centred(Target(logpdf, 2), transport, std, kernels, log_evidence)


def funnel() -> Problem:
    """Return Neal's funnel with half of his spread: v ~ N(0, 1.5²) and x ~ N(0, exp v)."""

    def logpdf(points: FloatArray) -> FloatArray:
        x, v = points.T
        values: FloatArray = -((v / FUNNEL_SPREAD) ** 2 + v + x**2 * np.exp(np.minimum(-v, 500))) / 2
        return values

    def transport(uniforms: FloatArray) -> FloatArray:
        v = FUNNEL_SPREAD * ndtri(uniforms[:, 0])
        return np.column_stack([np.exp(v / 2) * ndtri(uniforms[:, 1]), v])

    std = [math.exp(FUNNEL_SPREAD**2 / 4), FUNNEL_SPREAD]
    kernels = (
        "neck: student walk scale=0.4,1.2; mouth: student walk scale=2.5,2; too wide: cauchy walk scale=10"
    )
    target = Target(logpdf, 2, names=["x", "v"])
    return _centred(target, transport, std, kernels, LOG_2PI + math.log(FUNNEL_SPREAD))


def heavy_tails() -> Problem:
    distribution = StudentT([0, 0], [[1, 0.5], [0.5, 1]], 3)

    def transport(uniforms: FloatArray) -> FloatArray:
        stretch = np.sqrt(distribution.df / 2 / gammaincinv(distribution.df / 2, uniforms[:, :1]))
        points: FloatArray = stretch * ndtri(uniforms[:, 1:]) @ distribution.root.T
        return points

    kernels = "Gaussian: gaussian walk scale=1.5; Student: student walk scale=2; Cauchy: cauchy walk scale=6"
    return _centred(as_target(distribution), transport, [math.sqrt(3)] * 2, kernels, 0.0)
