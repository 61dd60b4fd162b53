"""Find the table among a file's rows, and note what is left out: titles, comments, rules and footers."""

from dataclasses import dataclass

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell, Grid, Row, cell_address, count_filled, padded, too_large
from pmc_core.tables.columns import MAX_CELLS, MAX_ROWS
from pmc_core.tables.footers import without_footers
from pmc_core.tables.header import find_header
from pmc_core.tables.header_names import column_names
from pmc_core.tables.numbers import UNCALCULATED, UNCALCULATED_HINT, is_horizontal_rule, is_missing, is_value
from pmc_core.text import counted, listed


@dataclass(frozen=True)
class Layout:
    """A table's cells. `lines` locate its rows in the file, from 1, and `positions` its columns, from 0."""

    headers: list[str]
    lines: list[int]
    positions: list[int]
    columns: list[list[Cell]]
    delimiter: str


def _rule_lines(rows: list[Row]) -> set[int]:
    """Return the lines of dashes, except those that may stand for missing values."""
    dashed = [k for k, (_, cells) in enumerate(rows) if is_horizontal_rule(cells)]
    if not dashed:
        return set()
    holds_value = (k for k, (_, cells) in enumerate(rows) if any(map(is_value, cells)))
    first, last = next(holds_value, len(rows)), len(rows) - 1
    inner = {k for k in dashed if first < k < last}
    missing = {k for k in dashed if all(map(is_missing, rows[k][1]))}
    if all(len(cells) == 1 for _, cells in rows[first:]):
        missing |= inner  # to skip one would move every later value of the series
    under = dashed[0]
    underlines = 0 < under < first and under + 1 not in missing
    if underlines and all(rows[k][1] != rows[under][1] for k in inner):
        missing -= {k for k in (under, last) if rows[k][1] == rows[under][1]}
    return {rows[k][0] for k in dashed if k not in missing}


def _check_names_calculated(header: Row) -> None:
    line, names = header
    if UNCALCULATED in names:
        address = cell_address(line, names.index(UNCALCULATED))
        raise PmcError(f"The formula in cell {address} {UNCALCULATED_HINT}")


def _note_skipped(lines: set[int], kind: str, notes: list[str]) -> None:
    if lines:
        notes.append(f"Skipped as {kind}: {listed('line', sorted(lines))}.")


def _note_blanks(body: list[Row], skipped: set[int], notes: list[str]) -> None:
    first, last = body[0][0], body[-1][0]
    if blanks := last - first + 1 - len(body) - sum(first < line < last for line in skipped):
        count = f"{counted(blanks, 'blank line')} among the data {'was' if blanks == 1 else 'were'}"
        notes.append(f"{count} skipped. Write NA for a missing value.")


def to_layout(names: list[Cell], body: list[Row], delimiter: str) -> Layout:
    """Return the rows as columns, without any column that has neither a name nor a cell."""
    if not body:
        raise PmcError("The file has a header, but no rows of data.")
    width = len(names) or len(body[0][1])
    if len(body) > MAX_ROWS or len(body) * width > MAX_CELLS:
        raise too_large()
    for line, cells in body:
        if len(cells) > width:
            raise PmcError(
                f"Line {line} has {len(cells)} cells, but the header has {width}. Name every column, and "
                "quote any number that has a comma in it."
            )
    columns = zip(padded(names, width), *(padded(cells, width) for _, cells in body), strict=True)
    kept = {position: column for position, column in enumerate(columns) if count_filled(column)}
    return Layout(
        [f"{name:g}" if isinstance(name, float) else name for name, *_ in kept.values()],
        [line for line, _ in body],
        list(kept),
        [cells for _, *cells in kept.values()],
        delimiter,
    )


def find_layout(grid: Grid, notes: list[str]) -> Layout:
    rules, comments = _rule_lines(grid.rows), {line for line, _ in grid.comments}
    rows, skipped = [row for row in grid.rows if row[0] not in rules], rules | comments | grid.wrapped
    if not rows:
        raise PmcError("The file is empty, or holds no table of numbers.")
    header, body = find_header(grid, rows, sorted(skipped))
    if header is None:
        notes.append("There is no header, so the columns are numbered.")
    elif header[0] > rows[0][0]:
        notes.append(f"The header is on line {header[0]}. What stands above it was skipped.")
    elif header[0] in comments:
        notes.append(f"The comment on line {header[0]} was read as the header.")
    if header and any(map(is_value, header[1])) and header[0] not in comments:
        notes.append(
            f"Line {header[0]} was read as the header, although it has numbers. If it is data, put a line of "
            "names above it."
        )
    _note_skipped(comments - {header[0]} if header else comments, "a comment", notes)
    _note_skipped(rules, "a rule of dashes", notes)
    body = without_footers(body, len(header[1]) if header else 0, notes) if body else []
    if header:
        _check_names_calculated(header)
    names = column_names(grid, header, body, notes) if header and body else []
    layout = to_layout(names, body, grid.delimiter)
    _note_blanks(body, skipped, notes)
    return layout
