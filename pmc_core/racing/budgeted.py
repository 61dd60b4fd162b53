"""Samplers that are tuned to spend a fixed budget well. The arena's lesson states these rules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.elliptical import StudentT
from pmc_core.diagnostics.run import Run
from pmc_core.samplers.protocol import Rng, Sampler
from pmc_core.samplers.smc.checks import probe_count
from pmc_core.samplers.smc.moves import Mover, Path
from pmc_core.samplers.smc.sampler import Smc, SmcRun, SmcState
from pmc_core.weights.families import FamilySample
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

ITERATIONS, MAX_MOVES = 10, 3
# SMC keeps this share of its budget for its search for missed modes.
SEARCH_SHARE = 0.1


class PooledState(NamedTuple):
    inner: Any
    sample: WeightedSample
    steps: int = 0


@dataclass(frozen=True, eq=False)
class Pooled(Sampler[PooledState, Run]):
    """A sampler whose output is all the draws of its later half, and not those of its last iteration."""

    inner: Sampler[Any, Any]
    n_steps = ITERATIONS - 1

    def start(self, target: CountedTarget, rng: Rng) -> PooledState:
        return PooledState(first := self.inner.start(target, rng), first.sample)

    def step(self, state: PooledState, target: CountedTarget, rng: Rng) -> PooledState:
        inner = self.inner.step(state.inner, target, rng)
        sample, old = inner.sample, state.sample
        if state.steps >= ITERATIONS // 2:
            log_weights = np.append(old.log_weights, sample.log_weights)
            sample = WeightedSample(np.vstack([old.points, sample.points]), log_weights, names=target.names)
        return PooledState(inner, sample, state.steps + 1)


def pooled(
    sized: Callable[[StudentT, int, int, Rng], Sampler[Any, Any]],
) -> Callable[[StudentT, int, Rng], Pooled]:
    """Return a rule that shares a budget among ten iterations of `sized(start, n, n_steps, rng)`."""
    return lambda start, budget, rng: Pooled(sized(start, budget // ITERATIONS, ITERATIONS - 1, rng))


@dataclass(frozen=True, eq=False, kw_only=True)
class _ExtendedState(SmcState):
    """The last state, with all the points that further moves visited. The checks read only its `sample`."""

    visited: FamilySample


class BudgetedSmc(Smc):
    """SMC on a budget. If that runs short it jumps to the target, and any that is left goes on moves."""

    @classmethod
    def for_budget(cls, start: StudentT, budget: int, rng: Rng) -> Self:
        return cls(start, budget // (12 + 2 * start.dim))

    def step(self, state: SmcState, target: CountedTarget, rng: Rng) -> SmcState:
        last = super().step(state, target, rng)
        if last.temperature < 1 or not (moves := self._affordable_moves(target)):
            return last
        parents, visited = draw_indices(last.sample.weights, self.n, "systematic", rng), []
        mover = Mover(Path(target, self.initial), last.particles.taken(parents), 1, last.step_size)
        for _ in range(moves):
            mover.move(rng)
            visited.append(mover.particles.points)
        families = np.tile(last.sample.families[parents], moves)
        log_weights = np.full(len(families), last.sample.log_evidence)
        descent = families, last.sample.resamplings, last.sample.log_evidence_error**2
        sample = FamilySample(np.vstack(visited), log_weights, *descent, names=target.names)
        return _ExtendedState(**vars(last), visited=sample)

    def result(self, state: SmcState, /, **fields: Any) -> SmcRun:
        run = super().result(state, **fields)
        return replace(run, sample=state.visited) if isinstance(state, _ExtendedState) else run

    def _affordable_moves(self, target: CountedTarget) -> int:
        reserve = probe_count(self.n) + SEARCH_SHARE * target.budget
        return max(0, int(target.budget - target.evaluations - reserve) // self.n)

    def _plan(self, target: CountedTarget) -> tuple[int, int, float]:
        moves = min(MAX_MOVES, affordable := self._affordable_moves(target))
        return min(1, moves), moves, self.ess_share if affordable > moves else 1e-9
