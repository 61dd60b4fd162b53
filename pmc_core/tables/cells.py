"""Decode a file's text, and hold its cells as a grid within the size limits."""

import codecs
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pmc_core.errors import PmcError
from pmc_core.tables.columns import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

# A workbook's numbers stay numbers, so that no convention is guessed for them.
Cell = str | float
# A row's line number in the file, from 1, and its cells.
Row = tuple[int, list[Cell]]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_SPARE_ROWS = 100
# Heuristics look at this many rows.
SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Grid:
    """A file's rows that are not blank. A workbook has no `delimiter`.

    `comments` are the lines that start with # and are not rows, split without their #. `quoted` has the lines
    whose first cell is in quotation marks, and `wrapped` those that continue a quoted cell.
    """

    rows: list[Row]
    delimiter: str = ""
    comments: list[Row] = field(default_factory=list)
    quoted: set[int] = field(default_factory=set)
    wrapped: set[int] = field(default_factory=set)


def decoded(content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    nuls = [content[k:400:2].count(0) for k in (0, 1)]
    if not encoding and max(nuls) > min(len(content), 400) / 5:
        encoding = "utf-16-be" if nuls[0] > nuls[1] else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise PmcError(
                f"The file is not text in the encoding {encoding} ({str(error)[:80]}). Save it as CSV UTF-8."
            ) from None
        text = content.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. If a name looks wrong, save it as CSV "
            "UTF-8."
        )
    if re.search(r"[\x00-\x08]", text):
        raise PmcError("The file is neither text nor an xlsx workbook. Save it as CSV or xlsx.")
    return re.sub(r"\r{1,3}\n|\r", "\n", text.translate(INVISIBLE))


def count_filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count("")


def padded(cells: Sequence[Cell], width: int) -> list[Cell]:
    return [*cells, *[""] * (width - len(cells))]


def trimmed(raw: Iterable[Cell]) -> list[Cell]:
    """Return the cells stripped of spaces, without the empty ones at the end."""
    cells = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def bounded_rows(rows: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """Return the trimmed rows that are not blank, or raise as soon as they pass the size limits."""
    kept, count = [], 0
    for line, raw in rows:
        if cells := trimmed(raw):
            kept.append((line, cells))
            count += len(cells)
            if len(kept) > MAX_ROWS + _SPARE_ROWS or len(cells) > MAX_COLUMNS or count > 2 * MAX_CELLS:
                raise too_large()
    return kept


def too_large() -> PmcError:
    return PmcError(
        f"The table is too large: the limits are {MAX_ROWS:,} rows, {MAX_COLUMNS} columns and "
        f"{MAX_CELLS:,} cells."
    )


def cell_address(line: int, position: int) -> str:
    """Return a cell's address, such as B3. `position` counts columns from 0."""
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(position + 1)}{line}"


def cell_addresses(cells: Iterable[tuple[int, int]], lines: Iterable[int]) -> list[str]:
    """Return the addresses of the cells, given as (line, position), that lie on one of these lines."""
    wanted = set(lines)
    return [cell_address(line, position) for line, position in sorted(cells) if line in wanted]
