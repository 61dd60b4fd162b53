"""From a log density and its bounds to a weighted sample, with nothing to tune."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import MAX_POINTS, as_count, as_generator, as_positive
from pmc_core.densities.counted import CountedTarget, Progress, silent
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import sample_errors
from pmc_core.errors import PmcError
from pmc_core.fitting.attempt import Attempt
from pmc_core.fitting.noncentring import unconstrained
from pmc_core.fitting.regression import is_regression
from pmc_core.fitting.result import Fit, note_on_priors
from pmc_core.formula.impossible_rows import impossible_data
from pmc_core.modes import tuning
from pmc_core.modes.tuning import Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget
from pmc_core.samplers.protocol import Records, Rng, Sampler, announced
from pmc_core.weights.sample import WeightedSample

MIN_EVALUATIONS = 200
# Floating point resolves nothing finer.
FINEST_PRECISION = 1e-15


def _error(sample: WeightedSample) -> float:
    """Return the largest of the errors that `precision` bounds."""
    return max(float(sample_errors(sample).max()), sample.log_evidence_error)


@dataclass(frozen=True, eq=False)
class Fitter(Sampler[Attempt, Fit]):
    """`fit` as a sampler. Its start searches and learns, and each step draws more, for precision."""

    budget: int
    precision: float | None = None
    strategies: Strategy = tuning.ALL

    def start(self, target: CountedTarget, rng: Rng) -> Attempt:
        if self.precision and self.precision < FINEST_PRECISION:
            raise PmcError(
                f"precision must be at least {FINEST_PRECISION:g}, not {self.precision:g}. Try 0.02."
            )
        target.original.check_work(self.budget)
        quick = tuning.QUICK_BUDGET + tuning.QUICK_BUDGET_PER_DIM * target.dim
        is_quick_first = self.precision is not None and tuning.MIN_QUICK_BUDGETS * quick <= self.budget
        first_budget = quick if is_quick_first else self.budget
        space = unconstrained(target, int(tuning.NONCENTRING_SHARE * first_budget), rng)
        if is_quick_first and (attempt := self._quick_attempt(space, quick, rng)):
            return attempt
        attempt = Attempt(space, self.budget - target.evaluations, self.strategies, rng)
        attempt.draw(attempt.least_draws if self.precision else self.budget - target.evaluations)
        return attempt

    def step(self, state: Attempt, target: CountedTarget, rng: Rng) -> Attempt:
        state.draw(self._next_batch(state, self.budget, self.budget))
        return state

    def is_done(self, state: Attempt, steps: int) -> bool:
        return not self._next_batch(state, self.budget, self.budget)

    def check(self, state: Attempt, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        if not self.precision or (error := _error(state.sample)) <= self.precision:
            return state.warnings
        text = f"The budget ran out at a precision of {error:.2g}, short of {self.precision:g}."
        return [*state.warnings, RunWarning(text, "precision-not-reached", error, self.precision)]

    def result(self, state: Attempt, /, **fields: Any) -> Fit:
        if not isinstance(target := state.space.target.original, FormulaTarget):
            return Fit(state.sample, notes=state.notes(), **fields)
        found = Fit(state.sample, model=target.program, **fields)
        notes = (note_on_priors(found.prior_driven), *target.notes, found.evidence_doubt, *state.notes())
        return replace(found, notes=tuple(filter(None, notes)))

    def run(self, target: Target, rng: Rng, budget: float = math.inf, progress: Progress = silent) -> Fit:
        try:
            return super().run(target, rng, min(budget, self.budget), progress)
        except PmcError:
            if isinstance(target, FormulaTarget) and (cause := impossible_data(target.program)):
                raise PmcError(cause) from None
            raise

    def _next_batch(self, attempt: Attempt, if_warned: int, otherwise: int) -> int:
        """Return the size of the next batch, or 0 if none is needed or affordable.

        The limit on all evaluations is `if_warned` while the attempt has warnings, and else `otherwise`.
        """
        shortfall = (_error(attempt.sample) / (self.precision or math.inf)) ** 2
        if shortfall <= 1 and not attempt.warnings:
            return 0
        spare = (if_warned if attempt.warnings else otherwise) - attempt.space.evaluations
        growth = np.clip(tuning.DRAWS_MARGIN * shortfall - 1, *tuning.BATCH_GROWTH)
        return max(0, min(int(attempt.drawn * growth), spare))

    def _draw_on(self, attempt: Attempt, if_warned: int, otherwise: int) -> None:
        while count := self._next_batch(attempt, if_warned, otherwise):
            attempt.draw(count)

    def _quick_attempt(self, space: UnconstrainedTarget, budget: int, rng: Rng) -> Attempt | None:
        """Return a short attempt if all went well. One that meets several modes may have missed others."""
        limit = space.evaluations + budget
        longest = min(tuning.LONGEST_SECOND_SEARCH, self.budget // tuning.SECOND_SEARCH_PARTS)
        second = min(tuning.SECOND_SEARCH_PER_SQUARED_DIM * space.dim**2, longest)
        try:
            if not (attempt := Attempt(space, budget, self.strategies, rng)).is_unimodal():
                return None
            attempt.draw(attempt.least_draws)
            self._draw_on(attempt, limit + budget // tuning.OVERSPEND_PARTS, self.budget - second)
            target = space.target.original
            is_wanted = Strategy.SECOND_SEARCH in self.strategies and not attempt.warnings
            if is_wanted and not is_regression(target, attempt.sample.quantile([0.001, 0.999])):
                attempt.search.run(space.evaluations + second, tuning.SEARCH_WAVES)
                if not attempt.is_unimodal():
                    return None
            self._draw_on(attempt, 0, self.budget)
        except PmcError:  # a longer search may find the support; otherwise it raises this again
            return None
        return None if attempt.warnings and self.budget - space.evaluations >= budget else attempt


def fit(
    target: TargetLike, *, n_evaluations: int = 100_000, seed: Seed = None, precision: float | None = None
) -> Fit:
    """Sample a density with nothing to tune: find its modes, adapt a Student mixture, and draw from that.

    It is meant for up to about 20 dimensions. A fit that should not be trusted emits a `PmcWarning`.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    n_evaluations : int
        The most points at which the target is evaluated. With no `precision`, all of them are used.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.
    precision : float, optional
        Stop once the checks pass, the standard error of each mean and sd is within this share of the sd,
        and that of the log evidence is within this much.

    Returns
    -------
    Fit
        The weighted `sample`, with a `verdict` on it.

    Examples
    --------
    >>> gamma = pmc.Target(lambda x: 2 * np.log(x[:, 0]) - x[:, 0], 1, bounds=[(0, None)])
    >>> result = pmc.fit(gamma, n_evaluations=20_000, seed=1)
    >>> print(result.trusted, result.sample.mean().round(1), round(np.exp(result.sample.log_evidence), 1))
    True [3.] 2.0
    """
    if precision is not None and not as_positive(precision, "precision") < 1:
        raise PmcError(
            f"precision is a share of the sd, such as 0.02, so it must be below 1, not {precision}."
        )
    # With a precision that is within reach, the budget is only a ceiling, and may be of any size.
    most = math.inf if precision and precision**2 * MAX_POINTS > 1 else MAX_POINTS
    budget = min(as_count(n_evaluations, "n_evaluations", MIN_EVALUATIONS, most), MAX_POINTS)
    return announced(Fitter(budget, precision).run(as_target(target), as_generator(seed)))
