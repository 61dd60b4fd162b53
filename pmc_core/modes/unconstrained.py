"""A target with its bounds transformed away. Its coordinates are called free."""

from typing import Protocol

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.counted import CountedTarget

# Coordinates stay below this, so that their fourth powers are still finite.
FARTHEST = 1e65


class CountedDensity(Protocol):
    """A log density on unbounded coordinates, whose evaluations are counted."""

    @property
    def dim(self) -> int: ...

    @property
    def evaluations(self) -> int: ...

    def logpdf(self, free: FloatArray) -> FloatArray: ...


def _with_one_bound(z: FloatArray, low: float, high: float) -> tuple[FloatArray, FloatArray]:
    """Return x and log |dx/dz| for one bound."""
    bound, side = (low, 1) if np.isfinite(low) else (high, -1)
    if not low < 0 < high:
        return bound + side * np.exp(np.minimum(z, 200)), z
    return -bound * np.expm1(np.minimum(z, 200)), z + np.log(abs(bound))


def _with_two_bounds(z: FloatArray, low: float, high: float) -> tuple[FloatArray, FloatArray]:
    """Return x and log dx/dz for two bounds."""
    holds_zero = low < 0 < high
    odds = z + np.log(-low) - np.log(high) if holds_zero else z
    log_near = -np.logaddexp(0, np.abs(odds))
    gap = (high - low) * np.exp(log_near)
    x = np.where(odds < 0, low + gap, high - gap)
    if holds_zero:
        growth = np.expm1(np.clip(z, -1, 1))
        x = np.where(np.abs(z) < 1, growth / ((1 + growth) / high - 1 / low), x)
    return x, np.log(high - low) + 2 * log_near + np.abs(odds)


class UnconstrainedTarget:
    """A logarithm frees a coordinate with one bound, and a logit one with two.

    Where the bounds enclose zero, zero maps to zero, so that a tiny value keeps its digits. Outside `region`,
    a (low, high) for each coordinate, the density counts as zero and is not evaluated.
    """

    def __init__(self, target: CountedTarget, region: FloatArray | None = None) -> None:
        self.target, self.dim, self._region = target, target.dim, region
        self._density = target.original.unchecked_logpdf
        self.n_bounds = np.isfinite(target.bounds).sum(axis=1)
        self.undefined = np.empty((0, target.dim))

    @property
    def evaluations(self) -> int:
        return self.target.evaluations

    def to_target(self, free: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the points, strictly within the bounds, and the log Jacobian: −inf past FARTHEST."""
        points, log_jacobian = np.array(free, order="F"), np.zeros(len(free))
        for j in np.flatnonzero(self.n_bounds):
            low, high = self.target.bounds[j]
            transform = _with_two_bounds if self.n_bounds[j] == 2 else _with_one_bound
            x, log_slope = transform(free[:, j], low, high)
            points[:, j] = np.clip(x, np.nextafter(low, high), np.nextafter(high, low))
            log_jacobian += log_slope
        log_jacobian[~(np.abs(points) < FARTHEST).all(axis=1)] = -np.inf
        return np.clip(np.nan_to_num(points), -FARTHEST, FARTHEST), log_jacobian

    def to_free(self, points: FloatArray) -> FloatArray:
        """Invert `to_target`, for points strictly within the bounds."""
        free = np.array(points)
        for j in np.flatnonzero(self.n_bounds):
            bounds = self.target.bounds[j][np.isfinite(self.target.bounds[j])]
            logs = np.log(np.abs(points[:, j, None] - bounds))
            if self.target.bounds[j][0] < 0 < self.target.bounds[j][1]:
                logs -= np.log(np.abs(bounds))
            free[:, j] = logs @ [1, -1][: len(bounds)]
        return free

    def logpdf(self, free: FloatArray) -> FloatArray:
        """Return the log density at points of any leading shape. NaN and +inf count as −inf.

        A search probes absurd places, where a sound density may overflow. `undefined` keeps those points.
        """
        flat = free.reshape(-1, self.dim)
        points, values = self.to_target(flat)
        if self._region is not None:
            values[((points < self._region[:, 0]) | (points > self._region[:, 1])).any(axis=1)] = -np.inf
        usable = np.isfinite(values)
        self.target.count(len(flat) if self._region is None else int(usable.sum()))
        values[usable] += self._density(points[usable])
        undefined = ~(values < np.inf)
        self.undefined = np.vstack([self.undefined, flat[undefined]])
        values[undefined] = -np.inf
        np.maximum(values, -1e150, out=values, where=values > -np.inf)
        return values.reshape(free.shape[:-1])

    def refuse_undefined(self, chosen: FloatArray) -> None:
        """Raise the target's own error for these points."""
        if len(chosen):
            self.target.original.logpdf(self.to_target(chosen)[0])
