"""One run of one sampler, from the start that all share, scored against the truth."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, spread_indices
from pmc_core.densities.counted import CountedTarget, Progress
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError
from pmc_core.problems.problem import Problem
from pmc_core.racing.registry import SAMPLERS
from pmc_core.samplers.protocol import run_algorithm
from pmc_core.weights.resampling import draw_indices

# The start is a Student distribution, this many of the target's sds off its mean, and this many wide.
START_SHIFT, START_WIDTH, START_DF = 1.0, 4.0, 5
SCORES = {"mean": "the mean", "evidence": "log Z", "masses": "the modes' masses"}
# A run has failed past any of these: in sds for its worst mean, in log Z, and in a mode's mass.
FAILING = (0.2, 0.2, 0.1)
TICKS, SHOWN = 16, 120


@dataclass(frozen=True, eq=False)
class Result:
    """`errors` follows SCORES, with NaN where one does not apply.

    `snapshots` has some points evaluated in each sixteenth of the budget, and then the answer as equal draws.
    """

    errors: FloatArray
    failed: bool
    warned: bool
    evaluations: int
    seconds: float
    snapshots: FloatArray


class _Standardised:
    """The target in the start's units. It keeps every point that it is asked about, for the pictures."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self._problem, self._budget, self._seen = problem, budget, list[FloatArray]()
        self._centre, self._unit = problem.mean + START_SHIFT * problem.std, START_WIDTH * problem.std
        bounds = (problem.target.bounds - self._centre[:, None]) / self._unit[:, None]
        self.target = Target(self._logpdf, problem.dim, bounds=bounds.tolist())

    def restored(self, points: FloatArray) -> FloatArray:
        return self._centre + self._unit * points

    def _logpdf(self, points: FloatArray) -> FloatArray:
        self._seen.append(restored := self.restored(points))
        return self._problem.target.unchecked_logpdf(restored) + float(np.log(self._unit).sum())

    def snapshots(self) -> FloatArray:
        seen = np.vstack([np.empty((0, self._problem.dim)), *self._seen])
        ticks = np.array_split(seen, self._budget * np.arange(1, TICKS) // TICKS)
        snapshots = np.full((TICKS, SHOWN, self._problem.dim), np.nan)
        for snapshot, points in zip(snapshots, ticks, strict=True):
            snapshot[: len(points)] = points[spread_indices(len(points), SHOWN)] if len(points) else points
        return snapshots


def scored_run(
    name: str,
    problem: Problem,
    in_first_mode: Callable[[FloatArray], FloatArray] | None,
    budget: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Result:
    """Run a sampler and score it. One that stops with an error has failed, and its answer is the start's."""
    scaled, began, entry = _Standardised(problem, budget), time.thread_time(), SAMPLERS[name]
    target = CountedTarget(scaled.target, budget, progress)
    try:
        start = StudentT(np.zeros(problem.dim), 1, START_DF)
        run = run_algorithm(entry.for_budget(start, budget, rng), target, rng)
        points, weights, is_lost = scaled.restored(run.sample.points), run.sample.weights, False
        log_evidence, warned = run.sample.log_evidence if entry.has_evidence else np.nan, not run.trusted
    except PmcError:
        points, weights = scaled.restored(np.zeros((1, problem.dim))), np.ones(1)
        log_evidence, warned, is_lost = np.nan, True, True
    if target.evaluations > budget:
        raise RuntimeError(f"A sampler asked for {target.evaluations:,} evaluations, of {budget:,}.")
    seconds, mean = time.thread_time() - began, weights @ points
    misses = np.abs(mean - problem.mean) / problem.std
    masses = np.nan
    if in_first_mode:
        masses = abs(weights @ in_first_mode(points) - in_first_mode(problem.draws).mean())
    errors = np.array([np.sqrt(np.mean(misses**2)), abs(log_evidence - problem.log_evidence), masses])
    failed = is_lost or bool((np.array([misses.max(), *errors[1:]]) > FAILING).any())
    answer = points[draw_indices(weights, SHOWN, "systematic", rng)]
    snapshots = np.vstack([scaled.snapshots(), answer[None]])
    return Result(errors, failed, warned, target.evaluations, seconds, snapshots)
