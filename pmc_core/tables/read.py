"""`read_table`: a CSV, TSV or xlsx file as a DataFrame."""

import os
from pathlib import Path
from typing import IO, TYPE_CHECKING

from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.tables.cells import decoded
from pmc_core.tables.delimited import text_layout
from pmc_core.tables.frame import to_frame
from pmc_core.tables.workbook import visible_titles, workbook_layout

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 10_000_000
Source = str | os.PathLike[str] | IO[bytes] | IO[str]


def read_limited(source: Source, max_bytes: int) -> bytes:
    """Return the bytes of a path or an open file, or raise if there are more than `max_bytes`."""
    try:
        if hasattr(source, "read"):
            content = source.read(max_bytes + 1)
        else:
            with Path(source).open("rb") as file:
                content = file.read(max_bytes + 1)
    except (OSError, TypeError, ValueError) as error:
        raise PmcError(
            f"Cannot read {str(source)[:200]}: {getattr(error, 'strerror', None) or error}."
        ) from None
    if len(content) > max_bytes:
        raise PmcError(f"The file is too large: the limit is {max_bytes / 1e6:.0f} MB.")
    return content.encode() if isinstance(content, str) else bytes(content)


def _is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise PmcError("This is an old xls workbook, or one with a password. Save it as xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def sheet_names(source: Source) -> list[str]:
    """Return the titles of the visible worksheets in a path or an open file, or [] for a text file.

    An open file is left where it was, so that `read_table` can read it next.
    """
    file = None if isinstance(source, str | os.PathLike) else source
    start = file.tell() if file and hasattr(file, "seekable") and file.seekable() else None
    content = read_limited(source, MAX_BYTES)
    if file and start is not None:
        file.seek(start)
    return visible_titles(content) if _is_workbook(content) else []


def read_table(
    path: Source, *, decimal: str | None = None, encoding: str | None = None, sheet: str | None = None
) -> "pd.DataFrame":
    """Read a CSV, TSV or xlsx file as a DataFrame that a formula can use.

    The delimiter, the header and the decimal mark are detected. Titles, comments and totals are skipped,
    and headers become identifiers, so that "Height (cm)" is ``Height_cm``.

    Parameters
    ----------
    path : str, path or open file
        The file, of at most 10 MB.
    decimal : {".", ","}, optional
        The decimal mark, for a file that does not show which it uses.
    encoding : str, optional
        A text file's encoding. By default it is Unicode, or failing that Windows-1252.
    sheet : str, optional
        A workbook's sheet. By default it is the first visible one with two rows of numbers.

    Returns
    -------
    pandas.DataFrame
        A column of numbers has floats, with NaN for a missing cell. Any other column has text.
        ``attrs["notes"]`` lists all that was skipped, renamed, missing or unreadable. ``attrs["sheet"]`` is
        the title of the sheet that was read, or None for a text file.

    Raises
    ------
    PmcError
        If the file cannot be read, is too large, or holds no table.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("plants.csv").write_text("Dose;Height (cm)\\n1;10,5\\n2;12,25\\n")
    >>> table = pmc.read_table("plants.csv")
    >>> table["Height_cm"].tolist()
    [10.5, 12.25]
    >>> table.attrs["notes"]
    ["The column 'Height (cm)' is called Height_cm."]
    """
    mark = as_choice(decimal, "decimal mark", (".", ",")) if decimal else None
    content, notes = read_limited(path, MAX_BYTES), list[str]()
    if _is_workbook(content):
        layout, title = workbook_layout(content, sheet, notes)
    else:
        layout, title = text_layout(decoded(content, encoding, notes), notes), None
    table = to_frame(layout, mark, notes)
    table.attrs["sheet"] = title
    return table
