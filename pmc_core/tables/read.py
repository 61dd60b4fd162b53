"""`read_table`: a CSV, TSV or xlsx file as a DataFrame."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.tables.cells import decoded
from pmc_core.tables.delimited import text_layout
from pmc_core.tables.frame import frame_of
from pmc_core.tables.workbook import visible_titles, workbook_layout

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


def _is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise PmcError("This is an old xls workbook, or one with a password. Save it as xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def sheet_names(source: Any) -> list[str]:
    """Return the titles of the visible worksheets in a path or an open file, or [] for a text file.

    An open file is left where it was, so that `read_table` can read it next.
    """
    start = source.tell() if hasattr(source, "seekable") and source.seekable() else None
    content = read_limited(source, MOST_BYTES)
    if start is not None:
        source.seek(start)
    return visible_titles(content) if _is_workbook(content) else []


def read_table(
    path: "str | os.PathLike[str] | Any",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> "pd.DataFrame":
    """Numbers become floats, missing cells NaN, and headers names that a formula can use.

    A column with any other cell is text. `attrs["notes"]` of the result names such a cell among numbers or
    dates, and lists all that was skipped, renamed or missing.
    `attrs["sheet"]` is the title of the sheet that was read, or None for a text file.
    decimal: "." or ",", for a file that does not show which. encoding: for a code page other than 1252.
    """
    mark = as_choice(decimal, "decimal mark", (".", ",")) if decimal else None
    content, notes = read_limited(path, MOST_BYTES), list[str]()
    if _is_workbook(content):
        layout, title = workbook_layout(content, sheet, notes)
    else:
        layout, title = text_layout(decoded(content, encoding, notes), notes), None
    table = frame_of(layout, mark, notes)
    table.attrs["sheet"] = title
    return table
