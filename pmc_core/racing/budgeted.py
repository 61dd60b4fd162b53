"""Wrappers that make a sampler spend a fixed budget well. The arena's lesson states these rules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.elliptical import StudentT
from pmc_core.diagnostics.run import Run, RunWarning
from pmc_core.samplers.protocol import Records, Rng, Sampler
from pmc_core.samplers.smc.checks import probe_count
from pmc_core.samplers.smc.moves import Mover, Path
from pmc_core.samplers.smc.sampler import Smc
from pmc_core.weights.families import FamilySample
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

ITERATIONS, MAX_MOVES = 10, 3
# SMC keeps this share of its budget for its search for missed modes.
SEARCH_SHARE = 0.1


class WrappedState(NamedTuple):
    inner: Any
    sample: WeightedSample
    steps: int = 0


@dataclass(frozen=True, eq=False)
class Pooled(Sampler[WrappedState, Run]):
    """A sampler whose output is all the draws of its later half, and not those of its last iteration."""

    inner: Sampler[Any, Any]

    def start(self, target: CountedTarget, rng: Rng) -> WrappedState:
        return WrappedState(first := self.inner.start(target, rng), first.sample)

    def step(self, state: WrappedState, target: CountedTarget, rng: Rng) -> WrappedState:
        inner = self.inner.step(state.inner, target, rng)
        sample, old = inner.sample, state.sample
        if state.steps >= ITERATIONS // 2:
            log_weights = np.append(old.log_weights, sample.log_weights)
            sample = WeightedSample(np.vstack([old.points, sample.points]), log_weights, names=target.names)
        return WrappedState(inner, sample, state.steps + 1)

    def is_done(self, state: WrappedState, steps: int) -> bool:
        return self.inner.is_done(state.inner, steps)


def pooled(
    sized: Callable[[StudentT, int, int, Rng], Sampler[Any, Any]],
) -> Callable[[StudentT, int, Rng], Pooled]:
    """Return a rule that shares a budget among ten iterations of `sized(start, n, n_steps, rng)`."""
    return lambda start, budget, rng: Pooled(sized(start, budget // ITERATIONS, ITERATIONS - 1, rng))


class _PlannedSmc(Smc):
    def affordable_moves(self, target: CountedTarget) -> int:
        reserve = probe_count(self.n) + SEARCH_SHARE * target.budget
        return max(0, int(target.budget - target.evaluations - reserve) // self.n)

    def _plan(self, target: CountedTarget) -> tuple[int, int, float]:
        moves = min(MAX_MOVES, affordable := self.affordable_moves(target))
        return min(1, moves), moves, self.ess_share if affordable > moves else 1e-9


@dataclass(frozen=True, eq=False)
class BudgetedSmc(Sampler[WrappedState, Run]):
    """SMC on a budget. If that runs short it jumps to the target, and any that is left goes on moves."""

    inner: _PlannedSmc

    @classmethod
    def for_budget(cls, start: StudentT, budget: int, rng: Rng) -> Self:
        return cls(_PlannedSmc(start, budget // (12 + 2 * start.dim)))

    def start(self, target: CountedTarget, rng: Rng) -> WrappedState:
        return WrappedState(first := self.inner.start(target, rng), first.sample)

    def step(self, state: WrappedState, target: CountedTarget, rng: Rng) -> WrappedState:
        last = self.inner.step(state.inner, target, rng)
        if last.temperature < 1 or not (moves := self.inner.affordable_moves(target)):
            return WrappedState(last, last.sample)
        parents, visited = draw_indices(last.sample.weights, self.inner.n, "systematic", rng), []
        mover = Mover(Path(target, self.inner.initial), last.particles.taken(parents), 1, last.step_size)
        for _ in range(moves):
            mover.move(rng)
            visited.append(mover.particles.points)
        families = np.tile(last.sample.families[parents], moves)
        log_weights = np.full(len(families), last.sample.log_evidence)
        descent = families, last.sample.resamplings, last.sample.log_evidence_error**2
        return WrappedState(last, FamilySample(np.vstack(visited), log_weights, *descent, names=target.names))

    def is_done(self, state: WrappedState, steps: int) -> bool:
        return self.inner.is_done(state.inner, steps)

    def record(self, state: WrappedState) -> dict[str, Any]:
        return self.inner.record(state.inner)

    def check(
        self, state: WrappedState, records: Records, target: CountedTarget, rng: Rng
    ) -> list[RunWarning]:
        return self.inner.check(state.inner, records, target, rng)

    def result(self, state: WrappedState, /, **fields: Any) -> Run:
        return replace(self.inner.result(state.inner, **fields), sample=state.sample)
