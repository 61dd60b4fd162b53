"""Read the table in a delimited text file."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Grid, Row, bounded_rows, too_large, trimmed
from pmc_core.tables.columns import MAX_COLUMNS, MAX_ROWS
from pmc_core.tables.comments import labelled_rows
from pmc_core.tables.escaping import unescaped
from pmc_core.tables.layout import Layout, find_layout
from pmc_core.tables.numbers import is_value
from pmc_core.tables.sniffing import SPACED_CELL, find_delimiter, split

_FULL_WIDTH = {",": "，", ";": "；", "|": "｜"}
_HASHES = "#＃"


@dataclass
class _Reader:
    """Splits lines into cells. Those that start with # go to `hashed`, as typed and without their #."""

    delimiter: str
    hashed: list[tuple[Row, Row]] = field(default_factory=list)
    quoted: set[int] = field(default_factory=set)
    wrapped: set[int] = field(default_factory=set)

    def rows(self, text: str) -> Iterator[tuple[int, list[str]]]:
        lines = enumerate(io.StringIO(text), 1)
        for number, line in lines:
            if not line.strip(f" \n{self.delimiter}"):
                continue
            line = self._spaced(line)
            if line.lstrip().startswith(tuple(_HASHES)):
                self._store_hashed(number, line)
                continue
            if line.startswith('"'):
                self.quoted.add(number)
            cells = next(split(chain([line], self._rest_of_cell(lines)), self.delimiter))
            # One quoted empty cell is how a one-column file marks a missing value.
            yield number, ["NA"] if line.strip() == '""' else cells

    def _spaced(self, line: str) -> str:
        if self.delimiter == " ":
            line = re.sub(r"[\t\u3000]", " ", line)
        return line.lstrip(" ")

    def _rest_of_cell(self, lines: Iterator[tuple[int, str]]) -> Iterator[str]:
        """Yield further lines. csv reads them only inside quotation marks, where # starts no comment."""
        for number, line in lines:
            self.wrapped.add(number)
            yield line
        raise PmcError(
            "A quotation mark is never closed, so several lines run into one cell. Remove or close it."
        )

    def _store_hashed(self, number: int, line: str) -> None:
        if len(self.hashed) > MAX_ROWS:
            raise too_large()
        typed, bare = (
            trimmed(next(split([text.rstrip()], self.delimiter), []))
            for text in (line, line.lstrip().lstrip(_HASHES).lstrip(" "))
        )
        self.hashed.append(((number, typed), (number, bare)))


def _split_at_full_width(rows: list[Row], wide_delimiter: str) -> list[Row]:
    """Split cells at a full-width delimiter too, in rows that would otherwise be too short."""
    if not any(wide_delimiter in str(cell) for _, cells in rows for cell in cells):
        return rows
    widths = [len(cells) for _, cells in rows]
    all_full_width = 2 * widths.count(1) > len(rows)
    width, resplit = max(widths), []
    for k, (line, cells) in enumerate(rows):
        parts = trimmed(part for cell in cells for part in str(cell).split(wide_delimiter))
        # A title may have commas of its own. A header has numbers right below it.
        in_table = any(map(is_value, parts + (rows[k + 1][1] if k + 1 < len(rows) else [])))
        resplit.append((line, parts if all_full_width or (len(parts) <= width and in_table) else cells))
    return bounded_rows(resplit)


def _grid(text: str, delimiter: str, notes: list[str]) -> Grid:
    reader = _Reader(delimiter)
    rows = bounded_rows(reader.rows(text))
    if wide_delimiter := _FULL_WIDTH.get(delimiter):
        rows = _split_at_full_width(rows, wide_delimiter)
    labelled = labelled_rows([typed for typed, _ in reader.hashed], rows, delimiter, notes)
    if any(len(cells) > MAX_COLUMNS for _, cells in labelled):
        raise too_large()
    kept = {line for line, _ in labelled}
    comments = [bare for _, bare in reader.hashed if bare[0] not in kept]
    rows = sorted(rows + labelled, key=itemgetter(0))
    return Grid(rows, delimiter, comments, reader.quoted, reader.wrapped)


def _check_short_rows(layout: Layout, text: str) -> None:
    """Raise if a row split at spaces is short, and may lack cells other than its last ones."""
    lines = text.expandtabs().split("\n")
    last_cells = dict(zip(layout.lines, layout.columns[-1], strict=True))
    short = [line for line, cell in last_cells.items() if cell == ""]
    whole = next((line for line, cell in last_cells.items() if cell != ""), None)
    if whole is None:
        return
    spans = [match.span() for match in SPACED_CELL.finditer(lines[whole - 1])]
    for line in short:
        cells = list(SPACED_CELL.finditer(lines[line - 1]))
        packed = lines[line - 1].rstrip() == " ".join(cell[0] for cell in cells)
        aligned = all(
            cell.start() < end and start < cell.end()
            for cell, (start, end) in zip(cells, spans, strict=False)
        )
        if not packed and not aligned:
            raise PmcError(
                f"Line {line} has {len(cells)} of {len(spans)} cells, and spaces do not show which are "
                "missing. Write NA for a missing value."
            )


def text_layout(text: str, notes: list[str]) -> Layout:
    declared = re.match(r'"?sep=([^\w"\n])"?[^\w\n]*\n', text)
    body = "\n" + text[declared.end() :] if declared else text
    try:
        grid = _grid(body, declared[1] if declared else find_delimiter(body), notes)
    except csv.Error as error:
        raise PmcError(
            f"The file cannot be read as a table ({error}). Look for a quotation mark that is never closed."
        ) from None
    layout = find_layout(grid, notes)
    if grid.delimiter == " ":
        _check_short_rows(layout, body)
    if "'" in body:
        for cells in layout.columns:
            cells[:] = [unescaped(str(cell)) for cell in cells]
    return layout
