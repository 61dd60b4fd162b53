"""A table's cells as a DataFrame: numbers where a column holds them, and text elsewhere."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell, cell_address
from pmc_core.tables.columns import identifiers, listed_rows
from pmc_core.tables.layout import Layout
from pmc_core.tables.numbers import holds_numbers, is_missing, is_value, narrow, number, only_mark

if TYPE_CHECKING:
    import pandas as pd


def _numbers(layout: Layout, column: int, name: str, mark: str | None) -> FloatArray:
    """With no `mark` known, the delimiter speaks for it: semicolons for a comma, and commas for a point."""
    cells = layout.columns[column]
    values = [number(cell, mark or ("," if layout.delimiter == ";" else ".")) for cell in cells]
    doubtful = None if mark else {";": ".", ",": None}.get(layout.delimiter, ",")
    for line, cell, value in zip(layout.lines, cells, values, strict=True):
        if value is None or value in (np.inf, -np.inf):
            cause = ""
            if mark and number(cell, "," if mark == "." else ".") is not None:
                cause = f" with {mark!r} as the decimal mark"
            culprit = "it" if layout.delimiter else f"cell {cell_address(line, layout.places[column])}"
            raise PmcError(
                f"Line {line}, column {name}: {str(cell)[:40]!r} is not a finite number{cause}. Correct "
                f"{culprit}, write NA, or remove the line."
            )
        if doubtful and isinstance(cell, str) and doubtful in narrow(cell) and not is_missing(cell):
            raise PmcError(
                f"Line {line}, column {name}: {cell!r} is ambiguous, since {doubtful!r} may mark decimals "
                "or thousands. Say which the decimal mark is."
            )
    return np.array(values)


def _text(cell: Cell) -> str | None:
    return f"{cell:.15g}" if isinstance(cell, float) else cell or None


def frame_of(
    layout: Layout, decimal: str | None, notes: list[str], counts: Callable[[Cell], bool] = is_value
) -> "pd.DataFrame":
    """A column is one of numbers if most of its cells pass `counts`."""
    import pandas as pd

    marks = {j: only_mark(cells) for j, cells in enumerate(layout.columns) if holds_numbers(cells, counts)}
    shown = set(marks.values()) - {None}
    common_mark = shown.pop() if len(shown) == 1 else None
    columns: dict[str, Any] = {}
    for j, (header, name) in enumerate(zip(layout.headers, identifiers(layout.headers), strict=True)):
        if j in marks:
            columns[name] = _numbers(layout, j, name, decimal or marks[j] or common_mark)
        else:
            columns[name] = [*map(_text, layout.columns[j])]
        if header and header != name:
            notes.append(f"The column {header[:60]!r} is called {name}.")
        elif not header and any(layout.headers):
            notes.append(f"A column with no name is called {name}.")
        if len(gaps := np.flatnonzero(pd.isna(columns[name]))):
            notes.append(f"The column {name} is missing in {listed_rows(gaps.tolist())}.")
    frame = pd.DataFrame(columns)
    frame.attrs["notes"] = notes
    return frame
