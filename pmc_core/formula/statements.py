"""A statement with ~: a likelihood if data stand on its left, and a prior if a parameter does."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.formula.expressions import Compiler, Parameter
from pmc_core.formula.functions import resolve_law
from pmc_core.formula.inputs import header_of, no_column
from pmc_core.formula.law_facts import POSITIVE_LAWS, support
from pmc_core.formula.laws import COUNT_LAWS
from pmc_core.formula.steps import Value
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Node, source_of


@dataclass(frozen=True, eq=False)
class Likelihood:
    """`logs` has the log density of each of its `rows`, which count the table's rows from 0.

    One that is not a single law has no `law`, `label` or `values`.
    """

    logs: Value
    rows: IntArray
    law: str = ""
    arguments: Sequence[Value] = ()
    label: str = ""
    values: FloatArray | None = None


def likelihood_of(
    compiler: Compiler, token: Token, logs: Value, law: str = "", label: str = "", parts: Sequence[Value] = ()
) -> Likelihood:
    """Return the likelihood on its own rows. `parts` are a single law's variable and arguments."""
    logs, *parts = (compiler.on_rows(each, token) for each in (logs, *parts))
    rows = compiler.rows.kept[compiler.rows.places(token)]
    return Likelihood(logs, rows, law, parts[1:], label, parts[0].fixed if parts else None)


@dataclass(frozen=True, eq=False)
class Prior:
    """`arguments` have one column, or one per level. One that is a plain term is not `stated` with ~."""

    parameter: Parameter
    law: str
    arguments: Sequence[Value]
    stated: bool = True


def _refuse_impossible_data(left: Node, law: str, values: FloatArray, rows: IntArray) -> None:
    low, high = support(law)
    bad = ~np.isfinite(values) | (values < low) | (values > high)
    need, cure = "finite numbers", ""
    if law in COUNT_LAWS:
        bad |= values % 1 != 0
        need, cure = (
            "0 or 1" if high == 1 else "whole numbers from 0",
            " Recode it, or choose a law such as normal.",
        )
    elif law in POSITIVE_LAWS or law == "beta":
        if law not in {"half_normal", "half_cauchy", "exponential"}:
            bad |= (values == low) | (values == high)
        need, cure = "numbers between 0 and 1" if high == 1 else "positive numbers", " Choose another law."
    if bad.any():
        row = int(bad.argmax())
        raise left.token.fault(
            f"{law} is for {need}, but {source_of(left)} is {values[row]:g} in data row "
            f"{rows[row] + 1}.{cure}"
        )


def _by_level(compiler: Compiler, parameter: Parameter, argument: Value, node: Node) -> Value:
    """An argument of a prior may vary between the levels, as a group's own predictor does, but not within."""
    if argument.column is None:
        return argument
    if parameter.group is None:
        raise no_column(parameter.token, compiler.columns)
    rows = np.flatnonzero(~np.isnan(parameter.group.values))
    _, firsts, codes = np.unique(parameter.group.values[rows], return_index=True, return_inverse=True)
    for label in sorted(argument.inputs):
        values = compiler.rows.inputs[label].values[rows]
        if not np.array_equal(values, values[firsts][codes], equal_nan=True):
            raise node.token.fault(
                f"this prior counts once per level of {parameter.group.label[1:-1]}, but {label.strip('[]')} "
                "varies within a level. Move it to the line that has the data on its left."
            )
    return compiler.taken(argument, rows[firsts])


def _parameter_on(left: Node, compiler: Compiler) -> Parameter | None:
    name = left.token.text
    if (
        left.kind not in {"name", "index"}
        or name in compiler.definitions
        or header_of(name, compiler.columns)
    ):
        return None
    compiler.compile(left)
    if left.kind == "index" and not compiler.rows.read_by(left):
        if name in compiler.parameters:
            raise left.token.fault(f"a prior is for all the levels at once: write {name}[the column].")
        name = source_of(left)
    return compiler.parameters[name]


def statement(left: Node, right: Node, compiler: Compiler) -> Likelihood | Prior | Value:
    """Return a plain log density if one number stands before the ~."""
    law, parameter = resolve_law(left, right), _parameter_on(left, compiler)
    variable = parameter.value if parameter else compiler.compile(left)
    if parameter is None and variable.fixed is None:
        raise left.token.fault(
            "only data or one parameter can stand before ~. Move the rest into the law, as in "
            "y ~ normal(m, s) or s ~ lognormal(0, 1)."
        )
    arguments = [compiler.compile(part) for part in right.parts]
    if parameter:
        arguments = [
            _by_level(compiler, parameter, *pair) for pair in zip(arguments, right.parts, strict=True)
        ]
        compiler.check_variable(Node("call", right.token, (left, *right.parts)), law, variable)
        return Prior(parameter, law, arguments)
    logs = compiler.emit(law, [variable, *arguments], right.token)
    if variable.column:
        found = likelihood_of(compiler, right.token, logs, law, source_of(left), [variable, *arguments])
        _refuse_impossible_data(left, law, np.asarray(found.values), found.rows)
        return found
    if logs.column:
        raise left.token.fault(
            "this is one number, but its law has a value for every row. Put a column here."
        )
    return logs
