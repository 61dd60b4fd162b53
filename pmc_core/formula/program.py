"""A parsed formula as a flat list of array operations."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, blocks
from pmc_core.errors import PmcError
from pmc_core.formula.functions import OVER_ROWS, resolve
from pmc_core.formula.laws import COUNT_LAWS, LAWS
from pmc_core.formula.operations import STEPWISE, apply
from pmc_core.formula.slips import (
    continuous_count,
    refuse_bare_condition,
    refuse_constant_variable,
    refuse_misused_laws,
)
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import COMPARISONS, Line, Node
from pmc_core.tables.columns import identifiers, numeric_column

MOST_PARAMETERS = 40
CONSTANTS = {"pi": np.pi, "π": np.pi, "e": np.e, "inf": np.inf, "Inf": np.inf, "infinity": np.inf}
_CELLS_PER_BLOCK, _LAW_COST = 1 << 15, 8


@dataclass(frozen=True, eq=False)
class _Value:
    """`fixed` if no parameter affects it; otherwise it is held in `slot`. `column` is set if it has rows.

    `glides_with` names a parameter that moves it continuously, so that it cannot be a count.
    """

    fixed: FloatArray | None = None
    slot: int = -1
    column: Token | None = None
    glides_with: str | None = None


def _glides_with(operation: str, parts: list[_Value]) -> str | None:
    if operation in STEPWISE:
        return None
    passed_on = parts[1:] if operation == "where" else parts
    return next((part.glides_with for part in passed_on if part.glides_with), None)


class Program:
    """A callable log density. Parameters have shape (n, 1) and data columns (rows,), so they broadcast.

    Names in `declared` are parameters even if they spell a constant. `cost` counts operations per point.
    """

    def __init__(self, lines: list[Line], columns: Mapping[str, Any], declared: Collection[str]) -> None:
        self.parameters: dict[str, int] = {}
        self.rows, self.cost = 1, 0
        self._steps: list[tuple[str, list[_Value]]] = []
        self._known: dict[str, _Value] = {}
        self._continuous_counts: list[tuple[Node, str]] = []
        self._columns, self._declared = columns, declared
        total = _Value(np.zeros(()))
        for line in lines:
            if line.name is None:
                refuse_bare_condition(line.value)
            value = self._compile(line.value)
            if line.name is not None:
                if line.name.text in self._known:
                    raise line.name.fault(
                        f"{line.name.text} is in use already. Define it once, above the lines that use it."
                    )
                self._known[line.name.text] = value
            elif value.column is not None:
                raise value.column.fault(
                    f"{value.column.text} has a value for every row of the data. Put this term inside "
                    "sum(...)."
                )
            else:
                total = self._emit("+", [total, value], line.value.token)
        self._check_parameters(total)
        self._result, self._columns = total.slot, {}

    def _check_parameters(self, total: _Value) -> None:
        if total.fixed is not None:
            raise PmcError(
                "The formula has no parameter. Any name that is not a data column is one, as x is in -x^2/2."
            )
        unused = {name.lower(): name for name in self._columns if name not in self._known}
        for name in self.parameters:
            if name.lower() in unused and name not in self._declared:
                raise PmcError(
                    f"The formula has {name}, but the data's column is {unused[name.lower()]}. Match its "
                    "case, or give the parameter another name."
                )
        # Last, since a misspelt column also leaves a parameter where a count belongs.
        if self._continuous_counts:
            raise continuous_count(*self._continuous_counts[0])

    def _compile(self, node: Node) -> _Value:
        token = node.token
        if node.kind == "number":
            if np.isinf(float(token.text)):
                raise token.fault("this number is too large; the limit is about 1e308.")
            return _Value(np.array(float(token.text)))
        if node.kind == "name":
            if token.text not in self._known:
                self._known[token.text] = self._introduce(token)
            value = self._known[token.text]
            return replace(value, column=value.column and token)
        operation = resolve(node) if node.kind == "call" else "^" if node.kind == "power" else node.kind
        parts = [self._compile(part) for part in node.parts]
        if operation in LAWS and parts[0].slot < 0 and not parts[0].column:
            refuse_constant_variable(node.parts[0])
        if operation in COUNT_LAWS and parts[0].glides_with:
            self._continuous_counts.append((node, parts[0].glides_with))
        if node.kind != "chain":
            return self._emit(operation, parts, token)
        refuse_misused_laws(node, [part.column is not None for part in parts])
        signs = list(node.signs)
        if signs[0] in COMPARISONS:  # 0 < x < 1 means both comparisons
            parts, signs = (
                [self._emit(sign, parts[k : k + 2], token) for k, sign in enumerate(signs)],
                ["&"] * (len(signs) - 1),
            )
        value = parts[0]
        for sign, part in zip(signs, parts[1:], strict=True):
            value = self._emit(sign, [value, part], token)
        return value

    def _introduce(self, token: Token) -> _Value:
        name = token.text
        if (header := name if name in self._columns else identifiers([name])[0]) in self._columns:
            values = numeric_column(name, self._columns[header])
            if np.ndim(self._columns[header]) == 0:
                return _Value(values.reshape(()))
            if self.rows not in {1, len(values)}:
                raise token.fault(
                    f"the column {name} has {len(values)} rows, but those before it have {self.rows}."
                )
            self.rows = len(values)
            return _Value(values, column=token)
        if name in CONSTANTS and name not in self._declared:
            return _Value(np.array(CONSTANTS[name]))
        if len(self.parameters) == MOST_PARAMETERS:
            raise token.fault(f"this is one parameter too many; the limit is {MOST_PARAMETERS}.")
        self.parameters[name] = len(self._steps)
        self._steps.append(("", []))
        return _Value(slot=self.parameters[name], glides_with=name)

    def _emit(self, operation: str, parts: list[_Value], token: Token) -> _Value:
        column = next((part.column for part in parts if part.column), None)
        cost = (self.rows if column else 1) * (_LAW_COST if operation in LAWS else 1)
        if operation in OVER_ROWS:
            if column is None:
                raise token.fault(
                    f"{operation} runs over the rows of the data, but names no column. The columns are: "
                    f"{', '.join(list(self._columns)[:20]) or 'none, as there are no data'}."
                )
            column = None
        fixed = [part.fixed for part in parts if part.fixed is not None]
        if len(fixed) < len(parts):
            self._steps.append((operation, parts))
            self.cost += cost
            return _Value(
                slot=len(self._steps) - 1, column=column, glides_with=_glides_with(operation, parts)
            )
        with np.errstate(all="ignore"):
            result = apply(operation, fixed)
        if (
            column is None
            and not (result < np.inf).all()
            and all(np.isfinite(value).all() for value in fixed)
        ):
            raise token.fault("the result here is too large, or is not a number. The limit is about 1e308.")
        return _Value(result, column=column)

    def __call__(self, points: FloatArray) -> FloatArray:
        last_use = {part.slot: index for index, (_, parts) in enumerate(self._steps) for part in parts}
        values = np.empty(len(points))
        for block in blocks(len(points), _CELLS_PER_BLOCK // self.rows):
            slots = {slot: points[block, j, None] for j, slot in enumerate(self.parameters.values())}
            for index, (operation, parts) in enumerate(self._steps):
                if operation:
                    slots[index] = apply(
                        operation, [slots[part.slot] if part.fixed is None else part.fixed for part in parts]
                    )
                for part in parts:
                    if last_use[part.slot] == index:
                        slots.pop(part.slot, None)
            values[block] = slots[self._result][:, 0]
        return values
