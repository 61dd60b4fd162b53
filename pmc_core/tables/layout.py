"""Find the table among a file's rows: titles above it, its header, and notes below."""

import re
from collections import Counter
from dataclasses import dataclass

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell, Row, too_large
from pmc_core.tables.columns import MOST_CELLS, MOST_ROWS
from pmc_core.tables.numbers import is_missing, is_number

_TOTALS = re.compile(
    r"(?i)((grand )?totals?\b.*|(sum|summe|gesamt|average|mean|median|sd|std|stdev|variance):?)"
)


@dataclass(frozen=True)
class Layout:
    headers: list[str]
    lines: list[int]
    columns: list[list[Cell]]


def holds_numbers(cells: list[Cell]) -> bool:
    """Whether most of its filled cells are numbers, judging by a few hundred."""
    filled = [cell for cell in cells if not is_missing(cell)]
    sample = filled[:: 1 + len(filled) // 300]
    return 2 * sum(map(is_number, sample)) >= len(sample)


def _filled(cells: list[Cell]) -> int:
    return len(cells) - cells.count("")


def _padded(cells: list[Cell], width: int) -> list[Cell]:
    return [*cells, *[""] * (width - len(cells))]


def _is_title(row: Row, below: Row, names: list[Cell]) -> bool:
    """Whether a row of words is a title, although it has as many cells as the row of words below it."""
    if below[0] > row[0] + 1 or _filled(row[1]) != _filled(below[1]):
        return True
    wordier = sum(len(str(cell).split()) for cell in row[1]) > sum(
        len(str(cell).split()) for cell in below[1]
    )
    prose = wordier and not any(str(cell).endswith((")", "]")) for cell in row[1])
    return prose and all(re.match(r"[^\W\d][^.]*$", str(name)) for name in names)


def _header_index(rows: list[Row]) -> int | None:
    """The last full row of words above the first row of data; None if the data come first."""
    lower = [cells for _, cells in rows[len(rows) // 2 :][:300]]
    width, usual = max(map(len, lower)), Counter(map(_filled, lower)).most_common(1)[0][0]
    columns = [list(column) for column in zip(*(_padded(cells, width) for cells in lower), strict=True)]
    numeric = [j for j, column in enumerate(columns) if holds_numbers(column) and any(map(is_number, column))]
    found = None
    for index, (_, cells) in enumerate(rows[:100]):
        judged = [_padded(cells, width)[j] for j in numeric]
        full = _filled(cells) >= max(min(2, usual), usual - 1) and not (
            str(cells[0]).startswith("# ") and _filled(cells) < usual
        )
        words = any(not is_number(cell) and not is_missing(cell) for cell in judged) or not numeric
        if found is not None and (any(map(is_number, judged)) or not numeric or (full and not words)):
            break
        if full and words:
            if found is not None and not _is_title(rows[found], rows[index], judged):
                break  # units, or a first row with a bad cell: reading it will say so
            found = index
        elif full and _filled(cells) >= usual and any(map(is_number, judged)):
            break
    return found


def lay_out(rows: list[Row], notes: list[str]) -> Layout:
    if not rows:
        raise PmcError("The file is empty, or holds no table of numbers.")
    index = _header_index(rows)
    header, body = ([], rows) if index is None else (rows[index][1], rows[index + 1 :])
    if index is None:
        notes.append("There is no header, so the columns are numbered.")
    elif index:
        notes.append(f"The header is on line {rows[index][0]}. What stands above it was skipped.")
    while len(body) > 1 and _is_footer(body, header):
        notes.append(
            f"Line {body[-1][0]}, which starts {str(body.pop()[1][0])[:30]!r}, was skipped as a footer."
        )
    if not body:
        raise PmcError("The file has a header, but no rows of data.")
    if header and all(
        len(cells) == len(header) + 1 and cells[0] == str(k) for k, (_, cells) in enumerate(body, 1)
    ):
        header = ["row", *header]  # R leaves its row numbers unnamed
    width = len(header) or len(body[0][1])
    if (widest := max(len(cells) for _, cells in body)) <= width / 2:
        raise PmcError(
            f"The header has {width} names, but no row has more than {widest} cells. Save the file as CSV."
        )
    if len(body) > MOST_ROWS or len(body) * width > MOST_CELLS:
        raise too_large()
    for line, cells in body:
        if len(cells) > width:
            raise PmcError(
                f"Line {line} has {len(cells)} cells, but the header has {width}. Name every column, and "
                "quote any number that has a comma in it."
            )
    if blanks := body[-1][0] - body[0][0] + 1 - len(body):
        notes.append(
            f"{blanks:,} blank line{'s' * (blanks > 1)} among the data {'were' if blanks > 1 else 'was'} "
            "skipped. Write NA for a missing value."
        )
    columns = zip(_padded(header, width), *(_padded(cells, width) for _, cells in body), strict=True)
    kept = [column for column in columns if any(cell != "" for cell in column)]
    names = [f"{column[0]:g}" if isinstance(column[0], float) else column[0] for column in kept]
    return Layout(names, [line for line, _ in body], [list(column[1:]) for column in kept])


def _is_footer(body: list[Row], header: list[Cell]) -> bool:
    """A row of totals, or a remark that a blank line or a colon sets apart from the data."""
    (before, _), (line, cells) = body[-2:]
    first = str(next(cell for cell in cells if cell != ""))
    remark = (
        _filled(cells) == 1
        and not is_number(first)
        and not is_missing(first)
        and (line > before + 1 or ": " in first or not first[0].isalnum())
    )
    return remark or (bool(_TOTALS.fullmatch(first)) and len(header) > 1)
