"""Convert a table's cells to a DataFrame, with notes on what a model may not be able to use."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pmc_core.errors import PmcError
from pmc_core.tables.cells import cell_address
from pmc_core.tables.column_types import Column
from pmc_core.tables.columns import identifiers, listed_rows
from pmc_core.tables.dates import read_dates
from pmc_core.tables.layout import Layout
from pmc_core.tables.numbers import detect_decimal_mark, is_mostly_numeric
from pmc_core.text import listed

if TYPE_CHECKING:
    import pandas as pd


def _non_numbers(column: Column, layout: Layout, position: int) -> str:
    first, *others = column.non_numbers
    line = layout.lines[first]
    address = "this cell" if layout.delimiter else f"cell {cell_address(line, position)}"
    more = f" There is no number on {listed('line', (layout.lines[row] for row in others))} either."
    return f"Line {line}, column {column.name}: {column.error_in(first, address)}{more if others else ''}"


def _notes_on_dates(column: Column) -> list[str]:
    try:
        return read_dates({column.name: column.labels}).notes
    except PmcError as error:
        return [str(error)]


def _note_on_missing(column: Column, missing: list[int]) -> str:
    note = f"The column {column.name} is missing in {listed_rows(missing)}."
    if words := column.ambiguous_missing_words():
        note += f" There {words[0]} was read as missing. If it names a level, give that level another name."
    return note


def to_frame(
    layout: Layout, decimal: str | None, notes: list[str], is_lenient: bool = False
) -> "pd.DataFrame":
    """Return floats for a column whose filled cells are all numbers, and text for any other.

    A word among numbers is noted. Unless `is_lenient`, it is refused if no column of numbers is left.
    """
    import pandas as pd

    marks = [detect_decimal_mark(cells) if is_mostly_numeric(cells) else None for cells in layout.columns]
    shown = set(marks) - {None}
    common_mark = shown.pop() if len(shown) == 1 else None
    columns: dict[str, Any] = {}
    errors, on_dates, read = list[str](), list[str](), list[Column]()
    for j, (header, name) in enumerate(zip(layout.headers, identifiers(layout.headers), strict=True)):
        cells = np.array(layout.columns[j], dtype=object)
        column = Column(name, cells, decimal or marks[j] or common_mark, layout.delimiter)
        columns[name] = column.numbers() if column.fits_floats else column.texts
        read.append(column)
        if column.kind == "numbers" and column.non_numbers:
            errors.append(_non_numbers(column, layout, layout.positions[j]))
        elif column.kind == "dates":
            on_dates += _notes_on_dates(column)
        elif column.fits_floats and (codes := column.merged_codes()):
            notes.append(
                f"In the column {name}, {' and '.join(codes[:4])} are one number. If they name different "
                "groups, put a letter before each."
            )
        if header and header != name:
            notes.append(f"The column {header[:60]!r} is called {name}.")
        elif not header and any(layout.headers):
            notes.append(f"A column with no name is called {name}.")
        if len(missing := np.flatnonzero(pd.isna(columns[name]))):
            notes.append(_note_on_missing(column, missing.tolist()))
    if errors and not is_lenient and all(column.non_numbers for column in read):
        raise PmcError(errors[0])
    errors = [f"{error} As it stands, a model can use this column only for groups." for error in errors]
    frame = pd.DataFrame(columns)
    # A preview shows only the first few notes.
    frame.attrs["notes"] = errors + on_dates + notes
    return frame
