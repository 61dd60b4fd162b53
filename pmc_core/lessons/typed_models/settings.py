"""The settings of a typed target, and that target as a Problem for other lessons."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any, cast

import numpy as np

from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.errors import PmcError
from pmc_core.fitting.fit import Fitter
from pmc_core.formula.bounds import parse_bounds
from pmc_core.formula.functions import uses_rows
from pmc_core.formula.parser import parse
from pmc_core.formula.tokens import MAX_CHARACTERS
from pmc_core.lessons.kit.experiment import limit_work
from pmc_core.lessons.kit.own_data import DATA, table_of
from pmc_core.lessons.kit.settings import Choice, Settings, Text
from pmc_core.lessons.typed_models import templates
from pmc_core.problems.problem import Problem
from pmc_core.weights.resampling import pointed_at

REFERENCE_EVALUATIONS = 60_000
# Scaled by the reference run's covariance.
KERNELS = (
    "narrow: student walk scale=0.3 shape=1; medium: student walk scale=1.2 shape=1; wide: student walk "
    "scale=6 shape=1"
)
MAX_OPERATIONS = 10_000_000_000


class TypedSettings(Settings):
    formula: str = Text(
        "Model or log density",
        "A column before ~ is data, and any other name is a parameter. a[site] is one per level, and a line "
        "such as m = a + b*x defines a name. Lines with no ~ or = are added to the log density.",
        parse,
        MAX_CHARACTERS,
        lines=6,
    ).default(templates.REGRESSION)
    bounds: str = Text(
        "Bounds", "Beyond those that the priors give. For example: b > 0; 0 < p < 1", parse_bounds
    ).default("sigma > 0")
    data: str = DATA.default("")
    example: str = Choice(
        "Example data",
        "Used until you upload a file. All but the schools are our own simulations.",
        templates.EXAMPLES,
    ).default("line")

    def matters(self, name: str) -> bool:
        """Ignore the example if the formula has no sum or ~, since its columns could hide parameters."""
        return name != "example" or (not self.data and uses_rows(self.formula))

    def uses_own_data(self) -> bool:
        return super().uses_own_data() and uses_rows(self.formula)

    def accepts_own_data(self) -> bool:
        """Return whether the model has the same parameters with the visitor's table as with the example.

        A missing column would silently become a parameter, and an extra one would replace a parameter.
        """
        own, built_in = self._parameters(), replace(self, data="")._parameters()
        return own is not None and built_in in (own, None)

    def _parameters(self) -> tuple[str, ...] | None:
        try:
            return tuple(self.typed_target(0).program.parameters)
        except PmcError:
            return None

    def built_in_data(self) -> str:
        if not uses_rows(self.formula) or self.example == "none":
            return "none, apart from any numbers in the formula"
        if self.example == "schools":
            return "eight schools (Rubin 1981)"
        return f"our simulated example ({templates.EXAMPLES[self.example]})"

    def columns(self) -> Any:
        if self.data:
            return table_of(self.data)
        return templates.example_data(self.example if uses_rows(self.formula) else "none")

    def typed_target(self, evaluations: int, excluded_rows: Collection[int] = ()) -> FormulaTarget:
        target = FormulaTarget(
            self.formula, self.columns(), self.bounds, None, lenient=True, excluded_rows=excluded_rows
        )
        if self.data and "~" in self.formula and target.program.priors and not target.program.rows.total:
            # Such a model would show its prior as if it were the posterior.
            columns, names = ", ".join(table_of(self.data).columns[:8]), ", ".join(target.names[:8])
            raise PmcError(
                f"The model reads none of your columns ({columns}), so all its names would be parameters: "
                f"{names}. Use the columns' names, or forget your data."
            )
        limit_work(
            evaluations * (target.program.cost + 300 * target.dim),
            "evaluations × operations × rows",
            MAX_OPERATIONS,
        )
        return target


class TargetOrTyped(TypedSettings):
    """The settings of a lesson whose `target` is a Choice with the option "typed"."""

    def _choice(self) -> str:
        return str(self.values()["target"])

    def matters(self, name: str) -> bool:
        return (self._choice() == "typed" or name not in TypedSettings.specs()) and super().matters(name)

    def built_in_data(self) -> str:
        if self._choice() == "typed":
            return super().built_in_data()
        label = cast(Choice, self.specs()["target"]).options[self._choice()]
        return f"none of yours. The target is the built-in example “{label}”"

    def typed_problem(self) -> Problem:
        return _typed_problem(TypedSettings(self.formula, self.bounds, self.data, self.example))


@lru_cache(maxsize=4)
def _typed_problem(settings: TypedSettings) -> Problem:
    """Return the typed target as a Problem, whose truth is a long run of `fit` that passes its checks."""
    # The Playground's theory evaluates the target many times more, and cannot be interrupted.
    target = settings.typed_target(10 * REFERENCE_EVALUATIONS)
    reference = Fitter(REFERENCE_EVALUATIONS).run(target, np.random.default_rng(0))
    if not reference.trusted:
        raise PmcError(
            "This page needs a reference run to compare with, and that failed. "
            f"{' '.join(reference.warnings)}"
        )
    sample, cov = reference.sample, reference.sample.cov()
    order = np.argsort(sample.points[:, 0])
    points, weights = sample.points[order], sample.weights[order]
    return Problem(
        target,
        lambda uniforms: points[pointed_at(weights, uniforms[:, 0])],
        sample.mean(),
        sample.std(),
        StudentT(sample.mean(), 3 * cov, 4),
        KERNELS,
        log_evidence=sample.log_evidence,
        shapes=[cov],
        cost=target.program.cost / 10,
        reference_ess=sample.ess,
    )
