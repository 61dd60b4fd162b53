"""Compile a formula's expressions to array operations, and collect its parameters."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.formula.distributions import DISCRETE, DISTRIBUTIONS
from pmc_core.formula.functions import REDUCTIONS, resolve
from pmc_core.formula.inputs import Input, column_list, header_of, no_column_error
from pmc_core.formula.lint.calls import check_log_density_arithmetic, check_not_constant
from pmc_core.formula.lint.conditions import check_condition
from pmc_core.formula.rows import Rows
from pmc_core.formula.steps import STEPWISE, Steps, Value, apply
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, fold

MAX_PARAMETERS = 40
CONSTANTS = {"pi": np.pi, "π": np.pi, "e": np.e, "inf": np.inf, "Inf": np.inf, "infinity": np.inf}
_DISTRIBUTION_COST, _MAX_DEFINITION_DEPTH = 8, 8


@dataclass(frozen=True, eq=False)
class Parameter:
    """A scalar parameter, or one per level of a `group`. `value` has a column for each coordinate."""

    token: Token
    coordinates: IntArray
    value: Value
    group: Input | None = None


def _continuous_in(operation: str, parts: Sequence[Value]) -> str | None:
    if operation in STEPWISE:
        return None
    operands = parts[1:] if operation == "where" else parts
    return next((part.continuous_in for part in operands if part.continuous_in), None)


class Compiler:
    """Compiles expressions into `steps`, folding constants. `cost` counts the operations per point.

    Names in `declared` are parameters even if they spell a constant.
    """

    def __init__(
        self, lines: list[Line], columns: Mapping[str, Any], declared: Collection[str], rows: Rows
    ) -> None:
        self.rows, self.columns = rows, columns
        self.steps, self.cost = Steps(len(self.rows)), 0
        self.names: list[str] = []
        self.parameters: dict[str, Parameter] = {}
        self.continuous_counts: list[tuple[Node, str]] = []
        self.definitions = {line.name.text: line for line in reversed(lines) if line.name}
        self._declared, self._defined = declared, dict[str, Value]()
        self._defining: list[str] = []

    def define(self, line: Line, name: Token) -> None:
        if self.definitions[name.text] is not line or name.text in self.parameters:
            raise name.error(f"{name.text} is in use already. Define it once, under a name of its own.")
        self._definition(name)

    def _definition(self, token: Token) -> Value:
        name = token.text
        if name in self._defining:
            raise token.error(
                f"{name} is in use already, in its own definition. Give the result another name."
            )
        if len(self._defining) > _MAX_DEFINITION_DEPTH:
            raise token.error(f"move the definition of {name} above the lines that use it.")
        if name not in self._defined:
            self._defining.append(name)
            self._defined[name] = self.compile(self.definitions[name].value)
            self._defining.pop()
        return replace(self._defined[name], column=self._defined[name].column and token)

    def compile(self, node: Node) -> Value:
        token = node.token
        if node.kind == "number":
            if np.isinf(float(token.text)):
                raise token.error("this number is too large; the limit is about 1e308.")
            return Value(np.array(float(token.text)))
        if node.kind == "index":
            return self._indexed_value(node)
        if found := self.rows.read_by(node):
            column = replace(token, text=found.label)
            return Value(found.values, column=column, inputs=frozenset([found.label]))
        if node.kind == "name":
            return self._named(token)
        operation = resolve(node) if node.kind == "call" else "^" if node.kind == "power" else node.kind
        parts = [self.compile(part) for part in node.parts]
        if operation in DISTRIBUTIONS:
            self.check_variable(node, operation, parts[0])
        if node.kind != "chain":
            return self.emit(operation, parts, token)
        check_log_density_arithmetic(node, [part.column is not None for part in parts])
        check_condition(node, parts, self._declared)
        value = fold(node.operators, parts, partial(self.emit, token=token))
        if value.column and (zeroed := self.rows.zeroed(node)) is not None:
            return self.emit("where", [Value(zeroed.astype(float)), Value(np.array(0.0)), value], token)
        return value

    def check_variable(self, call: Node, distribution: str, variable: Value) -> None:
        if variable.slot < 0 and not variable.column:
            check_not_constant(call.parts[0])
        if distribution in DISCRETE and variable.continuous_in:
            named = replace(call, token=replace(call.token, text=distribution))
            self.continuous_counts.append((named, variable.continuous_in))

    def _named(self, token: Token) -> Value:
        name, header = token.text, header_of(token.text, self.columns)
        is_given = header is not None or (name in CONSTANTS and name not in self._declared)
        if name in self.definitions:
            if is_given and name not in self._defined:
                raise self.definitions[name].name.error(  # type: ignore[union-attr]
                    f"{name} is in use already, as a column or a constant. Give the result another name."
                )
            return self._definition(token)
        if is_given:
            return Value(self.rows.source.constant(token) if header else np.array(CONSTANTS[name]))
        if indexed := self.rows.index_of(name):
            raise token.error(
                f"{name} has a value per level, so write {name}[{indexed.parts[0].token.text}]."
            )
        return self.parameter(token).value

    def _indexed_value(self, node: Node) -> Value:
        """Compile a[g], which is each row's entry if g is a column, and one entry if g is a level."""
        token, index, group = node.token, node.parts[0].token, self.rows.read_by(node)
        if token.text in self.definitions:
            line = self.definitions[token.text]
            if line.index is None or line.index.text != index.text:
                raise index.error(f"use {token.text} just as it is written before its = sign.")
            return self._definition(token)
        if header_of(token.text, self.columns):
            raise token.error(
                f"{token.text} is a column, and needs no index. For an earlier row, write lag({token.text})."
            )
        if not self.rows.index_of(token.text):
            if not index.text.isdigit():
                raise no_column_error(index, self.columns)
            return self.parameter(replace(token, text=f"{token.text}[{index.text}]")).value
        parameter = self.parameter(token)
        assert parameter.group
        if group is None and index.text in parameter.group.levels:
            return self.take(parameter.value, np.array([parameter.group.levels.index(index.text)]))
        if group is None:
            raise no_column_error(index, self.columns)
        if group.label != parameter.group.label:
            raise index.error(
                f"{token.text} goes by {parameter.group.label[1:-1]} already, and columns cannot share "
                "levels. For separate effects, give this one another name."
            )
        # A row with no level takes the first, and is left out of any sum.
        by_row = self.take(parameter.value, np.nan_to_num(parameter.group.values).astype(int))
        column = replace(token, text=token.text + group.label)
        return replace(by_row, column=column, inputs=frozenset([group.label]))

    def parameter(self, token: Token) -> Parameter:
        name = token.text
        if name not in self.parameters:
            group = self.rows.group_of(name)
            names = [f"{name}[{level}]" for level in group.levels] if group else [name]
            if len(self.names) + len(names) > MAX_PARAMETERS:
                raise token.error(
                    f"{group.label[1:-1]} has {len(names):,} levels, and this method takes at most "
                    f"{MAX_PARAMETERS} parameters in all. Merge some levels, or use an MCMC sampler. "
                    f"For a slope on numbers, write b*{group.label[1:-1]}."
                    if group
                    else f"this is one parameter too many; the limit is {MAX_PARAMETERS}."
                )
            coordinates = len(self.names) + np.arange(len(names))
            self.names += names
            slot = self.steps.add("read", indices=coordinates)
            value = Value(slot=slot, continuous_in=name, depends_on=frozenset(coordinates.tolist()))
            self.parameters[name] = Parameter(token, coordinates, value, group)
        return self.parameters[name]

    def take(self, value: Value, indices: IntArray) -> Value:
        """Return some of a value's columns. The result no longer counts as having one per row of data."""
        if value.fixed is not None:
            return Value(value.fixed[indices])
        self.cost += len(indices)
        slot = self.steps.add("take", [value], indices)
        return Value(slot=slot, continuous_in=value.continuous_in, depends_on=value.depends_on)

    def on_rows(self, value: Value, token: Token) -> Value:
        """Return a value on the rows of the likelihood, sum, mean or sd that the token names."""
        indices = self.rows.indices(token)
        if value.column is None or len(indices) == len(self.rows):
            return value
        if value.fixed is not None:
            return replace(value, fixed=value.fixed[indices])
        return replace(value, slot=self.steps.add("take", [value], indices))

    def emit(self, operation: str, parts: Sequence[Value], token: Token) -> Value:
        """Return an operation's result, computed now if its parts are constant, or else as a new step."""
        column = next((part.column for part in parts if part.column), None)
        cost = (len(self.rows) if column else 1) * (_DISTRIBUTION_COST if operation in DISTRIBUTIONS else 1)
        inputs = frozenset(label for part in parts for label in part.inputs)
        observed = frozenset(label for part in parts for label in part.observed)
        if operation in DISTRIBUTIONS and parts[0].fixed is not None:
            observed |= parts[0].inputs
        if operation in REDUCTIONS:
            if column is None:
                raise token.error(
                    f"{operation} runs over the rows of the data, but names no column. The columns are: "
                    f"{column_list(self.columns)}."
                )
            column, inputs, parts = None, frozenset(), [self.on_rows(parts[0], token)]
        base = Value(column=column, inputs=inputs, observed=observed)
        fixed = [part.fixed for part in parts if part.fixed is not None]
        if len(fixed) < len(parts):
            self.cost += cost
            depends_on = frozenset[int]().union(*(part.depends_on for part in parts))
            slot, continuous_in = self.steps.add(operation, parts), _continuous_in(operation, parts)
            return replace(base, slot=slot, continuous_in=continuous_in, depends_on=depends_on)
        with np.errstate(all="ignore"):
            result = apply(operation, fixed)
        if column is None and not (result < np.inf).all() and all(np.isfinite(each).all() for each in fixed):
            raise token.error("the result here is too large, or is not a number. The limit is about 1e308.")
        return replace(base, fixed=result)
