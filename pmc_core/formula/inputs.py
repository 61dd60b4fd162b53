"""What a formula reads from a table: numbers, groups, times and lags."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, roots
from pmc_core.tables.column_types import Column
from pmc_core.tables.columns import identifiers
from pmc_core.tables.dates import DAYS_IN, read_dates

COLUMN_FUNCTIONS = ("lag", *DAYS_IN)
# Up to this many rows, fractions that all differ can still be the doses of a small trial.
_MAX_UNREPEATED_LEVELS = 5


@dataclass(frozen=True, eq=False)
class Input:
    """A column as a formula reads it. `kind` is number, time, lag or group.

    `values` are NaN where missing. For a group they are indices into `levels`.
    """

    label: str
    kind: str
    values: FloatArray
    levels: tuple[str, ...] = ()

    def padded(self, total: int) -> "Input":
        return replace(self, values=np.append(self.values, np.full(total - len(self.values), np.nan)))

    def on_rows(self, rows: IntArray) -> "Input":
        """Return the input for these rows alone. A group keeps only the levels that they have."""
        values = self.values[rows]
        if self.kind != "group":
            return replace(self, values=values)
        present = np.unique(values[~np.isnan(values)])
        codes = np.where(np.isnan(values), np.nan, np.searchsorted(present, values))
        return replace(self, values=codes, levels=tuple(self.levels[int(code)] for code in present))


def header_of(name: str, columns: Mapping[str, Any]) -> str | None:
    return next((header for header in (name, identifiers([name])[0]) if header in columns), None)


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    spellings = {each.lower(): each for each in names}
    close = difflib.get_close_matches(name[:60].lower(), spellings, 1, cutoff)
    return spellings[close[0]] if close else None


def column_list(columns: Mapping[str, Any]) -> str:
    return ", ".join(list(columns)[:20]) or "none, as there are no data"


def no_column_error(token: Token, columns: Mapping[str, Any]) -> PmcError:
    close = nearest(token.text, columns)
    hint = f"Did you mean {close}?" if close else f"The columns are: {column_list(columns)}."
    return token.error(f"there is no column {token.text}. {hint}")


@contextmanager
def _located_at(*tokens: Token) -> Iterator[None]:
    """Give a column's error the place in the formula where that column is named."""
    try:
        yield
    except PmcError as error:
        message = str(error)
        token = next((each for each in tokens if f"column {each.text}" in message), tokens[0])
        raise token.error(message[0].lower() + message[1:]) from None


def _input_key(node: Node) -> str:
    """Return a key that is the same for nodes that read the same input."""
    inside = ",".join(part.token.text for part in node.parts)
    return f"[{inside}]" if node.kind == "index" else f"{node.token.text}({inside})"


def _is_scalar(column: Any) -> bool:
    return isinstance(column, str) or not hasattr(column, "__len__") or getattr(column, "ndim", 1) == 0


class Inputs:
    """The inputs that the lines read from the table, by label. Other columns are never looked at.

    Each input has `total` rows, with NaN past the end of a short column. `lengths` has their own lengths.
    """

    def __init__(self, lines: list[Line], columns: Mapping[str, Any]) -> None:
        self._table, self._columns = columns, dict[str, Column]()
        defined = {line.name.text for line in lines if line.name}
        nodes = [node for top in roots(lines) for node in self._input_nodes(top, defined)]
        self.notes: list[str] = []
        self._days = self._read_days([node for node in nodes if node.kind == "call"])
        self._labels: dict[str, str] = {}
        self.tokens: dict[str, Token] = {}
        found: dict[str, Input] = {}
        for node in nodes:
            if _input_key(node) not in self._labels:
                each = self._read(node)
                self._labels[_input_key(node)], found[each.label] = each.label, each
                self.tokens[each.label] = node.token
        self.lengths = {label: len(each.values) for label, each in found.items()}
        self.total = max(self.lengths.values(), default=0)
        self.by_label = {label: each.padded(self.total) for label, each in found.items()}

    def label_of(self, node: Node) -> str | None:
        """Return the label of the input that the node reads, if it reads one."""
        return self._labels.get(_input_key(node))

    def constant(self, token: Token) -> FloatArray | None:
        """Return the value of a name for which the data give one number in place of a column."""
        header = header_of(token.text, self._table)
        if header is None or not _is_scalar(self._table[header]):
            return None
        with _located_at(token):
            return Column(token.text, [self._table[header]]).numbers(gaps=False).reshape(())

    def _input_nodes(self, node: Node, defined: Collection[str]) -> Iterator[Node]:
        def is_column(part: Node) -> bool:
            if part.kind != "name" or part.token.text in defined:
                return False
            header = header_of(part.token.text, self._table)
            return header is not None and not _is_scalar(self._table[header])

        if node.kind == "index":
            yield from [node] if is_column(node.parts[0]) else []
        elif is_column(node) or (node.kind == "call" and node.token.text in COLUMN_FUNCTIONS):
            yield node
        else:
            for part in node.parts:
                yield from self._input_nodes(part, defined)

    def _column(self, node: Node) -> Column:
        name = node.token.text
        if node.kind != "name":
            raise node.token.error("only a column's name can stand here. Apply any function outside.")
        if (header := header_of(name, self._table)) is None:
            raise no_column_error(node.token, self._table)
        if name not in self._columns:
            with _located_at(node.token):
                self._columns[name] = Column(name, self._table[header])
        return self._columns[name]

    def _read(self, node: Node) -> Input:
        if node.kind == "index":
            return self._group(node.parts[0])
        if node.kind == "name":
            return Input(node.token.text, "number", self._numbers(node))
        if (unit := node.token.text) == "lag":
            return self._lag(node)
        name = node.parts[0].token.text
        return Input(f"{unit}({name})", "time", self._days[name] / DAYS_IN[unit])

    def _numbers(self, node: Node) -> FloatArray:
        column = self._column(node)
        with _located_at(node.token):
            return column.numbers()

    def _group(self, node: Node) -> Input:
        column, name = self._column(node), node.token.text
        with _located_at(node.token):
            levels = column.levels()
        is_unrepeated = len(column) - column.labels.count(None) == len(levels) > _MAX_UNREPEATED_LEVELS
        if is_unrepeated and column.kind == "numbers" and not column.non_numbers:
            values = column.numbers()
            if np.mean(values[~np.isnan(values)] % 1 != 0) > 0.5:
                raise node.token.error(
                    f"every row has its own value of {name}, as a measurement does. A group needs words, "
                    f"whole numbers, or values that repeat. For a slope, write b*{name}."
                )
        codes = {level: float(code) for code, level in enumerate(levels)}
        values = np.array([np.nan if label is None else codes[label] for label in column.labels])
        return Input(f"[{name}]", "group", values, tuple(levels))

    def _lag(self, call: Node) -> Input:
        """Read lag(y), lag(y, k), or lag(y, k, group) for the kth earlier row of the same group."""
        source, *options = call.parts
        steps = options[0].token.text if options else "1"
        is_count = (not options or options[0].kind == "number") and steps.isdigit() and int(steps) > 0
        if len(options) > 2 or not is_count:
            raise call.token.error(
                "write lag(y), lag(y, 2) or lag(y, 1, group), with a whole number above 0."
            )
        values = self._numbers(source)
        groups = self._group(options[1]).values if options[1:] else np.zeros(len(values))
        if len(groups) != len(values):
            raise call.token.error(f"these two columns have {len(values)} and {len(groups)} rows.")
        order, k = np.argsort(groups, kind="stable"), min(int(steps), len(values))
        later, earlier, lagged = order[k:], order[: len(order) - k], np.full(len(values), np.nan)
        lagged[later] = np.where(groups[later] == groups[earlier], values[earlier], np.nan)
        return Input(f"lag({', '.join(part.token.text for part in call.parts)})", "lag", lagged)

    def _read_days(self, calls: list[Node]) -> dict[str, FloatArray]:
        """Return the days of every column of dates that the calls name, all counted from one origin."""
        sources: dict[str, Node] = {}
        for call in calls:
            if call.token.text in DAYS_IN:
                if len(call.parts) > 1:
                    raise call.token.error(
                        f"write {call.token.text}(date), which counts from the first date. For the time "
                        f"between two, write {call.token.text}(end) - {call.token.text}(start)."
                    )
                self._column(call.parts[0])
                sources.setdefault(call.parts[0].token.text, call)
        if not sources:
            return {}
        with _located_at(*(replace(call.token, text=name) for name, call in sources.items())):
            dates = read_dates({name: self._columns[name].labels for name in sources})
        self.notes += dates.notes
        if len(sources) > 1:
            self.notes.append(
                f"Time in {' and '.join(sources)} counts from their first date, {dates.origin}."
            )
        return dates.days
