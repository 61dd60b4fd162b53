"""Turns a formula's expressions into steps, and finds its parameters on the way."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.formula.conditions import refuse_misread_condition
from pmc_core.formula.functions import OVER_ROWS, resolve
from pmc_core.formula.inputs import Input, header_of, no_column
from pmc_core.formula.laws import COUNT_LAWS, LAWS
from pmc_core.formula.operations import STEPWISE, apply
from pmc_core.formula.rows import Rows
from pmc_core.formula.slips import refuse_constant_variable, refuse_misused_laws
from pmc_core.formula.steps import Steps, Value
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, folded

MOST_PARAMETERS = 40
CONSTANTS = {"pi": np.pi, "π": np.pi, "e": np.e, "inf": np.inf, "Inf": np.inf, "infinity": np.inf}
_LAW_COST, _LONGEST_CHAIN = 8, 8


@dataclass(frozen=True, eq=False)
class Parameter:
    """One number, or one for each level of a `group`. `value` has a column for each of its `coordinates`."""

    token: Token
    coordinates: IntArray
    value: Value
    group: Input | None = None


def _glides_with(operation: str, parts: Sequence[Value]) -> str | None:
    if operation in STEPWISE:
        return None
    passed_on = parts[1:] if operation == "where" else parts
    return next((part.glides_with for part in passed_on if part.glides_with), None)


class Compiler:
    """Names in `declared` are parameters even if they spell a constant. `cost` is operations per point."""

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
            raise name.fault(f"{name.text} is in use already. Define it once, under a name of its own.")
        self._definition(name)

    def _definition(self, token: Token) -> Value:
        name = token.text
        if name in self._defining:
            raise token.fault(
                f"{name} is in use already, in its own definition. Give the result another name."
            )
        if len(self._defining) > _LONGEST_CHAIN:
            raise token.fault(f"move the definition of {name} above the lines that use it.")
        if name not in self._defined:
            self._defining.append(name)
            self._defined[name] = self.compile(self.definitions[name].value)
            self._defining.pop()
        return replace(self._defined[name], column=self._defined[name].column and token)

    def compile(self, node: Node) -> Value:
        token = node.token
        if node.kind == "number":
            if np.isinf(float(token.text)):
                raise token.fault("this number is too large; the limit is about 1e308.")
            return Value(np.array(float(token.text)))
        if node.kind == "index":
            return self._indexed_value(node)
        if found := self.rows.read_by(node):
            return Value(
                found.values, column=replace(token, text=found.label), inputs=frozenset([found.label])
            )
        if node.kind == "name":
            return self._named(token)
        operation = resolve(node) if node.kind == "call" else "^" if node.kind == "power" else node.kind
        parts = [self.compile(part) for part in node.parts]
        if operation in LAWS:
            self.check_variable(node, operation, parts[0])
        if node.kind != "chain":
            return self.emit(operation, parts, token)
        refuse_misused_laws(node, [part.column is not None for part in parts])
        refuse_misread_condition(node, parts, self._declared)
        value = folded(node.signs, parts, partial(self.emit, token=token))
        if value.column and (excused := self.rows.excused(node)) is not None:
            return self.emit("where", [Value(excused.astype(float)), Value(np.array(0.0)), value], token)
        return value

    def check_variable(self, call: Node, law: str, variable: Value) -> None:
        if variable.slot < 0 and not variable.column:
            refuse_constant_variable(call.parts[0])
        if law in COUNT_LAWS and variable.glides_with:
            named = replace(call, token=replace(call.token, text=law))
            self.continuous_counts.append((named, variable.glides_with))

    def _named(self, token: Token) -> Value:
        name, header = token.text, header_of(token.text, self.columns)
        is_given = header is not None or (name in CONSTANTS and name not in self._declared)
        if name in self.definitions:
            if is_given and name not in self._defined:
                raise self.definitions[name].name.fault(  # type: ignore[union-attr]
                    f"{name} is in use already, as a column or a constant. Give the result another name."
                )
            return self._definition(token)
        if is_given:
            return Value(self.rows.source.constant(token) if header else np.array(CONSTANTS[name]))
        if indexed := self.rows.index_of(name):
            raise token.fault(
                f"{name} has a value per level, so write {name}[{indexed.parts[0].token.text}]."
            )
        return self.parameter(token).value

    def _indexed_value(self, node: Node) -> Value:
        """By a column, for each row's level; or by one level's own name."""
        token, index, group = node.token, node.parts[0].token, self.rows.read_by(node)
        if token.text in self.definitions:
            line = self.definitions[token.text]
            if line.index is None or line.index.text != index.text:
                raise index.fault(f"use {token.text} just as it is written before its = sign.")
            return self._definition(token)
        if header_of(token.text, self.columns):
            raise token.fault(
                f"{token.text} is a column, and needs no index. For an earlier row, write lag({token.text})."
            )
        if not self.rows.index_of(token.text):
            if not index.text.isdigit():
                raise no_column(index, self.columns)
            return self.parameter(replace(token, text=f"{token.text}[{index.text}]")).value
        family = self.parameter(token)
        assert family.group
        if group is None and index.text in family.group.levels:
            return self.taken(family.value, np.array([family.group.levels.index(index.text)]))
        if group is None:
            raise no_column(index, self.columns)
        if group.label != family.group.label:
            raise index.fault(
                f"{token.text} goes by {family.group.label[1:-1]} already, and columns cannot share "
                "levels. For separate effects, give this one another name."
            )
        # A row with no level takes the first, and is left out of any sum.
        by_row = self.taken(family.value, np.nan_to_num(family.group.values).astype(int))
        return replace(
            by_row, column=replace(token, text=token.text + group.label), inputs=frozenset([group.label])
        )

    def parameter(self, token: Token) -> Parameter:
        name = token.text
        if name not in self.parameters:
            group = self.rows.group_of(name)
            names = [f"{name}[{level}]" for level in group.levels] if group else [name]
            if len(self.names) + len(names) > MOST_PARAMETERS:
                raise token.fault(
                    f"{group.label[1:-1]} has {len(names):,} levels, and this method takes at most "
                    f"{MOST_PARAMETERS} parameters in all. Merge some levels, or use an MCMC sampler. "
                    f"For a slope on numbers, write b*{group.label[1:-1]}."
                    if group
                    else f"this is one parameter too many; the limit is {MOST_PARAMETERS}."
                )
            coordinates = len(self.names) + np.arange(len(names))
            self.names += names
            slot = self.steps.add("read", places=coordinates)
            value = Value(slot=slot, glides_with=name, needs=frozenset(coordinates.tolist()))
            self.parameters[name] = Parameter(token, coordinates, value, group)
        return self.parameters[name]

    def taken(self, value: Value, places: IntArray) -> Value:
        """Some of a value's columns, which then no longer count as rows."""
        if value.fixed is not None:
            return Value(value.fixed[places])
        self.cost += len(places)
        slot = self.steps.add("take", [value], places)
        return Value(slot=slot, glides_with=value.glides_with, needs=value.needs)

    def on_rows(self, value: Value, token: Token) -> Value:
        """Return a value on the rows of the likelihood, sum, mean or sd that the token names."""
        places = self.rows.places(token)
        if value.column is None or len(places) == len(self.rows):
            return value
        if value.fixed is not None:
            return replace(value, fixed=value.fixed[places])
        return replace(value, slot=self.steps.add("take", [value], places))

    def emit(self, operation: str, parts: Sequence[Value], token: Token) -> Value:
        column = next((part.column for part in parts if part.column), None)
        cost = (len(self.rows) if column else 1) * (_LAW_COST if operation in LAWS else 1)
        inputs, observed = (
            frozenset[str]().union(*(getattr(p, of) for p in parts)) for of in ("inputs", "observed")
        )
        if operation in LAWS and parts[0].fixed is not None:
            observed |= parts[0].inputs
        if operation in OVER_ROWS:
            if column is None:
                raise token.fault(
                    f"{operation} runs over the rows of the data, but names no column. The columns are: "
                    f"{', '.join(list(self.columns)[:20]) or 'none, as there are no data'}."
                )
            column, inputs, parts = None, frozenset(), [self.on_rows(parts[0], token)]
        about = Value(column=column, inputs=inputs, observed=observed)
        fixed = [part.fixed for part in parts if part.fixed is not None]
        if len(fixed) < len(parts):
            self.cost += cost
            needs = frozenset[int]().union(*(part.needs for part in parts))
            slot = self.steps.add(operation, parts)
            return replace(about, slot=slot, glides_with=_glides_with(operation, parts), needs=needs)
        with np.errstate(all="ignore"):
            result = apply(operation, fixed)
        if column is None and not (result < np.inf).all() and all(np.isfinite(each).all() for each in fixed):
            raise token.fault("the result here is too large, or is not a number. The limit is about 1e308.")
        return replace(about, fixed=result)
