"""Any sampler on a typed target, with a verdict on whether to trust it."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.densities.target import Target
from pmc_core.diagnostics.lost_mass import check_earlier_evidence
from pmc_core.diagnostics.sample_checks import STRICT, check_sample
from pmc_core.errors import PmcError
from pmc_core.fitting.compare import compare
from pmc_core.fitting.fit import Fitter
from pmc_core.fitting.observations import note_on_unshared, unshared_rows
from pmc_core.fitting.result import Fit
from pmc_core.formula import latex
from pmc_core.formula.bounds import parse_bounds
from pmc_core.formula.parser import parse
from pmc_core.formula.tokens import MAX_CHARACTERS
from pmc_core.lessons.kit.checks import reworded
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Real, Text
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.typed_models import templates
from pmc_core.lessons.typed_models.settings import TypedSettings
from pmc_core.racing import registry

from .predictions import Predictions, predictions

if TYPE_CHECKING:
    import pandas as pd

SAMPLERS = {
    "fit": "Automatic (fit)",
    "amis": "AMIS",
    "mixture-pmc": "Mixture PMC",
    "rao-blackwell": "Rao-Blackwell PMC",
    "d-kernel": "D-kernel PMC",
}
NEW, KEPT = "this model", "the kept model"


def _parse_kept(text: str) -> object:
    return text and parse(text)


class YourProblemSettings(TypedSettings):
    sampler: str = Choice(
        "Sampler", "The others need a start, so they spend a third of the budget on a first fit.", SAMPLERS
    ).default("fit")
    evaluations: int = Integer(
        "Evaluations", "How often the log density is computed, in all.", 2000, 1_000_000, 10_000
    ).default(50_000)
    precision: float = Real(
        "Stop at a precision of",
        "Stop once each mean and sd is known to this share of the sd, such as 0.02. 0 never stops early.",
        0,
        0.5,
        0.002,
    ).default(0.0)
    kept: str = Text(
        "Kept model",
        "A second model of the same data, to compare with.",
        _parse_kept,
        MAX_CHARACTERS,
        lines=4,
    ).default("")
    kept_bounds: str = Text("Its bounds", "Those of the kept model.", parse_bounds).default("")
    seed: int = SEED.default(1)

    def matters(self, name: str) -> bool:
        if name == "precision":
            return self.sampler == "fit"
        return bool(self.kept) if name == "kept_bounds" else super().matters(name)


@dataclass(frozen=True, eq=False)
class Fitted:
    target: FormulaTarget
    fit: Fit
    predictions: list[Predictions]


class Posterior(Outcome):
    new: Fitted
    kept: Fitted | None
    comparison: "pd.DataFrame | None"


def _continued(
    name: str, target: Target, pilot: Fit, budget: int, rng: np.random.Generator, progress: Progress
) -> Fit:
    """Return the run of a sampler that starts from a first fit, held to the same limits as a fit."""
    try:
        start = StudentT(pilot.sample.mean(), pilot.sample.cov(), 4)
    except PmcError:
        raise PmcError(
            "The first fit gave this sampler nothing to start from. Choose the automatic one to see why."
        ) from None
    run = registry.SAMPLERS[name].for_budget(start, budget, rng).run(target, rng, budget, progress)
    found = [
        # The sampler knows only the modes that the first fit found, and may lose even those.
        *(warning for warning in pilot.warnings if warning.code == "missed-mode"),
        *check_earlier_evidence(run.sample, pilot.history[-1:], "the first fit"),
        *(check_sample(run.sample, target.bounds, STRICT) or run.warnings),
    ]
    spent = pilot.n_evaluations + run.n_evaluations
    return replace(pilot, sample=run.sample, warnings=tuple(found), n_evaluations=spent)


def fitted(settings: YourProblemSettings, progress: Progress, excluded_rows: Collection[int] = ()) -> Fitted:
    budget, rng = settings.evaluations, np.random.default_rng(settings.seed)
    target = settings.typed_target(budget, excluded_rows)
    if settings.sampler == "fit":
        result = Fitter(budget, settings.precision or None).run(target, rng, progress=progress)
    else:
        pilot = Fitter(budget // 3).run(target, rng, progress=part(progress, 0, 2))
        result = _continued(settings.sampler, target, pilot, 2 * budget // 3, rng, part(progress, 1, 2))
    return Fitted(target, result, predictions(target.program, result.sample, rng))


def _unshared_rows(settings: YourProblemSettings, kept: YourProblemSettings) -> list[int]:
    """Return the rows that only one of the two models can use, or none if they cannot share any."""
    try:
        rows = unshared_rows(each.typed_target(0).program for each in (settings, kept))
        for each in (settings, kept) if rows else ():
            each.typed_target(0, rows)
    except PmcError:  # the fit or the comparison gives the cause
        return []
    return rows


def _compare_with_kept(
    settings: YourProblemSettings, new: Fitted, progress: Progress, excluded_rows: list[int]
) -> tuple[Fitted | None, "pd.DataFrame | None", str]:
    """Fit the kept model from its `settings`, and compare. Its errors do not stop the new one being shown."""
    kept = None
    try:
        kept = fitted(settings, progress, excluded_rows)
        table = compare({KEPT: kept.fit, NEW: new.fit})
    except PmcError as error:
        cause = str(error).splitlines()[0] if kept else f"In {KEPT}: {str(error).splitlines()[0]}"
        return kept, None, f"The two cannot be compared: {cause[0].lower()}{cause[1:]}"
    return kept, table, table.attrs["verdict"]


def run(settings: YourProblemSettings, progress: Progress) -> Posterior:
    is_new = (settings.kept, settings.kept_bounds) != (settings.formula, settings.bounds)
    is_comparing = bool(settings.kept) and is_new
    other = replace(settings, formula=settings.kept, bounds=settings.kept_bounds) if is_comparing else None
    unshared = _unshared_rows(settings, other) if other else []
    new = fitted(settings, part(progress, 0, 1 + is_comparing), unshared)
    kept, table, choice = (
        _compare_with_kept(other, new, part(progress, 1, 2), unshared) if other else (None, None, "")
    )
    sentences = [choice, note_on_unshared(unshared) if unshared else "", new.fit.verdict]
    if settings.precision and settings.sampler == "fit":
        sentences.append(f"It took {new.fit.n_evaluations:,} evaluations.")
    warnings = [
        *new.fit.warnings,
        *(reworded(warning, f"In {KEPT}: {warning}") for warning in (kept.fit.warnings if kept else ())),
    ]
    # A refused comparison must not be shown in green.
    trust = (
        None
        if is_comparing and table is None and not warnings
        else Trust("this fit", warnings, is_qualified=bool(new.fit.prior_driven))
    )
    verdict = Verdict(not warnings, " ".join(filter(None, sentences)), trust, claim=False)
    return Posterior(verdict, new, kept, table, sample=new.fit.sample)


def typeset(settings: YourProblemSettings) -> str:
    return latex.typeset(settings.formula)


def script(settings: YourProblemSettings) -> str:
    """Return Python that calls `fit` directly, or "" for other samplers and for comparisons."""
    if settings.sampler != "fit" or settings.kept:
        return ""
    example = {name: column.tolist() for name, column in settings.columns().items()}
    try:
        unknown_bounds = settings.typed_target(0).program.unknown_bounds
    except PmcError:  # the script then gives the same error
        unknown_bounds = []
    precision = f", precision={settings.precision}" if settings.precision else ""
    bounds = {
        name: tuple(None if limit in (None, math.inf, -math.inf) else limit for limit in pair)
        for name, pair in parse_bounds(settings.bounds).items()
        if name not in unknown_bounds
    }
    data = 'pmc.read_table("data.csv")' if settings.data else repr(example or None)
    return (
        f"import pmc_core as pmc\n\nformula = {settings.formula!r}\ndata = {data}\n"
        f"target = pmc.Target.from_formula(formula, data=data, bounds={bounds!r})\n"
        f"result = pmc.fit(target, n_evaluations={settings.evaluations}, seed={settings.seed}{precision})\n"
        "print(result.verdict)\nprint(target.names, result.sample.mean(), result.sample.std())\n"
    )


EXPERIMENT = Experiment(
    YourProblemSettings,
    run,
    templates.PRESETS,
    controls=("data", "example", "bounds"),
    typeset=typeset,
    script=script,
)
