"""A peak of the log density, and how peaks compare."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.modes.unconstrained import Surface

# A peak that counts this much less than the first, in logs, is left out.
NEGLIGIBLE = 12
_RUNGS = 2.0 ** np.arange(-9, 10)


@dataclass(frozen=True, eq=False)
class Peak:
    """A point, its log density, and a basis whose columns are one sd long."""

    point: FloatArray
    height: float
    basis: FloatArray

    @cached_property
    def sds(self) -> FloatArray:
        """Of each coordinate. Linear algebra divides by them first, since their units may be far apart."""
        lengths: FloatArray = np.maximum(np.linalg.norm(self.basis, axis=1), 1e-150)
        return lengths

    @cached_property
    def whitener(self) -> FloatArray:
        inverse: FloatArray = np.linalg.pinv(self.basis / self.sds[:, None], 1e-30) / self.sds
        return inverse

    @cached_property
    def log_volume(self) -> float:
        return float(np.linalg.slogdet(self.basis / self.sds[:, None])[1] + np.log(self.sds).sum())

    @property
    def log_mass(self) -> float:
        return self.height + self.log_volume

    def distance(self, points: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            values: FloatArray = np.linalg.norm((points - self.point) @ self.whitener.T, axis=-1)
        return np.minimum(values, 1e100)


def distinct(peaks: list[Peak], kept: list[Peak] | None = None) -> list[Peak]:
    """Highest first, without those that are a higher one again. `kept` are known to be distinct."""
    kept = list(kept or [])
    for peak in sorted(peaks, key=lambda peak: -peak.height):
        near = peak.distance(np.reshape([other.point for other in kept], (-1, len(peak.point)))) < 1.5
        twins = [kept[k] for k in np.flatnonzero(near) if kept[k].distance(peak.point) < 1.5]
        if all(peak.height > twin.height + 0.1 for twin in twins):
            kept = [other for other in kept if other not in twins] + [peak]
    return sorted(kept, key=lambda peak: -peak.height)


def nearest(peaks: list[Peak], points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The nearest peak to each point, and its distance in sds."""
    distances = np.array([peak.distance(points) for peak in peaks])
    return np.array([peak.point for peak in peaks])[distances.argmin(axis=0)], distances.min(axis=0)


def log_importance(peaks: list[Peak]) -> FloatArray:
    """Each peak's log mass, raised by its squared distance: a light mode far away still sets an sd."""
    log_masses = np.array([peak.log_mass for peak in peaks])
    points, shares = np.array([peak.point for peak in peaks]), softmax(log_masses)
    squares = (points - points[shares.argmax()]) ** 2
    variances = shares @ (squares + np.array([peak.sds for peak in peaks]) ** 2)
    raised: FloatArray = log_masses + np.logaddexp(
        0, (np.log(squares + 1e-300) - np.log(variances)).max(axis=1)
    )
    return raised


def important(peaks: list[Peak]) -> list[Peak]:
    """Those that are not negligible, the most important first."""
    scores = log_importance(peaks)
    return [peaks[k] for k in np.argsort(-scores) if scores[k] >= scores.max() - NEGLIGIBLE]


def measuring_cost(dim: int) -> int:
    return 2 * len(_RUNGS) * dim


def measured(space: Surface, peak: Peak) -> Peak:
    """Each axis rescaled to half the distance at which the density has dropped by 2, as a Gaussian's does.

    Curvature alone misleads at a wall, a kink or a flat top.
    """
    reach = _RUNGS[:, None, None] * peak.basis.T
    high = space.logpdf(peak.point + np.stack([reach, -reach])) > peak.height - 2.5
    last = np.cumprod(high, axis=1).sum(axis=1).max(axis=0) - 1
    return Peak(peak.point, peak.height, peak.basis * _RUNGS[np.maximum(last, 0)] / 2)
