"""What a formula reads from a table: numbers, groups, times and lags."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Node
from pmc_core.tables.columns import MOST_ROWS, identifiers, listed_rows, numeric_column
from pmc_core.tables.dates import DAYS_IN, days_since_first, is_date
from pmc_core.tables.numbers import is_missing

READERS = ("lag", *DAYS_IN)
_ANSWERS = {"yes": 1.0, "no": 0.0, "true": 1.0, "false": 0.0}


@dataclass(frozen=True, eq=False)
class Input:
    """kind: number, time, lag or group. `values` are NaN where missing, and a group's index `levels`."""

    label: str
    kind: str
    values: FloatArray
    levels: tuple[str, ...] = ()


def header_of(name: str, columns: Mapping[str, Any]) -> str | None:
    return next((header for header in (name, identifiers([name])[0]) if header in columns), None)


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    spellings = {each.lower(): each for each in names}
    close = difflib.get_close_matches(name[:60].lower(), spellings, 1, cutoff)
    return spellings[close[0]] if close else None


def no_column(token: Token, columns: Mapping[str, Any]) -> PmcError:
    listing = f"The columns are: {', '.join(list(columns)[:20]) or 'none, as there are no data'}."
    close = nearest(token.text, columns)
    return token.fault(f"there is no column {token.text}. {f'Did you mean {close}?' if close else listing}")


def texts_of(column: Any) -> list[str | None]:
    """Each cell as trimmed text, and None where it is missing."""
    import pandas as pd

    if np.ndim(column) != 1 or not 0 < len(column) <= MOST_ROWS:
        raise PmcError(f"this column must be a list of 1 to {MOST_ROWS:,} values.")
    cells = pd.Series(column, dtype=None if hasattr(column, "dtype") else object)
    texts = [
        None if gap else f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
        for cell, gap in zip(cells, cells.isna(), strict=True)
    ]
    return [None if text is None or is_missing(text) else text for text in texts]


def _numbers(token: Token, column: Any) -> FloatArray:
    try:
        return numeric_column(token.text, column, gaps=np.ndim(column) > 0)
    except PmcError as error:
        if "does not hold numbers" not in str(error):
            raise
    name, texts = token.text, texts_of(column)
    words = [text for text in texts if text is not None]
    if all(word.lower() in _ANSWERS for word in words):
        return np.array([_ANSWERS[text.lower()] if text else np.nan for text in texts])
    try:
        return np.array([float(text) if text else np.nan for text in texts])
    except ValueError:
        word = next(word for word in words if not word.lstrip("-").replace(".", "", 1).isdigit())
    cure = f"For a parameter per level, write a[{name}]. Or code it as numbers, such as 0 and 1."
    if is_date(word):
        cure = f"For the time since its first date, write days({name}) or years({name})."
    raise token.fault(f"the column {name} does not hold numbers: it has {word[:30]!r}. {cure}")


def _group(token: Token, column: Any) -> Input:
    texts = texts_of(column)
    levels = sorted({text for text in texts if text is not None})
    try:
        numbers = [float(level) for level in levels]
    except ValueError:
        pass
    else:
        if broken := [level for level, number in zip(levels, numbers, strict=True) if number % 1]:
            raise token.fault(
                f"a group needs words or whole numbers, but {token.text} has {broken[0]}. For a slope, write "
                f"b*{token.text}."
            )
        levels.sort(key=float)
    codes = {level: code for code, level in enumerate(levels)}
    values = np.array([np.nan if text is None else codes[text] for text in texts], dtype=float)
    return Input(f"[{token.text}]", "group", values, tuple(levels))


def _column(node: Node, columns: Mapping[str, Any]) -> Any:
    if node.kind != "name":
        raise node.token.fault("only a column's name can stand here. Apply any function outside.")
    if (header := header_of(node.token.text, columns)) is None:
        raise no_column(node.token, columns)
    return columns[header]


def _lag(call: Node, columns: Mapping[str, Any]) -> Input:
    """lag(y), lag(y, k), or lag(y, k, group) for the kth earlier row of the same group."""
    source, *options = call.parts
    steps = options[0].token.text if options else "1"
    if len(options) > 2 or (options and options[0].kind != "number") or not steps.isdigit() or not int(steps):
        raise call.token.fault("write lag(y), lag(y, 2) or lag(y, 1, group), with a whole number above 0.")
    values = _numbers(source.token, _column(source, columns))
    groups = (
        _group(options[1].token, _column(options[1], columns)).values
        if options[1:]
        else 0 * np.ones(len(values))
    )
    order, lagged, k = (
        np.argsort(groups, kind="stable"),
        np.full(len(values), np.nan),
        min(int(steps), len(values)),
    )
    later, earlier = order[k:], order[: len(order) - k]
    lagged[later] = np.where(groups[later] == groups[earlier], values[earlier], np.nan)
    return Input(f"lag({', '.join(part.token.text for part in call.parts)})", "lag", lagged)


def _time(call: Node, columns: Mapping[str, Any]) -> Input:
    unit, source = call.token.text, call.parts[0]
    if len(call.parts) > 1:
        raise call.token.fault(f"write {unit}(date), which counts from the column's first date.")
    days = days_since_first(source.token.text, texts_of(_column(source, columns)))
    return Input(f"{unit}({source.token.text})", "time", days / DAYS_IN[unit])


def read_input(node: Node, columns: Mapping[str, Any]) -> Input:
    """For a column's name, an index that is one, or a call of one of READERS."""
    try:
        if node.kind == "call":
            return (_lag if node.token.text == "lag" else _time)(node, columns)
        if node.kind == "index":
            return _group(node.parts[0].token, _column(node.parts[0], columns))
        return Input(node.token.text, "number", _numbers(node.token, _column(node, columns)))
    except PmcError as error:
        if str(error)[0].isupper():
            raise
        raise node.token.fault(str(error)) from None


def left_out(rows: list[int], total: int, labels: list[str]) -> str:
    return (
        f"{len(rows):,} of the {total:,} rows {'is' if len(rows) == 1 else 'are'} left out, for lack of "
        f"{' or '.join(labels)}: {listed_rows(rows)}."
    )
