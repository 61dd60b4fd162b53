"""Find the modes: waves of climbs from many kinds of start, and the hints that each new mode gives."""

from itertools import cycle, islice

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import starts, symmetries
from pmc_core.modes.axis_scan import Scanner
from pmc_core.modes.coordinate_search import oriented, origin_and_unit
from pmc_core.modes.gradient_ascent import scout_cost, scouted
from pmc_core.modes.mode import Peak, distinct, important
from pmc_core.modes.newton import climb, step_cost
from pmc_core.modes.unconstrained import FreeSpace

MOST_MODES = 64
# Of the starts from one wave or one hint, this many are looked at, and this many climbed.
_MOST_STARTS, _MOST_CLIMBS = 60, 12
# A mode's image under a symmetry is as high as it, to this tolerance, and needs no climb.
_TIE = 0.05


class Search:
    """`peaks` are the ends of all climbs, highest first. `roomy` had the most mass on their way."""

    def __init__(self, space: FreeSpace, most_evaluations: int, rng: np.random.Generator) -> None:
        self.space, self._rng, self._limit = space, rng, most_evaluations
        self.scanner = Scanner(space, rng)
        self.peaks: list[Peak] = []
        self.roomy: list[Peak] = []
        self._followed: list[Peak] = []
        self._scanned_height = -np.inf
        budget = most_evaluations - space.evaluations
        foothold = starts.foothold(space, most_evaluations, rng)
        first = [oriented(space, foothold, space.evaluations + budget // 3), foothold]
        count = int(np.clip(budget // (60 * step_cost(space.dim)), 1, 24))
        self._climb([*first, *self._unguided(count)][:count], most_evaluations - budget // 3)
        self.n_starts = count

    @property
    def best(self) -> Peak:
        return self.peaks[0]

    def run(self, most_evaluations: int, waves: int) -> None:
        """Each call draws new starts, so a later one is a check on an earlier one."""
        budget, self._limit = most_evaluations - self.space.evaluations, most_evaluations
        count = int(np.clip(budget // (12 * scout_cost(self.space.dim)), 4, _MOST_STARTS))
        tries = max(8, min(1500, budget // 25))
        for kind in islice(cycle((self._around, self._surprising, self._anywhere, self._jolted)), waves):
            if (affordable := min(count, (self._spare - tries) // scout_cost(self.space.dim))) < 1:
                break
            guide = important(self.peaks)[0]
            points = kind(guide, affordable, tries)
            self.n_starts += len(points)
            self._climb(_apart(self._beyond_valleys(scouted(self.space, points, guide, self.peaks))))
            # Where the best peak is a funnel's neck, its curvature guides no scout.
            if kind == self._anywhere and self._spare > 30 * step_cost(self.space.dim):
                self._climb(self._unguided(max(2, count // 8)))
            self._follow_hints()

    @property
    def _spare(self) -> int:
        return max(0, self._limit - self.space.evaluations)

    def _climb(self, from_here: list[Peak], limit: int | None = None) -> None:
        ends, passed = climb(self.space, from_here, self.peaks, limit or self._limit)
        self.peaks, self.roomy = distinct(ends, self.peaks), self.roomy + passed

    def _beyond_valleys(self, found: list[Peak]) -> list[Peak]:
        return symmetries.beyond_valleys(self.space, found[: min(_MOST_STARTS, self._spare // 2)], self.peaks)

    def _unguided(self, count: int) -> list[Peak]:
        points = self._rng.permutation(starts.scattered(self.space, 4 * count, self._rng))
        heights = self.space.logpdf(points)
        alive = np.flatnonzero(np.isfinite(heights))[:count]
        return [Peak(points[k], float(heights[k]), np.eye(self.space.dim)) for k in alive]

    def _around(self, guide: Peak, count: int, tries: int) -> FloatArray:
        return starts.around(self.space, guide, count, self._rng)

    def _anywhere(self, guide: Peak, count: int, tries: int) -> FloatArray:
        origin, unit = origin_and_unit(self.space, guide)
        return origin + unit * starts.scattered(self.space, count, self._rng)

    def _jolted(self, guide: Peak, count: int, tries: int) -> FloatArray:
        points = starts.jolted(self.space, self.best, tries, self._rng)
        heights = self.space.logpdf(points)
        elsewhere = (starts.surprise(self.peaks, points, heights) > 0.5) & (self.best.distance(points) > 8)
        return _top(points, np.where(elsewhere, heights, -np.inf), count)

    def _surprising(self, guide: Peak, count: int, tries: int) -> FloatArray:
        points = starts.suggested(self.space, important(self.peaks), tries, self._rng)
        surprise = starts.surprise(self.peaks, points, self.space.logpdf(points))
        return _top(points, np.where(surprise > 0.01, surprise, -np.inf), count)

    def _follow_hints(self) -> None:
        """Try the relatives of every important peak, and scan the axes of each new best one."""
        while self._spare:
            modes = important(self.peaks)
            waiting = [peak for peak in modes[:MOST_MODES] if peak not in self._followed]
            # A symmetry's images come first, since each costs little and is sure to count.
            tied = [peak for peak in waiting if peak.height > self.best.height - _TIE]
            if not tied and self.best.height > self._scanned_height + 1:
                self._scanned_height = self.best.height
                self._climb(_apart(self.scanner.starts(self.best, self._limit - self._spare // 3)))
            elif waiting:
                self._followed.append(peak := (tied or waiting)[0])
                found = self._beyond_valleys(
                    symmetries.relatives(self.space, peak, modes, self._limit, self._rng)
                )
                self.peaks = distinct(
                    [each for each in found if abs(each.height - peak.height) < _TIE], self.peaks
                )
                self._climb(_apart([each for each in found if abs(each.height - peak.height) >= _TIE]))
            else:
                return


def _apart(found: list[Peak]) -> list[Peak]:
    kept: list[Peak] = []
    for start in found:
        if len(kept) < _MOST_CLIMBS and all(other.distance(start.point) > 6 for other in kept):
            kept.append(start)
    return kept


def _top(points: FloatArray, ranking: FloatArray, count: int) -> FloatArray:
    alive = np.flatnonzero(np.isfinite(ranking))
    return points[alive[np.argsort(-ranking[alive])[:count]]]
