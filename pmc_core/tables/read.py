"""`read_table`: a CSV, TSV or xlsx file as a DataFrame."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell, decoded, text_rows, workbook_rows
from pmc_core.tables.columns import identifiers, listed_rows
from pmc_core.tables.layout import holds_numbers, lay_out
from pmc_core.tables.numbers import is_missing, number, only_mark

if TYPE_CHECKING:
    import pandas as pd

MOST_BYTES = 10_000_000


def read_limited(source: Any, most: int) -> bytes:
    """The bytes of a path or an open file."""
    try:
        if hasattr(source, "read"):
            content = source.read(most + 1)
        else:
            with Path(source).open("rb") as file:
                content = file.read(most + 1)
    except (OSError, TypeError, ValueError) as error:
        raise PmcError(
            f"Cannot read {str(source)[:200]}: {getattr(error, 'strerror', None) or error}."
        ) from None
    if len(content) > most:
        raise PmcError(f"The file is too large: the limit is {most / 1e6:.0f} MB.")
    return content.encode() if isinstance(content, str) else bytes(content)


def _numbers(name: str, cells: list[Cell], lines: list[int], mark: str | None, delimiter: str) -> FloatArray:
    """With no `mark` known, the delimiter speaks for it: semicolons for a comma, and commas for a point."""
    values = [number(cell, mark or ("," if delimiter == ";" else ".")) for cell in cells]
    doubtful = {";": ".", ",": "\0"}.get(delimiter, ",")
    for line, cell, value in zip(lines, cells, values, strict=True):
        if value is None or value in (np.inf, -np.inf):
            cause = (
                f" with {mark!r} as the decimal mark"
                if mark and number(cell, ".,"[mark == "."]) is not None
                else ""
            )
            raise PmcError(
                f"Line {line}, column {name}: {str(cell)[:40]!r} is not a finite number{cause}. Correct it, "
                "write NA, or remove the line."
            )
        if not mark and isinstance(cell, str) and doubtful in cell and not is_missing(cell):
            raise PmcError(
                f"Line {line}, column {name}: {cell!r} is ambiguous, since {doubtful!r} may mark decimals "
                "or thousands. Say which the decimal mark is."
            )
    return np.array(values)


def read_table(
    path: "str | os.PathLike[str] | Any",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> "pd.DataFrame":
    """Numbers become floats, missing cells NaN, and headers names that a formula can use.

    `attrs["notes"]` of the result lists all that was skipped, renamed or missing.
    decimal: "." or ",", for a file that does not show which. encoding: for a code page other than 1252.
    """
    import pandas as pd

    content, notes = read_limited(path, MOST_BYTES), list[str]()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise PmcError("This is an old xls workbook, or one with a password. Save it as xlsx or CSV.")
    rows, delimiter = (
        (workbook_rows(content, sheet, notes), "")
        if content.startswith(b"PK\x03\x04")
        else text_rows(decoded(content, encoding, notes))
    )
    layout = lay_out(rows, notes)
    names, columns = identifiers(layout.headers), dict[str, Any]()
    marks = {
        name: only_mark(cells)
        for name, cells in zip(names, layout.columns, strict=True)
        if holds_numbers(cells)
    }
    shown = set(marks.values()) - {None}
    for header, name, cells in zip(layout.headers, names, layout.columns, strict=True):
        if name in marks:
            mark = (
                as_choice(decimal, "decimal mark", (".", ","))
                if decimal
                else marks[name] or (min(shown, key=str) if len(shown) == 1 else None)
            )
            columns[name] = _numbers(name, cells, layout.lines, mark, delimiter)
        else:
            columns[name] = [
                None if cell == "" else f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells
            ]
        notes += [f"The column {header[:60]!r} is called {name}."] * bool(header and header != name)
        if len(gaps := np.flatnonzero(pd.isna(columns[name]))):
            notes.append(f"The column {name} is missing in {listed_rows(gaps.tolist())}.")
    frame = pd.DataFrame(columns)
    frame.attrs["notes"] = notes
    return frame
