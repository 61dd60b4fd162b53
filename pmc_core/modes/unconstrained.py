"""A target with its bounds transformed away, and a count of its evaluations."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.target import Target

# Coordinates stay below this, so that their fourth powers are still finite.
FARTHEST = 1e65


class Surface(Protocol):
    """A log density on unbounded coordinates, whose evaluations are counted."""

    @property
    def dim(self) -> int: ...

    @property
    def evaluations(self) -> int: ...

    def logpdf(self, free: FloatArray) -> FloatArray: ...


def _beyond(z: FloatArray, low: float, high: float) -> tuple[FloatArray, FloatArray]:
    """x and log |dx/dz| for one bound."""
    bound, side = (low, 1) if np.isfinite(low) else (high, -1)
    if not low < 0 < high:
        return bound + side * np.exp(np.minimum(z, 200)), z
    return -bound * np.expm1(np.minimum(z, 200)), z + np.log(abs(bound))


def _between(z: FloatArray, low: float, high: float) -> tuple[FloatArray, FloatArray]:
    """x and log dx/dz for two bounds."""
    holds_zero = low < 0 < high
    odds = z + np.log(-low) - np.log(high) if holds_zero else z
    log_near = -np.logaddexp(0, np.abs(odds))
    gap = (high - low) * np.exp(log_near)
    x = np.where(odds < 0, low + gap, high - gap)
    if holds_zero:
        growth = np.expm1(np.clip(z, -1, 1))
        x = np.where(np.abs(z) < 1, growth / ((1 + growth) / high - 1 / low), x)
    return x, np.log(high - low) + 2 * log_near + np.abs(odds)


class FreeSpace:
    """A logarithm frees a coordinate with one bound, and a logit one with two.

    Where the bounds enclose zero, zero maps to zero, so that a tiny value keeps its digits.
    """

    def __init__(self, target: Target, on_evaluation: Callable[[int], None]) -> None:
        self._on_evaluation = on_evaluation
        self.target, self.dim, self.evaluations = target, target.dim, 0
        self._density = target.unchecked_logpdf
        self.bounds_of = np.isfinite(target.bounds).sum(axis=1)
        self.undefined = np.empty((0, target.dim))

    def to_target(self, free: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The points, strictly within the bounds, and the log Jacobian; that is −inf past FARTHEST."""
        points, log_jacobian = np.array(free, order="F"), np.zeros(len(free))
        for j in np.flatnonzero(self.bounds_of):
            low, high = self.target.bounds[j]
            x, log_slope = (_between if self.bounds_of[j] == 2 else _beyond)(free[:, j], low, high)
            points[:, j] = np.clip(x, np.nextafter(low, high), np.nextafter(high, low))
            log_jacobian += log_slope
        log_jacobian[~(np.abs(points) < FARTHEST).all(axis=1)] = -np.inf
        return np.clip(np.nan_to_num(points), -FARTHEST, FARTHEST), log_jacobian

    def to_free(self, points: FloatArray) -> FloatArray:
        """The inverse of `to_target`, for points strictly within the bounds."""
        free = np.array(points)
        for j in np.flatnonzero(self.bounds_of):
            bounds = self.target.bounds[j][np.isfinite(self.target.bounds[j])]
            logs = np.log(np.abs(points[:, j, None] - bounds))
            if self.target.bounds[j][0] < 0 < self.target.bounds[j][1]:
                logs -= np.log(np.abs(bounds))
            free[:, j] = logs @ [1, -1][: len(bounds)]
        return free

    def logpdf(self, free: FloatArray) -> FloatArray:
        """For points of any leading shape. NaN and +inf count as −inf here, and are kept in `undefined`.

        A search probes absurd places, where a sound density may overflow. `fit` judges them at its end.
        """
        flat = free.reshape(-1, self.dim)
        points, values = self.to_target(flat)
        usable = np.isfinite(values)
        self._on_evaluation(self.evaluations)
        self.evaluations += len(flat)
        values[usable] += self._density(points[usable])
        undefined = ~(values < np.inf)
        self.undefined = np.vstack([self.undefined, flat[undefined]])
        return np.where(
            undefined, -np.inf, np.maximum(values, np.where(values == -np.inf, values, -1e150))
        ).reshape(free.shape[:-1])

    def refuse_undefined(self, chosen: FloatArray) -> None:
        """Raises the target's own error for these points."""
        if len(chosen):
            self.target.logpdf(self.to_target(chosen)[0])
