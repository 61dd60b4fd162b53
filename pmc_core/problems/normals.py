"""Targets made of normal distributions: our own, the slides' toys, and Douc et al.'s examples 1 and 2."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import as_target
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.problems.problem import Problem

EXAMPLE_2_COVARIANCE = np.array([[6.986, 0.154, 3.523], [0.154, 15.433, 3.528], [3.523, 3.528, 18.463]])


def normal_mixture(weights: Sequence[float], parts: Sequence[Gaussian], **start: Any) -> Problem:
    shares = np.array(weights)
    means, roots = np.array([part.mean for part in parts]), np.array([part.root for part in parts])

    def transport(uniforms: FloatArray) -> FloatArray:
        which = np.searchsorted(np.cumsum(shares)[:-1], uniforms[:, 0])
        points: FloatArray = means[which] + np.einsum("nij,nj->ni", roots[which], ndtri(uniforms[:, 1:]))
        return points

    mean = shares @ means
    variance = shares @ (np.array([np.diag(part.cov) for part in parts]) + (means - mean) ** 2)
    start.setdefault("initial", StudentT(mean, 2 * variance, 5))
    distribution = Mixture(shares, parts) if len(parts) > 1 else parts[0]
    return Problem(as_target(distribution), transport, mean, np.sqrt(variance), **start)


def two_modes() -> Problem:
    return normal_mixture(
        [0.5, 0.5],
        [Gaussian([-2, 0], 0.36), Gaussian([2, 0], 0.36)],
        initial=Gaussian([0, 0], 36),
        kernels="local: student walk scale=0.8; mode jump: student walk scale=4,0.8; "
        "too wide: student walk scale=8",
        alpha=(0.1, 0.1, 0.8),
    )


def standard_normal() -> Problem:
    return normal_mixture([1], [Gaussian(0, 1)], kernels=gaussian_walks(0.1, 2, 10))


def mixture_1d() -> Problem:
    return normal_mixture(
        [0.25, 0.25, 0.5],
        [Gaussian(-1, 0.3), Gaussian(0, 1), Gaussian(3, 2)],
        kernels="N(−1, 0.3): gaussian independent scale=0.5477226 centre=-1; N(0, 1): gaussian independent; "
        "N(3, 2): gaussian independent scale=1.414214 centre=3",
        alpha=(0.05, 0.05, 0.9),
    )


def mixture_2d() -> Problem:
    return normal_mixture(
        [0.5, 0.3, 0.2],
        [Gaussian([-2, -1], [[1, 0.7], [0.7, 1]]), Gaussian([3, 0], [0.3, 1.5]), Gaussian([0, 4], 0.2)],
        kernels="local: student walk; between modes: student walk scale=4; too wide: cauchy walk scale=15",
    )


def _wishart(degrees: int, scale: FloatArray, rng: np.random.Generator) -> FloatArray:
    draws = Gaussian(np.zeros(len(scale)), scale).sample(degrees, rng)
    return draws.T @ draws


def douc_example_1() -> Problem:
    """Return example 1. The paper does not print its covariances, so we draw our own."""
    rng = np.random.default_rng(0)
    shapes = [_wishart(degrees, np.eye(5), rng) for degrees in (10, 15, 7)]
    return normal_mixture(
        [1 / 3] * 3,
        [Gaussian(np.zeros(5), shape) for shape in shapes],
        kernels="; ".join(f"component {d}: gaussian independent shape={d}" for d in (1, 2, 3)),
        alpha=(0.05, 0.15, 0.8),
        shapes=shapes,
    )


def douc_example_2() -> Problem:
    """Return example 2, with covariances drawn from a seed that puts the optimum inside the simplex."""
    rng = np.random.default_rng(6)
    return normal_mixture(
        [1],
        [Gaussian(np.zeros(3), EXAMPLE_2_COVARIANCE)],
        kernels="Student: student-product walk df=2 shape=1; Gaussian A: gaussian walk shape=2; "
        "Gaussian B: gaussian walk shape=3",
        alpha=(0.1, 0.8, 0.1),
        shapes=[EXAMPLE_2_COVARIANCE, *(_wishart(6, EXAMPLE_2_COVARIANCE / 3, rng) for _ in range(2))],
    )
