"""Compile a ~ statement: a likelihood if data are on its left, and a prior if a parameter is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.formula.compiler import Compiler, Parameter
from pmc_core.formula.distribution_properties import LOCATION_SCALE, POSITIVE, support
from pmc_core.formula.distributions import DISCRETE
from pmc_core.formula.functions import ARGUMENTS, resolve_distribution
from pmc_core.formula.inputs import header_of, no_column_error
from pmc_core.formula.steps import Value
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Node, source_of


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A likelihood. `logs` has the log density of each of its `rows`, which count from 0.

    One that is not a single named distribution has no `distribution`, `label` or `values`.
    """

    logs: Value
    rows: IntArray
    distribution: str = ""
    arguments: Sequence[Value] = ()
    label: str = ""
    values: FloatArray | None = None

    @property
    def by_role(self) -> dict[str, Value]:
        """The distribution's arguments by their names, such as mean and sd."""
        roles = ARGUMENTS[self.distribution][1:] if self.distribution else ()
        return dict(zip(roles, self.arguments, strict=True))


def likelihood_of(
    compiler: Compiler,
    token: Token,
    logs: Value,
    distribution: str = "",
    label: str = "",
    parts: Sequence[Value] = (),
) -> Likelihood:
    """Return the likelihood on its own rows. `parts` are a distribution's variable and arguments."""
    logs, *parts = (compiler.on_rows(each, token) for each in (logs, *parts))
    rows = compiler.rows.kept[compiler.rows.indices(token)]
    return Likelihood(logs, rows, distribution, parts[1:], label, parts[0].fixed if parts else None)


@dataclass(frozen=True, eq=False)
class Prior:
    """A parameter's prior, which is `stated` if it was written with ~ and not as a plain term.

    Its `arguments` have one column, or one per level.
    """

    parameter: Parameter
    distribution: str
    arguments: Sequence[Value]
    stated: bool = True

    @property
    def is_centred_at_zero(self) -> bool:
        centre = self.arguments[-2].fixed if self.distribution in LOCATION_SCALE else None
        return centre is not None and not centre.any()


def _check_support(left: Node, distribution: str, values: FloatArray, rows: IntArray) -> None:
    low, high = support(distribution)
    bad = ~np.isfinite(values) | (values < low) | (values > high)
    need, hint = "finite numbers", ""
    if distribution in DISCRETE:
        bad |= values % 1 != 0
        need = "0 or 1" if high == 1 else "whole numbers from 0"
        hint = " Recode it, or choose a distribution such as normal."
    elif distribution in POSITIVE or distribution == "beta":
        if distribution not in {"half_normal", "half_cauchy", "exponential"}:
            bad |= (values == low) | (values == high)
        need = "numbers between 0 and 1" if high == 1 else "positive numbers"
        hint = " Choose another distribution."
    if bad.any():
        row = int(bad.argmax())
        raise left.token.error(
            f"{distribution} is for {need}, but {source_of(left)} is {values[row]:g} in data row "
            f"{rows[row] + 1}.{hint}"
        )


def _by_level(compiler: Compiler, parameter: Parameter, argument: Value, node: Node) -> Value:
    """Return a prior's argument with one value per level. It must not vary within a level."""
    if argument.column is None:
        return argument
    if parameter.group is None:
        raise no_column_error(parameter.token, compiler.columns)
    rows = np.flatnonzero(~np.isnan(parameter.group.values))
    _, firsts, codes = np.unique(parameter.group.values[rows], return_index=True, return_inverse=True)
    for label in sorted(argument.inputs):
        values = compiler.rows.inputs[label].values[rows]
        if not np.array_equal(values, values[firsts][codes], equal_nan=True):
            raise node.token.error(
                f"this prior counts once per level of {parameter.group.label[1:-1]}, but {label.strip('[]')} "
                "varies within a level. Move it to the line that has the data on its left."
            )
    return compiler.take(argument, rows[firsts])


def _parameter_on(left: Node, compiler: Compiler) -> Parameter | None:
    name = left.token.text
    is_taken = name in compiler.definitions or header_of(name, compiler.columns)
    if left.kind not in {"name", "index"} or is_taken:
        return None
    compiler.compile(left)
    if left.kind == "index" and not compiler.rows.read_by(left):
        if name in compiler.parameters:
            raise left.token.error(f"a prior is for all the levels at once: write {name}[the column].")
        name = source_of(left)
    return compiler.parameters[name]


def statement(left: Node, right: Node, compiler: Compiler) -> Likelihood | Prior | Value:
    """Compile `left ~ right`. The result is a plain log density if `left` is a constant."""
    distribution, parameter = resolve_distribution(left, right), _parameter_on(left, compiler)
    variable = parameter.value if parameter else compiler.compile(left)
    if parameter is None and variable.fixed is None:
        raise left.token.error(
            "only data or one parameter can stand before ~. Move the rest into the distribution, as in "
            "y ~ normal(m, s) or s ~ lognormal(0, 1)."
        )
    arguments = [compiler.compile(part) for part in right.parts]
    if parameter:
        arguments = [
            _by_level(compiler, parameter, *pair) for pair in zip(arguments, right.parts, strict=True)
        ]
        compiler.check_variable(Node("call", right.token, (left, *right.parts)), distribution, variable)
        return Prior(parameter, distribution, arguments)
    parts = [variable, *arguments]
    logs = compiler.emit(distribution, parts, right.token)
    if variable.column:
        found = likelihood_of(compiler, right.token, logs, distribution, source_of(left), parts)
        _check_support(left, distribution, np.asarray(found.values), found.rows)
        return found
    if logs.column:
        raise left.token.error(
            "this is one number, but its distribution has a value for every row. Put a column here."
        )
    return logs
