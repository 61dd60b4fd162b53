"""The lesson's target, and each tempered density between it and the start, by quadrature."""

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.mixture import Mixture

START_SD, RIGHT_MASS = 3.0, 0.7
LEFT, RIGHT = np.array([-3.0, -1.0]), np.array([4.0, 2.0])


def two_modes(width: float, dim: int) -> Mixture:
    """Return the target: two modes in the first two coordinates, and standard normal in the rest.

    `width` is the right mode's sd in those two.
    """
    rest = np.ones(dim - 2)
    left, right = Gaussian([*LEFT, *0 * rest], 1), Gaussian([*RIGHT, *0 * rest], [width**2, width**2, *rest])
    return Mixture([1 - RIGHT_MASS, RIGHT_MASS], [left, right])


def start_at(x: float, y: float, dim: int) -> Gaussian:
    return Gaussian([x, y, *np.zeros(dim - 2)], START_SD**2)


def is_right(points: FloatArray) -> FloatArray:
    """Return 1 on the right mode's side of a line between the modes, and 0 on the other."""
    axis = RIGHT - LEFT
    return np.where((points[:, :2] - LEFT) @ axis > 0.55 * axis @ axis, 1.0, 0.0)


def log_tempered(
    width: float, x: float, y: float, points: FloatArray, temperatures: FloatArray
) -> FloatArray:
    """Return the unnormalised log density of the first two coordinates, by temperature and point."""
    logs = start_at(x, y, 2).logpdf(points), two_modes(width, 2).logpdf(points)
    return np.outer(1 - temperatures, logs[0]) + np.outer(temperatures, logs[1])


def exact_path(
    width: float, x: float, y: float, dim: int, temperatures: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return log Z and the right mode's mass at each temperature, on a grid refined around that mode."""
    axes = [centre + width * np.sinh(np.linspace(-1, 1, 141) * np.arcsinh(28 / width)) for centre in RIGHT]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
    sides = [
        np.hypot(axis - centre, width) * np.arcsinh(28 / width) / 70
        for axis, centre in zip(axes, RIGHT, strict=True)
    ]
    logs = log_tempered(width, x, y, points, temperatures) + np.log(np.outer(*sides)).ravel()
    plane = log_sum_exp(logs, axis=1)
    precision = (1 - temperatures) / START_SD**2 + temperatures
    other = -(1 - temperatures) * np.log(START_SD) - np.log(precision) / 2
    return plane + (dim - 2) * other, np.exp(logs - plane[:, None]) @ is_right(points)
