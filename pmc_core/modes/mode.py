"""A mode of the log density, and how modes compare."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.modes import tuning
from pmc_core.modes.unconstrained import CountedDensity


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode, or a point on the way to one. Each column of `basis` is one sd of its Laplace approximation."""

    point: FloatArray
    log_density: float
    basis: FloatArray

    @cached_property
    def sds(self) -> FloatArray:
        """The sd of each coordinate. Linear algebra divides by them first, since units may be far apart."""
        lengths: FloatArray = np.maximum(np.linalg.norm(self.basis, axis=1), 1e-150)
        return lengths

    @cached_property
    def whitener(self) -> FloatArray:
        return np.linalg.pinv(self.basis / self.sds[:, None], 1e-30) / self.sds

    @property
    def conditional_sds(self) -> FloatArray:
        """The sd of each coordinate while the others are held still."""
        lengths: FloatArray = 1 / np.linalg.norm(self.whitener, axis=0)
        return lengths

    @cached_property
    def log_volume(self) -> float:
        return float(np.linalg.slogdet(self.basis / self.sds[:, None])[1] + np.log(self.sds).sum())

    @property
    def log_mass(self) -> float:
        return self.log_density + self.log_volume

    def distance(self, points: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            values: FloatArray = np.linalg.norm((points - self.point) @ self.whitener.T, axis=-1)
        return np.minimum(values, 1e100)


def distinct(modes: list[Mode], kept: list[Mode]) -> list[Mode]:
    """Return the modes and those already `kept`, highest first, without duplicates."""
    for mode in sorted(modes, key=lambda mode: -mode.log_density):
        points = np.reshape([other.point for other in kept], (-1, len(mode.point)))
        near = np.flatnonzero(mode.distance(points) < tuning.SAME_MODE)
        duplicates = [kept[k] for k in near if kept[k].distance(mode.point) < tuning.SAME_MODE]
        if all(mode.log_density > other.log_density + tuning.TIE for other in duplicates):
            kept = [other for other in kept if other not in duplicates] + [mode]
    return sorted(kept, key=lambda mode: -mode.log_density)


def nearest(modes: list[Mode], points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the nearest mode to each point, and its distance in sds."""
    distances = np.array([mode.distance(points) for mode in modes])
    return np.array([mode.point for mode in modes])[distances.argmin(axis=0)], distances.min(axis=0)


def log_importance(modes: list[Mode]) -> FloatArray:
    """Return each log mass plus the log of 1 + its squared distance, since a light, far mode sets an sd."""
    log_masses = np.array([mode.log_mass for mode in modes])
    points, shares = np.array([mode.point for mode in modes]), softmax(log_masses)
    squares = (points - points[shares.argmax()]) ** 2
    variances = shares @ (squares + np.array([mode.sds for mode in modes]) ** 2)
    log_squared_distances = (np.log(squares + 1e-300) - np.log(variances)).max(axis=1)
    raised: FloatArray = log_masses + np.logaddexp(0, log_squared_distances)
    return raised


def important(modes: list[Mode]) -> list[Mode]:
    """Return the modes that are not negligible, the most important first."""
    scores = log_importance(modes)
    return [modes[k] for k in np.argsort(-scores) if scores[k] >= scores.max() - tuning.NEGLIGIBLE]


def measuring_cost(dim: int) -> int:
    return 2 * len(tuning.WIDTH_FACTORS) * dim


def measured(space: CountedDensity, mode: Mode) -> Mode:
    """Return the mode with each axis half as long as the distance at which the log density drops by about 2.

    Curvature alone misleads at a wall, a kink or a flat top.
    """
    offsets = tuning.WIDTH_FACTORS[:, None, None] * mode.basis.T
    high = space.logpdf(mode.point + np.stack([offsets, -offsets])) > mode.log_density - tuning.WIDTH_DROP
    last = np.cumprod(high, axis=1).sum(axis=1).max(axis=0) - 1
    return Mode(mode.point, mode.log_density, mode.basis * tuning.WIDTH_FACTORS[np.maximum(last, 0)] / 2)
