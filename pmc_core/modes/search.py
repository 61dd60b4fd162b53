"""Find the modes: waves of maximisations from several kinds of start, and from each new mode's symmetries."""

from itertools import cycle, islice

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import starts, symmetries, tuning
from pmc_core.modes.axis_scan import Scanner
from pmc_core.modes.coordinate_search import coordinate_search, origin_and_unit
from pmc_core.modes.gradient_ascent import ascended, ascent_cost
from pmc_core.modes.mode import Mode, distinct, important, nearest
from pmc_core.modes.newton import maximise, step_cost
from pmc_core.modes.tuning import Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget


class Search:
    """A search for modes. `modes` has those found so far, highest first.

    `on_paths` has the point with the most mass on each path of Newton's method. With no `start`, the search
    first finds the support and each parameter's size by itself.
    """

    def __init__(
        self,
        space: UnconstrainedTarget,
        most_evaluations: int,
        rng: np.random.Generator,
        strategies: Strategy = tuning.ALL,
        start: Mode | None = None,
    ) -> None:
        self.space, self.strategies, self._rng, self._limit = space, strategies, rng, most_evaluations
        self.scanner, self._scanned_log_density = Scanner(space, rng), -np.inf
        self.modes, self.on_paths, self._followed = list[Mode](), list[Mode](), list[Mode]()
        reserve = self._spare // tuning.RESERVE_PARTS
        first = [start] if start else self._first_starts()
        self._maximise(first, most_evaluations - reserve)
        self.n_starts = len(first)

    @property
    def best(self) -> Mode:
        return self.modes[0]

    def run(self, most_evaluations: int, waves: int) -> None:
        """Run waves of maximisations from new starts. A later call therefore checks an earlier one."""
        self._limit, cost = most_evaluations, ascent_cost(self.space.dim)
        count = int(np.clip(self._spare // (tuning.ASCENT_PARTS * cost), *tuning.WAVE_STARTS))
        tries = int(np.clip(self._spare // tuning.CANDIDATE_PARTS, *tuning.WAVE_CANDIDATES))
        kinds = {Strategy.PATTERN_STARTS: self._patterns, Strategy.SCATTERED_STARTS: self._scattered}
        steps = tuning.ASCENT_STEPS * (Strategy.GRADIENT_ASCENT in self.strategies)
        # The known modes go first, since their symmetries cost far less than a wave.
        self._follow_new_modes()
        for kind in islice(cycle(kind for kind in kinds if kind in self.strategies), waves):
            if (affordable := min(count, (self._spare - tries) // cost)) < 1:
                break
            guide = important(self.modes)[0]
            points = kinds[kind](guide, affordable, tries)
            self.n_starts += len(points)
            ends = ascended(self.space, points, guide, self.modes, steps)
            self._maximise(_apart(self._beyond_valleys(ends)))
            self._follow_new_modes()

    @property
    def _spare(self) -> int:
        return max(0, self._limit - self.space.evaluations)

    def _first_starts(self) -> list[Mode]:
        space, budget = self.space, self._spare
        feasible = starts.feasible_point(space, self._limit, self._rng)
        if Strategy.COORDINATE_SEARCH not in self.strategies:
            return [feasible]
        searched = coordinate_search(space, feasible, space.evaluations + budget // tuning.COORDINATE_PARTS)
        return [searched, feasible][: max(1, budget // (tuning.STEPS_PER_FIRST_START * step_cost(space.dim)))]

    def _maximise(self, from_here: list[Mode], limit: int | None = None) -> None:
        ends, passed = maximise(self.space, from_here, self.modes, limit or self._limit)
        self.modes, self.on_paths = distinct(ends, self.modes), self.on_paths + passed

    def _beyond_valleys(self, found: list[Mode]) -> list[Mode]:
        """Return the starts that a valley separates from the nearest known mode, at two evaluations each."""
        if not (found := found[: min(tuning.MAX_VALLEY_TESTS, self._spare // tuning.VALLEY_PARTS)]):
            return []
        points = np.array([start.point for start in found])
        closest, distances = nearest(self.modes, points)
        between = np.array([points + share * (closest - points) for share in tuning.VALLEY_PROBES])
        lows = self.space.logpdf(between).min(axis=0)
        return [
            start
            for start, low, distance in zip(found, lows, distances, strict=True)
            if distance > tuning.DIFFERENT_MODE and low < start.log_density - tuning.VALLEY
        ]

    def _scattered(self, guide: Mode, count: int, tries: int) -> FloatArray:
        origin, unit = origin_and_unit(self.space, guide)
        return origin + unit * starts.scattered(self.space, count, self._rng)

    def _patterns(self, guide: Mode, count: int, tries: int) -> FloatArray:
        points = starts.patterns(self.space, guide, tries, self._rng)
        excess = starts.excess(self.modes, points, self.space.logpdf(points))
        return points[np.argsort(-excess)[: min(count, (excess > tuning.MIN_EXCESS).sum())]]

    def _follow_new_modes(self) -> None:
        """Try the symmetries of every important mode, and scan the axes of each new best one."""
        while self._spare:
            modes = important(self.modes)
            waiting = [mode for mode in modes[: tuning.MAX_MODES] if mode not in self._followed]
            # Modes as high as the best come first: they are its symmetric copies, and are cheap to follow.
            tied = [mode for mode in waiting if mode.log_density > self.best.log_density - tuning.TIE]
            is_new_best = self.best.log_density > self._scanned_log_density + tuning.RESCAN_GAIN
            if is_new_best and not tied and Strategy.AXIS_SCAN in self.strategies:
                self._scanned_log_density = self.best.log_density
                limit = self._limit - self._spare // tuning.RESERVE_PARTS
                self._maximise(_apart(self.scanner.starts(self.best, limit)))
            elif waiting:
                self._followed.append(mode := (tied or waiting)[0])
                found = self._beyond_valleys(
                    symmetries.candidates(self.space, mode, modes, self._limit, self.strategies, self._rng)
                )
                # An image that is as high as its mode needs no maximisation.
                images = [each for each in found if abs(each.log_density - mode.log_density) < tuning.TIE]
                self.modes = distinct(images, self.modes)
                self._maximise(_apart([each for each in found if each not in images]))
            else:
                return


def _apart(found: list[Mode]) -> list[Mode]:
    """Return the first few starts that are not near an earlier one."""
    kept: list[Mode] = []
    for start in found:
        is_apart = (other.distance(start.point) > tuning.DIFFERENT_MODE for other in kept)
        if len(kept) < tuning.MAX_MAXIMISATIONS and all(is_apart):
            kept.append(start)
    return kept
