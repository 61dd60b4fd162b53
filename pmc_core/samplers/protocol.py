"""The protocol that every sampler follows, and the one loop that runs them all."""

import math
import warnings
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, Generic, Protocol, TypeVar, cast

import numpy as np

from pmc_core.arrays import read_only
from pmc_core.densities.counted import CountedTarget, Counter, Progress, silent
from pmc_core.densities.target import Target
from pmc_core.diagnostics.lost_mass import check_earlier_evidence, check_isolated_points
from pmc_core.diagnostics.run import Run, RunWarning
from pmc_core.diagnostics.sample_checks import check_edges, check_sample
from pmc_core.errors import PmcWarning
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import StepRecord


class HasSample(Protocol):
    @property
    def sample(self) -> WeightedSample:
        """The sample that the run would give if it stopped at this state."""


Problem = TypeVar("Problem", bound=Counter)
State = TypeVar("State")
SampledState = TypeVar("SampledState", bound=HasSample)
Result = TypeVar("Result", bound=Run)
Rng = np.random.Generator
# What `record` gave at each state, by name.
Records = dict[str, list[Any]]
# This function passes each state on, and may record it on the way.
Watch = Callable[[Iterator[State]], Iterable[State]]


class Algorithm(ABC, Generic[Problem, State, Result]):
    """An algorithm that starts, steps and checks itself. It holds its options, and a state holds the rest."""

    @abstractmethod
    def start(self, problem: Problem, rng: Rng, /) -> State:
        """Return the first state."""

    @abstractmethod
    def step(self, state: State, problem: Problem, rng: Rng, /) -> State:
        """Return the next state."""

    @abstractmethod
    def is_done(self, state: State, steps: int, /) -> bool:
        """Return whether this state, which came `steps` after the first, is the last."""

    @abstractmethod
    def record(self, state: State, /) -> dict[str, Any]:
        """Return what the run keeps of a state, by name."""

    @abstractmethod
    def check(self, state: State, records: Records, problem: Problem, rng: Rng, /) -> list[RunWarning]:
        """Return each reason not to trust the last state."""

    @abstractmethod
    def result(self, state: State, /, **fields: Any) -> Result:
        """Return the run. `fields` has `warnings`, `n_evaluations`, and each record stacked by step."""


class Sampler(Algorithm[CountedTarget, SampledState, Result]):
    """An algorithm for a fixed target. A subclass needs only `start`, `step` and `n_steps`."""

    n_steps: int

    def is_done(self, state: SampledState, steps: int) -> bool:
        return steps >= self.n_steps

    def record(self, state: SampledState) -> dict[str, Any]:
        return {"ess": state.sample.ess, "history": StepRecord.of(state.sample)}

    def check(
        self, state: SampledState, records: Records, target: CountedTarget, rng: Rng
    ) -> list[RunWarning]:
        # A degenerate sample sets the checks on lost mass off too, and they would only point away from it.
        return (
            check_sample(state.sample, target.bounds)
            or check_edges(state.sample)
            or check_earlier_evidence(state.sample, records["history"])
            or check_isolated_points(state.sample, target)
        )

    def result(self, state: SampledState, /, **fields: Any) -> Result:
        return cast(Result, Run(state.sample, **fields))

    def states(self, target: Target, rng: Rng) -> Iterator[SampledState]:
        """Return the states one at a time, with no record and no check."""
        return iterate(self, CountedTarget(target), rng)

    def run(self, target: Target, rng: Rng, budget: float = math.inf, progress: Progress = silent) -> Result:
        """Run to the end, or until the budget of evaluations is spent."""
        return run_algorithm(self, CountedTarget(target, budget, progress), rng)


def iterate(algorithm: Algorithm[Problem, State, Any], problem: Problem, rng: Rng) -> Iterator[State]:
    yield (state := algorithm.start(problem, rng))
    for steps in count():
        if algorithm.is_done(state, steps) or problem.evaluations >= problem.budget:
            return
        yield (state := algorithm.step(state, problem, rng))


def run_algorithm(
    algorithm: Algorithm[Problem, State, Result],
    problem: Problem,
    rng: Rng,
    watch: Watch[State] = iter,
) -> Result:
    """Run an algorithm to its end and check it. The states pass through `watch` on their way."""
    records: Records = defaultdict(list)
    for state in watch(iterate(algorithm, problem, rng)):
        for name, value in algorithm.record(state).items():
            records[name].append(value)
    found = tuple(algorithm.check(state, records, problem, rng))
    stacked = {
        name: read_only(np.array(values)) if isinstance(values[0], float | np.ndarray) else tuple(values)
        for name, values in records.items()
    }
    return algorithm.result(state, warnings=found, n_evaluations=problem.evaluations, **stacked)


def announced(run: Result) -> Result:
    """Return the run, after a `PmcWarning` at the line that asked for it if it should not be trusted."""
    if not run.trusted:
        warnings.warn(run.verdict, PmcWarning, stacklevel=3)
    return run
