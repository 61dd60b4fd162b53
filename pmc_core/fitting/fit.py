"""From a log density and its bounds to a weighted sample, with nothing to tune."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import MOST_POINTS, as_count, as_generator, as_positive
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcError, PmcWarning
from pmc_core.fitting.attempt import Attempt
from pmc_core.fitting.noncentring import free_space
from pmc_core.fitting.prior_influence import prior_driven
from pmc_core.fitting.regression import is_regression
from pmc_core.formula.impossible import impossible_data
from pmc_core.formula.program import Program
from pmc_core.modes.unconstrained import FreeSpace
from pmc_core.text import in_words
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample

FEWEST_EVALUATIONS = 200
# Floating point resolves nothing finer.
FINEST_PRECISION = 1e-15
# With a precision, the first attempt has this budget. It is enough for most targets with one mode.
_QUICK_BUDGET, _QUICK_BUDGET_PER_DIM = 9000, 1000
# Then a second look for other modes, which hide more easily among more coordinates.
_SECOND_LOOK_PER_SQUARED_DIM, _LONGEST_SECOND_LOOK = 220, 25_000
# Of the budget, for a first look at a hierarchical model.
_GROUPS_SHARE = 0.04


@dataclass(frozen=True, eq=False)
class Fit:
    """`warnings` gives each reason not to trust `sample`. `notes` records what was repaired on the way.

    `model` is internal: the compiled formula, where the target was one.
    """

    sample: WeightedSample
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    n_evaluations: int
    model: Program | None = None

    @property
    def evidence_doubt(self) -> str:
        """Why the log evidence means nothing, as with an improper prior. Blank if there is no such reason."""
        return self.model.evidence_doubt if self.model else ""

    @property
    def trusted(self) -> bool:
        return not self.warnings

    @cached_property
    def prior_driven(self) -> list[str]:
        """The names of the estimates that a typed model's priors set, and not its data."""
        return prior_driven(self.model, self.sample) if self.model else []

    @property
    def verdict(self) -> str:
        on_priors, on_model = _note_on_priors(self.prior_driven), self.model.notes if self.model else []
        if self.warnings:
            sentences = ["Do not trust this fit.", *self.warnings, _advice(self.model), on_priors]
        else:
            heaviest = f"the heaviest draw holds {100 * self.sample.weights.max():.2g}% of the weight"
            if self.sample.pareto_k > PARETO_ALARM:
                heaviest += ", too little for its high k̂ to matter"
            opening = f"{on_priors} The sampling itself went well" if on_priors else "No sign of trouble"
            sentences = [
                f"{opening}: the ESS is {self.sample.ess:,.0f}, and {heaviest}.",
                self.evidence_doubt,
            ]
        return " ".join(filter(None, [*sentences, *on_model]))

    def __repr__(self) -> str:
        return f"Fit({self.n_evaluations:,} evaluations, {self.sample!r})\n{self.verdict}"


def _note_on_priors(names: list[str]) -> str:
    if not names:
        return ""
    subject = "prior, not the data, sets" if len(names) == 1 else "priors, not the data, set"
    return (
        f"The {subject} {in_words(names)}, and that can distort the other estimates. Unless you meant this, "
        "write priors on the scale of your data."
    )


def _advice(model: Program | None) -> str:
    advice = "Try more evaluations, tighter bounds or another parametrisation."
    if not (model and model.likelihoods and (bare := model.without_prior)):
        return advice
    subject = "is no column and has" if len(bare) == 1 else "are no columns and have"
    return (
        f"{in_words(bare)} {subject} no prior, so the posterior may be improper. Check the spelling, or add "
        f"priors. Otherwise, {advice[0].lower()}{advice[1:]}"
    )


def fit(
    target: Any, *, n_evaluations: int = 100_000, seed: Seed = None, precision: float | None = None
) -> Fit:
    """Find the modes, adapt a Student mixture, and recycle the draws. For up to about 20 dimensions.

    The target is evaluated at most `n_evaluations` times. A fit that should not be trusted warns.
    precision: stop once the checks pass, and the standard errors are within this share of the sd for each
    mean and sd, and within this much for log Z.
    """
    if precision is not None and not as_positive(precision, "precision") < 1:
        raise PmcError(
            f"precision is a share of the sd, such as 0.02, so it must be below 1, not {precision}."
        )
    # With a precision that is within reach, the budget is only a ceiling, and may be of any size.
    most = math.inf if precision and precision**2 * MOST_POINTS > 1 else MOST_POINTS
    result = fit_quietly(
        as_target(target),
        min(as_count(n_evaluations, "n_evaluations", FEWEST_EVALUATIONS, most), MOST_POINTS),
        as_generator(seed),
        lambda share: None,
        precision,
    )
    if not result.trusted:
        warnings.warn(result.verdict, PmcWarning, stacklevel=2)
    return result


def _error(sample: WeightedSample) -> float:
    """The largest of those that `precision` bounds."""
    shares = np.maximum(sample.mean_error(), sample.std_error()) / np.maximum(sample.std(), 1e-300)
    return max(float(shares.max()), sample.log_evidence_error)


def _until_precise(attempt: Attempt, precision: float, patience: int, ceiling: int) -> None:
    """It draws on while it has doubts until `patience` evaluations, and for precision until the ceiling."""
    space = attempt.space
    if not attempt.drawn:
        attempt.draw(attempt.least_draws)
    while space.evaluations < (patience if attempt.doubts else ceiling):
        shortfall = (_error(attempt.sample) / precision) ** 2
        if shortfall <= 1 and not attempt.doubts:
            return
        more = int(attempt.drawn * np.clip(1.2 * shortfall - 1, 0.5, 4))
        attempt.draw(min(more, (patience if attempt.doubts else ceiling) - space.evaluations))


def fit_quietly(
    target: Target,
    budget: int,
    rng: np.random.Generator,
    progress: Callable[[float], None],
    precision: float | None = None,
) -> Fit:
    if precision and precision < FINEST_PRECISION:
        raise PmcError(f"precision must be at least {FINEST_PRECISION:g}, not {precision:g}. Try 0.02.")
    target.check_work(budget)
    if not isinstance(target, FormulaTarget):
        return _fit(target, budget, rng, progress, precision)
    try:
        found = replace(_fit(target, budget, rng, progress, precision), model=target.program)
    except PmcError:
        if cause := impossible_data(target.program):
            raise PmcError(cause) from None
        raise
    notes = (_note_on_priors(found.prior_driven), *target.notes, found.evidence_doubt, *found.notes)
    return replace(found, notes=tuple(filter(None, notes)))


def _fit(
    target: Target,
    budget: int,
    rng: np.random.Generator,
    progress: Callable[[float], None],
    precision: float | None,
) -> Fit:
    quick = _QUICK_BUDGET + _QUICK_BUDGET_PER_DIM * target.dim
    is_quick_first = precision is not None and 2 * quick <= budget
    first_look = int(_GROUPS_SHARE * (quick if is_quick_first else budget))
    space, attempt = free_space(target, lambda count: progress(count / budget), first_look, rng), None
    if precision and is_quick_first:
        attempt = _quick_attempt(space, quick, precision, budget, rng)
    if attempt is None:
        attempt = Attempt(space, budget - space.evaluations, rng)
        if precision is None:
            attempt.draw(budget - space.evaluations)
        else:
            _until_precise(attempt, precision, budget, budget)
    doubts, notes = attempt.doubts, attempt.notes()
    if precision and (error := _error(attempt.sample)) > precision:
        doubts = (*doubts, f"The budget ran out at a precision of {error:.2g}, short of {precision:g}.")
    return Fit(attempt.sample, doubts, notes, space.evaluations)


def _quick_attempt(
    space: FreeSpace, budget: int, precision: float, ceiling: int, rng: np.random.Generator
) -> Attempt | None:
    """None unless all went plainly well: a short search that meets several modes may have missed others."""
    limit = space.evaluations + budget
    second_look = min(_SECOND_LOOK_PER_SQUARED_DIM * space.dim**2, _LONGEST_SECOND_LOOK, ceiling // 4)
    try:
        attempt = Attempt(space, budget, rng)
        if not attempt.is_plain():
            return None
        _until_precise(attempt, precision, limit + budget // 2, ceiling - second_look)
        if not attempt.doubts and not is_regression(space.target, attempt.sample.quantile([0.001, 0.999])):
            attempt.search_on(second_look)
            if not attempt.is_plain():
                return None
        _until_precise(attempt, precision, 0, ceiling)
    except PmcError:  # a longer search may find the support; otherwise it raises this again
        return None
    return None if attempt.doubts and ceiling - space.evaluations >= budget else attempt
