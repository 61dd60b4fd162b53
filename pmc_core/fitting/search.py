"""Find the modes: waves of climbers from many kinds of start, and the hints that each new mode gives."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.fitting import hints, starts
from pmc_core.fitting.newton import climb, step_cost
from pmc_core.fitting.peaks import Peak, distinct, important
from pmc_core.fitting.space import FreeSpace
from pmc_core.fitting.units import oriented, origin_and_unit

MOST_MODES = 64
# Of the hints from one mode, this many are climbed.
_MOST_HINTS = 8


class Search:
    """`peaks` are the ends of all climbs, highest first. `roomy` had the most mass on their way.

    `rugged` says that a line through the best peak had more bumps than could be told apart.
    """

    def __init__(self, space: FreeSpace, most_evaluations: int, rng: np.random.Generator) -> None:
        self.space, self._rng, self._limit = space, rng, most_evaluations
        self._foothold = starts.foothold(space, most_evaluations, rng)
        self._oriented = oriented(space, self._foothold, space.evaluations + most_evaluations // 3)
        self.peaks: list[Peak] = []
        self.roomy: list[Peak] = []
        self.rugged = False
        self._followed: list[Peak] = []
        self._scanned_height = -np.inf

    @property
    def best(self) -> Peak:
        return self.peaks[0] if self.peaks else self._oriented

    def run(self, most_evaluations: int, waves: int) -> None:
        """Each call draws new starts, so a later one is a check on an earlier one."""
        budget, self._limit = most_evaluations - self.space.evaluations, most_evaluations
        count = int(np.clip(budget // (90 * step_cost(self.space.dim)), 2, 24))
        tries = max(8, min(1500, budget // 20))
        self._follow_hints()
        for wave in range(waves):
            if not self._affords(tries + 3 * step_cost(self.space.dim)):
                break
            if wave % 3 == 0 or not self.peaks:
                self._climb(self._anywhere(count, in_its_units=wave % 2 == 0))
            else:
                self._climb((self._jolted if wave % 3 == 2 else self._surprising)(count, tries))
            self._follow_hints()

    def _affords(self, evaluations: int) -> bool:
        return self.space.evaluations + evaluations <= self._limit

    def _climb(self, from_here: list[Peak]) -> None:
        ends, passed = climb(self.space, from_here, self.peaks, self._limit)
        self.peaks, self.roomy = distinct(ends, self.peaks), self.roomy + passed

    def _anywhere(self, count: int, in_its_units: bool) -> list[Peak]:
        origin: FloatArray = np.zeros(self.space.dim)
        unit: FloatArray = np.ones(self.space.dim)
        if in_its_units and self.peaks:
            origin, unit = origin_and_unit(self.space, important(self.peaks)[0])
        points = origin + unit * starts.scattered(self.space, 4 * count, self._rng)
        chosen = _top(points, self.space.logpdf(points), self._rng.random(len(points)), count, np.diag(unit))
        return chosen if self.peaks else [self._oriented, self._foothold, *chosen[2:]]

    def _jolted(self, count: int, tries: int) -> list[Peak]:
        points = starts.jolted(self.space, self.best, tries, self._rng)
        heights = self.space.logpdf(points)
        elsewhere = (starts.surprise(self.peaks, points, heights) > 0.5) & (self.best.distance(points) > 8)
        return _top(points, heights, np.where(elsewhere, heights, -np.inf), count, self.best.basis)

    def _surprising(self, count: int, tries: int) -> list[Peak]:
        points = starts.suggested(self.space, important(self.peaks), tries, self._rng)
        heights = self.space.logpdf(points)
        surprise = starts.surprise(self.peaks, points, heights)
        return _top(points, heights, np.where(surprise > 0.01, surprise, -np.inf), count, self.best.basis)

    def _follow_hints(self) -> None:
        """Scan the axes of each new best peak, and try the relatives of every important one."""
        while self.peaks and self._affords(3 * step_cost(self.space.dim)):
            modes = important(self.peaks)
            waiting = [peak for peak in modes[:MOST_MODES] if peak not in self._followed]
            if self.best.height > self._scanned_height + 1:
                self._scanned_height, third = self.best.height, (self._limit - self.space.evaluations) // 3
                found, self.rugged = hints.scanned(
                    self.space, self.best, self.space.evaluations + third, self._rng
                )
            elif waiting:
                self._followed.append(waiting[0])
                found = hints.relatives(self.space, waiting[0], modes, self._limit, self._rng)
            else:
                return
            affordable = found[: (self._limit - self.space.evaluations) // 4]
            self._climb(
                distinct(hints.beyond_valleys(self.space, affordable, self.peaks)[: 4 * _MOST_HINTS])[
                    :_MOST_HINTS
                ]
            )


def _top(
    points: FloatArray, heights: FloatArray, ranking: FloatArray, count: int, basis: FloatArray
) -> list[Peak]:
    alive = np.flatnonzero(np.isfinite(heights + ranking))
    return [Peak(points[k], float(heights[k]), basis) for k in alive[np.argsort(-ranking[alive])[:count]]]
