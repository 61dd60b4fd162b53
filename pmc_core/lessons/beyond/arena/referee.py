"""One run of one sampler: the same start for all, one counter on the target, and scores against the truth."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, spread_indices
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError
from pmc_core.lessons.beyond.arena.entrants import ENTRANTS
from pmc_core.lessons.kit.experiment import Progress
from pmc_core.problems.problem import Problem
from pmc_core.weights.resampling import draw_indices

# The start is this many of the target's sds off its mean, and this many wide.
START_SHIFT, START_WIDTH = 1.0, 4.0
SCORES = {"mean": "the mean", "evidence": "log Z", "masses": "the modes' masses"}
# A run has failed past any of these: in sds for its worst mean, in log Z, and in a mode's mass.
FAILING = (0.2, 0.2, 0.1)
TICKS, SHOWN = 16, 120


@dataclass(frozen=True, eq=False)
class Result:
    """`errors` follows SCORES, with NaN where one does not apply.

    `looks` has some points evaluated in each tick of the clock, and then the answer as equal draws.
    """

    errors: FloatArray
    failed: bool
    warned: bool
    evaluations: int
    seconds: float
    looks: FloatArray


class Counter:
    """The target in the start's units. Every evaluation of every sampler passes through here."""

    def __init__(self, problem: Problem, budget: int, progress: Progress) -> None:
        self._problem, self._budget, self._progress = problem, budget, progress
        self._centre, self._unit = problem.mean + START_SHIFT * problem.std, START_WIDTH * problem.std
        self._log_volume, self.count, self._seen = float(np.log(self._unit).sum()), 0, list[FloatArray]()
        bounds = (problem.target.bounds - self._centre[:, None]) / self._unit[:, None]
        self.target = Target(self._logpdf, problem.dim, bounds=bounds.tolist())

    def restored(self, points: FloatArray) -> FloatArray:
        return self._centre + self._unit * points

    def _logpdf(self, points: FloatArray) -> FloatArray:
        ticks_before, self.count = TICKS * self.count // self._budget, self.count + len(points)
        if self.count > self._budget:
            raise RuntimeError(f"A sampler asked for {self.count:,} evaluations, of {self._budget:,}.")
        if TICKS * self.count // self._budget > ticks_before:
            self._progress(self.count / self._budget)
        self._seen.append(restored := self.restored(points))
        return self._problem.target.unchecked_logpdf(restored) + self._log_volume

    def looks(self) -> FloatArray:
        seen = np.vstack([np.empty((0, self._problem.dim)), *self._seen])
        ticks = np.array_split(seen, self._budget * np.arange(1, TICKS) // TICKS)
        looks = np.full((TICKS, SHOWN, self._problem.dim), np.nan)
        for look, points in zip(looks, ticks, strict=True):
            look[: len(points)] = points[spread_indices(len(points), SHOWN)] if len(points) else points
        return looks


def judged(
    name: str,
    problem: Problem,
    in_first_mode: Callable[[FloatArray], FloatArray] | None,
    budget: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Result:
    """A sampler that stops with an error has failed, and said so. Its answer is then the start's own."""
    counter, began = Counter(problem, budget, progress), time.thread_time()
    try:
        sample, log_evidence, warned = ENTRANTS[name][1](counter.target, budget, rng)
        points, weights, is_lost = counter.restored(sample.points), sample.weights, False
    except PmcError:
        points, weights = counter.restored(np.zeros((1, problem.dim))), np.ones(1)
        log_evidence, warned, is_lost = np.nan, True, True
    seconds, mean = time.thread_time() - began, weights @ points
    misses = np.abs(mean - problem.mean) / problem.std
    masses = np.nan
    if in_first_mode:
        masses = abs(weights @ in_first_mode(points) - in_first_mode(problem.draws).mean())
    errors = np.array([np.sqrt(np.mean(misses**2)), abs(log_evidence - problem.log_evidence), masses])
    failed = is_lost or bool((np.array([misses.max(), *errors[1:]]) > FAILING).any())
    answer = points[draw_indices(weights, SHOWN, "systematic", rng)]
    return Result(errors, failed, warned, counter.count, seconds, np.vstack([counter.looks(), answer[None]]))
