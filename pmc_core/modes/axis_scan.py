"""Look for other modes along each axis through a mode. An unknown period gives such a line many maxima."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, midpoints
from pmc_core.modes import tuning
from pmc_core.modes.coordinate_search import origin_and_unit
from pmc_core.modes.mode import Mode
from pmc_core.modes.unconstrained import UnconstrainedTarget


def _local_maxima(log_densities: FloatArray) -> IntArray:
    """Return the local maxima that stand out from rounding."""
    level = np.clip(log_densities, -1e200, 1e200)
    rises, least = np.diff(level), 1e-3 + 1e-9 * np.abs(level[1:-1])
    return 1 + np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0) & (rises[:-1] - rises[1:] > least))


def _crowded(maxima: IntArray, gaps: int) -> IntArray:
    """Return the gaps between points near which the maxima are too close to be told apart."""
    crowded, wanted = np.zeros(gaps, dtype=bool), tuning.POINTS_PER_MAXIMUM
    for first, last in zip(maxima, maxima[3:], strict=False):
        if last - first < 3 * wanted:
            crowded[max(0, first - wanted) : last + wanted] = True
    return np.flatnonzero(crowded)


def _profile(
    space: UnconstrainedTarget, points: FloatArray, log_densities: FloatArray, across: FloatArray
) -> FloatArray:
    """Return the profile log density at each point, from a parabola along each other coordinate."""
    sides = space.logpdf(points[:, None] + np.array([across, -across])[:, None]) - log_densities[:, None]
    with np.errstate(all="ignore"):
        gains = (sides[0] - sides[1]) ** 2 / (8 * np.maximum(-sides.sum(axis=0), 0.3))
    profile: FloatArray = log_densities + np.where(np.isfinite(gains), gains, 0).sum(axis=1)
    return profile


class Scanner:
    """Scans the axes through modes, and remembers which periodic axes it could not cover."""

    def __init__(self, space: UnconstrainedTarget, rng: np.random.Generator) -> None:
        self._space, self._rng = space, rng
        self._covered, self._open = set[int](), set[int]()

    @property
    def left_open(self) -> list[str]:
        return [self._space.target.names[j] for j in sorted(self._open - self._covered)]

    def starts(self, mode: Mode, most_evaluations: int) -> list[Mode]:
        """Return the other local maxima on all axes, the most promising first."""
        space, found = self._space, list[tuple[float, Mode]]()
        widths, size, unit = mode.conditional_sds, np.abs(mode.point), origin_and_unit(space, mode)[1]
        distances = tuning.SCAN_DISTANCE * widths, tuning.SCAN_SIZES * size, tuning.SCAN_UNITS * unit
        reach = np.where(space.n_bounds > 0, size + tuning.BOUNDED_MARGIN, np.max(distances, axis=0))
        for j in range(space.dim):
            spare = most_evaluations - space.evaluations - (space.dim - 1 - j) * tuning.SCAN_POINTS
            if spare >= tuning.SCAN_POINTS and 0 < widths[j] < reach[j]:
                end = reach[j] * (1 + 0.3 * self._rng.random())
                side = np.geomspace(widths[j], end, tuning.SCAN_POINTS // 2)
                allowance = spare // tuning.RESCAN_PARTS if j in self._covered else spare
                limit = space.evaluations + max(tuning.SCAN_POINTS, allowance)
                found += self._along(mode, j, np.append(-side[::-1], side), limit)
        ranked = [start for _, start in sorted(found, key=lambda entry: -entry[0])]
        return [start for start in ranked if mode.distance(start.point) > tuning.DIFFERENT_MODE]

    def _along(self, mode: Mode, j: int, offsets: FloatArray, limit: int) -> list[tuple[float, Mode]]:
        space, axis = self._space, np.eye(self._space.dim)[j]
        log_densities = space.logpdf(mode.point + np.outer(offsets, axis))
        while len(more := midpoints(offsets)[_crowded(_local_maxima(log_densities), len(offsets) - 1)]):
            if space.evaluations + len(more) > limit:
                break
            order = np.argsort(np.append(offsets, more))
            log_densities = np.append(log_densities, space.logpdf(mode.point + np.outer(more, axis)))[order]
            offsets = np.append(offsets, more)[order]
        places = _local_maxima(log_densities)
        profile = log_densities[places]
        if len(places) >= tuning.PERIODIC:
            # With the wrong phase, the best period shows as the deepest dip.
            turns = np.append(places, _local_maxima(-log_densities))
            turns = turns[np.argsort(-np.abs(log_densities[turns] - np.median(log_densities[places])))]
            across = np.delete(np.diag(mode.conditional_sds), j, axis=0)
            affordable = (limit - space.evaluations) // (2 * len(across) + 1)
            places = turns[np.isfinite(log_densities[turns])][:affordable]
            points = mode.point + np.outer(offsets[places], axis)
            profile = _profile(space, points, log_densities[places], across)
            is_covered = not len(more) and len(places) >= tuning.COVERED_SHARE * len(turns)
            (self._covered if is_covered else self._open).add(j)
        return [
            (float(value), Mode(mode.point + offsets[k] * axis, float(log_densities[k]), mode.basis))
            for value, k in zip(profile, places, strict=True)
        ]
