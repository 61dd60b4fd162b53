"""Infer what a column's cells are: missing values, numbers, dates or labels.

This is decided here alone, so that a file, a DataFrame and a dict give a model the same data.
"""

import math
from collections import Counter, defaultdict
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell
from pmc_core.tables.columns import MAX_ROWS, listed_rows
from pmc_core.tables.dates import is_date
from pmc_core.tables.numbers import (
    UNCALCULATED,
    UNCALCULATED_HINT,
    detect_decimal_mark,
    is_error,
    is_missing,
    is_mostly_numeric,
    is_value,
    number,
    to_ascii,
)

# This follows a number that cannot be read without a guess, so that no later step can make that guess.
AMBIGUOUS_MARK = " (decimal mark?)"
_BOOLEANS = {"yes": 1.0, "no": 0.0, "true": 1.0, "false": 0.0}
# Among numbers or dates these mean a missing value. Among labels they are a dose, an element or a genotype.
_MISSING_OR_LABEL = {"None", "none", "NONE", "Na", "Nan", "null", "Null"}
# pandas and numpy choose finer units by themselves, so a count of those is not what the user meant.
_CHOSEN_TIME_UNITS = {"Y", "M", "W", "D", "h", "m"}


def _as_array(name: str, column: Any) -> Any:
    """Return an array of numbers where the column is plainly one, and otherwise a sequence of its cells."""
    import pandas as pd

    try:
        array = np.asarray(column)
    except ValueError:
        array = np.empty((0, 0))
    if array.ndim != 1 or not 0 < len(array) <= MAX_ROWS:
        raise PmcError(
            f"The column {name} must be a list of 1 to {MAX_ROWS:,} values, but has shape {array.shape}."
        )
    if np.ma.isMaskedArray(column):
        return np.where(np.ma.getmaskarray(column), np.nan, array.astype(object))
    if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] in _CHOSEN_TIME_UNITS:
        return np.where(np.isnat(array), np.nan, array.astype(float))
    if array.dtype.kind in "biuf":
        return array
    return pd.Series(array) if array.dtype.kind in "mM" else np.asarray(column, dtype=object)


def _cell(value: Any) -> Cell:
    """Return a value that is not missing as a file would give it. An integer keeps all its digits."""
    if isinstance(value, str):
        return str(value).strip()
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        return float(str(value) if isinstance(value, np.float32 | np.float16) else value)
    return str(value).strip()


def _text(cell: Cell) -> str:
    return f"{cell + 0:.15g}" if isinstance(cell, float) else cell


def _is_meant_as_number(cell: Cell) -> bool:
    return is_value(cell) or str(cell).endswith(AMBIGUOUS_MARK)


class Column:
    """One column of a table. A cell that is not a number is an error only when `numbers` is called.

    `mark` is the decimal mark, if it is known from outside the column. `delimiter` is a text file's own.
    """

    def __init__(self, name: str, cells: Any, mark: str | None = None, delimiter: str = "") -> None:
        self.name, self._mark, self._delimiter = name, mark, delimiter
        self._source = _as_array(name, cells)
        self._is_numeric = self._source.dtype.kind in "biuf"

    def __len__(self) -> int:
        return len(self._source)

    @cached_property
    def cells(self) -> list[Cell]:
        """The cells as they were written, with "" for an empty one."""
        import pandas as pd

        gaps = pd.isna(self._source)
        return ["" if gap else _cell(value) for value, gap in zip(self._source, gaps, strict=True)]

    @cached_property
    def kind(self) -> str:
        """What most of the filled cells are: "numbers", "dates" or "labels"."""
        if self._is_numeric or is_mostly_numeric(self.cells, _is_meant_as_number):
            return "numbers"
        return "dates" if is_mostly_numeric(self.cells, lambda cell: is_date(str(cell))) else "labels"

    @cached_property
    def _parsed(self) -> dict[Cell, float | str]:
        """Each distinct cell as a number, as NaN if it is missing, or else as the text to show for it."""
        distinct = list(dict.fromkeys(self.cells))
        if all(is_missing(cell) or str(cell).lower() in _BOOLEANS for cell in distinct):
            return {cell: _BOOLEANS.get(str(cell).lower(), math.nan) for cell in distinct}
        mark = self._mark or detect_decimal_mark(distinct)
        # With no mark known, the delimiter suggests it: semicolons for a comma, and commas for a point.
        ambiguous_mark = None if mark else {";": ".", ",": None}.get(self._delimiter, ",")
        mark = mark or ("," if self._delimiter == ";" else ".")

        def parse(cell: Cell) -> float | str:
            value = number(cell, mark)
            if value is None:
                has_other_mark = number(cell, "," if mark == "." else ".") is not None
                return _text(cell) + AMBIGUOUS_MARK * has_other_mark
            if math.isinf(value):
                return _text(cell)
            is_ambiguous = ambiguous_mark and isinstance(cell, str) and ambiguous_mark in to_ascii(cell)
            return _text(cell) + AMBIGUOUS_MARK if is_ambiguous and not math.isnan(value) else value

        return {cell: parse(cell) for cell in distinct}

    @cached_property
    def non_numbers(self) -> list[int]:
        """The rows, from 0, whose cell is neither missing nor a finite number."""
        if self._is_numeric:
            return np.flatnonzero(np.isinf(self._source)).tolist()
        return [row for row, cell in enumerate(self.cells) if isinstance(self._parsed[cell], str)]

    def _missing_cells(self) -> set[Cell]:
        distinct = set(self.cells)
        if not (missing := {cell for cell in distinct if is_missing(cell)}):
            return missing
        if self.kind == "dates" or (self.kind == "numbers" and not self.non_numbers):
            return missing
        # Beside + and ++, a dash is the result of a test.
        has_plus = any(isinstance(cell, str) and "+" in cell and not cell.strip("+-/") for cell in distinct)
        return missing - _MISSING_OR_LABEL - ({"-", "--", "–"} if has_plus else set())

    @cached_property
    def texts(self) -> list[str | None]:
        """Each cell as text that means the same in any table, and None where it is missing."""
        missing = self._missing_cells()

        def portable(cell: Cell) -> str:
            if self.kind != "numbers" or not isinstance(cell, str) or is_missing(cell):
                return _text(cell)
            value = self._parsed[cell]
            return cell if value == number(cell, ".") and "," not in cell else _text(value)

        texts = {cell: None if cell in missing else portable(cell) for cell in set(self.cells)}
        return [texts[cell] for cell in self.cells]

    @cached_property
    def labels(self) -> list[str | None]:
        """The texts with single spaces, as the levels of a group are named."""
        return [text and " ".join(text.split()) for text in self.texts]

    def levels(self) -> list[str]:
        """Return the distinct labels: numbers by their value, after any words."""
        labels = {label for label in self.labels if label is not None}
        if errors := [label for label in labels if is_error(label) and label.strip("#")]:
            raise self._error(min(map(self.labels.index, errors)))
        values = {label: number(label, ".") if self.kind == "numbers" else None for label in labels}
        ranks = {label: -math.inf if v is None or math.isnan(v) else v for label, v in values.items()}
        return sorted(labels, key=lambda label: (ranks[label], label))

    def numbers(self, gaps: bool = True) -> FloatArray:
        """Return a copy as floats, with yes and no as 1 and 0. A missing cell is NaN if `gaps` allows it."""
        if self.non_numbers:
            raise self._error(self.non_numbers[0])
        parsed = self._source if self._is_numeric else [self._parsed[cell] for cell in self.cells]
        values = np.array(parsed, dtype=float)
        if not gaps and len(missing := np.flatnonzero(np.isnan(values))):
            raise PmcError(
                f"The column {self.name} is missing in {listed_rows(missing.tolist())}. Fill those cells in, "
                "or remove their rows."
            )
        return values

    def error_in(self, row: int, address: str = "this cell") -> str:
        """Say why a row's cell is not a number, and how to correct it. `address` names the cell."""
        text = self.texts[row] or ""
        if text == UNCALCULATED:
            return f"the formula in {address} {UNCALCULATED_HINT}"
        if text.endswith(AMBIGUOUS_MARK):
            return (
                f"{text.removesuffix(AMBIGUOUS_MARK)[:40]!r} is ambiguous, since a point or a comma may mark "
                "decimals or thousands. Use one decimal mark throughout, and say which it is."
            )
        return f"{text[:40]!r} is not a finite number. Correct {address}, write NA, or remove the row."

    def _error(self, row: int) -> PmcError:
        name, text = self.name, self.texts[row] or ""
        if self.kind == "numbers" or is_error(text):
            rest = self.non_numbers[1:] if self.kind == "numbers" else []
            others = f" There is no number in {listed_rows(rest)} either." if rest else ""
            return PmcError(f"In data row {row + 1} of the column {name}, {self.error_in(row)}{others}")
        hint = f"For a parameter per level, write a[{name}]. Or code it as numbers, such as 0 and 1."
        if self.kind == "dates":
            hint = f"For the time since its first date, write days({name}) or years({name})."
        elif self._source.dtype.kind == "m":
            hint = "Give these durations as numbers, in a unit of your choice."
        return PmcError(
            f"The column {name} does not hold numbers: it has {text[:30]!r} in data row {row + 1}. {hint}"
        )

    @cached_property
    def fits_floats(self) -> bool:
        """Whether the column is all numbers, and has no long identifiers that floats would merge."""
        if self.kind != "numbers" or self.non_numbers:
            return False
        long = {cell for cell in self.cells if isinstance(cell, str) and len(cell) > 15 and cell.isdecimal()}
        return len({_text(float(cell)) for cell in long}) == len(long)

    def merged_codes(self) -> list[str]:
        """Return spellings of one number, such as 1.1 and 1.10, in a column that repeats as codes do."""
        counts = Counter(cell for cell in self.cells if isinstance(cell, str) and not is_missing(cell))
        spellings = defaultdict[float | str, list[str]](list)
        for cell in counts if 2 * len(counts) <= counts.total() else ():
            spellings[self._parsed[cell]] += [cell] * cell.replace(".", "").isdecimal()
        return next((each for each in spellings.values() if len(each) > 1), [])

    def ambiguous_missing_words(self) -> list[str]:
        """Return the words that were read as missing values, but that can also name a level."""
        if self._is_numeric:
            return []
        words = _MISSING_OR_LABEL if self.kind == "numbers" else {"NA", "na", "NULL"}
        return sorted(str(cell) for cell in self._missing_cells() if cell in words)
