"""Look for other modes along each axis through a peak. An unknown period makes such a line rugged."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, midpoints
from pmc_core.modes.coordinate_search import origin_and_unit
from pmc_core.modes.mode import Peak
from pmc_core.modes.unconstrained import FreeSpace

_POINTS = 64
# A line with this many bumps is rugged, and is scanned more finely where it has under so many points a bump.
_RUGGED, _POINTS_PER_BUMP = 4, 5
# Fewer bumps than this, after that, are a mixture's components and not a period.
_PERIODIC = 10


def _bumps(heights: FloatArray) -> IntArray:
    """Local maxima that stand out from rounding."""
    level = np.clip(heights, -1e200, 1e200)
    rises, least = np.diff(level), 1e-3 + 1e-9 * np.abs(level[1:-1])
    return 1 + np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0) & (rises[:-1] - rises[1:] > least))


def _crowded(bumps: IntArray, gaps: int) -> IntArray:
    """The gaps between points near which the bumps are too close to be told apart."""
    crowded = np.zeros(gaps, dtype=bool)
    if len(bumps) >= _RUGGED:
        for first, last in zip(bumps, bumps[3:], strict=False):
            if last - first < 3 * _POINTS_PER_BUMP:
                crowded[max(0, first - _POINTS_PER_BUMP) : last + _POINTS_PER_BUMP] = True
    return np.flatnonzero(crowded)


def _promise(space: FreeSpace, points: FloatArray, heights: FloatArray, across: FloatArray) -> FloatArray:
    """The height that each point would reach if the other coordinates followed, by a parabola along each."""
    sides = space.logpdf(points[:, None] + np.array([across, -across])[:, None]) - heights[:, None]
    with np.errstate(all="ignore"):
        gains = (sides[0] - sides[1]) ** 2 / (8 * np.maximum(-sides.sum(axis=0), 0.3))
    promised: FloatArray = heights + np.where(np.isfinite(gains), gains, 0).sum(axis=1)
    return promised


class Scanner:
    """Remembers which rugged axes it has covered, and which it could not."""

    def __init__(self, space: FreeSpace, rng: np.random.Generator) -> None:
        self._space, self._rng = space, rng
        self._covered, self._open = set[int](), set[int]()

    @property
    def left_open(self) -> list[str]:
        return [self._space.target.names[j] for j in sorted(self._open - self._covered)]

    def starts(self, peak: Peak, most_evaluations: int) -> list[Peak]:
        """The other bumps on all axes, the most promising first."""
        space, found = self._space, list[tuple[float, Peak]]()
        widths, size = 1 / np.linalg.norm(peak.whitener, axis=0), np.abs(peak.point)
        unit = origin_and_unit(space, peak)[1]
        reach = np.where(space.bounds_of > 0, size + 6, np.max([300 * widths, 3 * size, 50 * unit], axis=0))
        for j in range(space.dim):
            spare = most_evaluations - space.evaluations - (space.dim - 1 - j) * _POINTS
            if spare >= _POINTS and 0 < widths[j] < reach[j]:
                side = np.geomspace(widths[j], reach[j] * (1 + 0.3 * self._rng.random()), _POINTS // 2)
                limit = space.evaluations + max(_POINTS, spare // 3 if j in self._covered else spare)
                found += self._along(peak, j, np.append(-side[::-1], side), limit)
        ranked = [start for _, start in sorted(found, key=lambda entry: -entry[0])]
        return [start for start in ranked if peak.distance(start.point) > 3]

    def _along(self, peak: Peak, j: int, offsets: FloatArray, limit: int) -> list[tuple[float, Peak]]:
        space, axis = self._space, np.eye(self._space.dim)[j]
        heights = space.logpdf(peak.point + np.outer(offsets, axis))
        while len(more := midpoints(offsets)[_crowded(_bumps(heights), len(offsets) - 1)]):
            if space.evaluations + len(more) > limit:
                break
            order = np.argsort(np.append(offsets, more))
            heights = np.append(heights, space.logpdf(peak.point + np.outer(more, axis)))[order]
            offsets = np.append(offsets, more)[order]
        places = _bumps(heights)
        promise = heights[places]
        if len(places) >= _PERIODIC:
            # With the wrong phase, the best period shows as the deepest dip.
            turns = np.append(places, _bumps(-heights))
            turns = turns[np.argsort(-np.abs(heights[turns] - np.median(heights[turns[: len(places)]])))]
            across = np.delete(np.diag(1 / np.linalg.norm(peak.whitener, axis=0)), j, axis=0)
            places = turns[np.isfinite(heights[turns])][
                : (limit - space.evaluations) // (2 * len(across) + 1)
            ]
            promise = _promise(space, peak.point + np.outer(offsets[places], axis), heights[places], across)
            (self._open if len(more) or 4 * len(places) < len(turns) else self._covered).add(j)
        return [
            (float(hope), Peak(peak.point + offsets[k] * axis, float(heights[k]), peak.basis))
            for hope, k in zip(promise, places, strict=True)
        ]
