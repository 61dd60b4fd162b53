"""A text file's table, whatever its delimiter."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Grid, Row, limited, too_large, trimmed
from pmc_core.tables.columns import MOST_COLUMNS, MOST_ROWS
from pmc_core.tables.comments import labelled_rows
from pmc_core.tables.delimiter import SPACED_CELL, find_delimiter, split
from pmc_core.tables.escaping import unescaped
from pmc_core.tables.layout import Layout, lay_out
from pmc_core.tables.numbers import is_value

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
                self._set_aside(number, line)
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
        """Drawn on only while a quotation mark is open, so a # there starts no comment."""
        for number, line in lines:
            self.wrapped.add(number)
            yield line
        raise PmcError(
            "A quotation mark is never closed, so several lines run into one cell. Remove or close it."
        )

    def _set_aside(self, number: int, line: str) -> None:
        if len(self.hashed) > MOST_ROWS:
            raise too_large()
        typed, bare = (
            trimmed(next(split([text.rstrip()], self.delimiter), []))
            for text in (line, line.lstrip().lstrip(_HASHES).lstrip(" "))
        )
        self.hashed.append(((number, typed), (number, bare)))


def _split_at_full_width(rows: list[Row], twin: str) -> list[Row]:
    """A full-width comma is a delimiter where the row would be too short without it."""
    if not any(twin in str(cell) for _, cells in rows for cell in cells):
        return rows
    widths = [len(cells) for _, cells in rows]
    all_full_width = 2 * widths.count(1) > len(rows)
    width, mended = max(widths), []
    for k, (line, cells) in enumerate(rows):
        parts = trimmed(part for cell in cells for part in str(cell).split(twin))
        # A title may have commas of its own. A header has numbers right below it.
        in_table = any(map(is_value, parts + (rows[k + 1][1] if k + 1 < len(rows) else [])))
        mended.append((line, parts if all_full_width or (len(parts) <= width and in_table) else cells))
    return limited(mended)


def _grid(text: str, delimiter: str, notes: list[str]) -> Grid:
    reader = _Reader(delimiter)
    rows = limited(reader.rows(text))
    if twin := _FULL_WIDTH.get(delimiter):
        rows = _split_at_full_width(rows, twin)
    labelled = labelled_rows([typed for typed, _ in reader.hashed], rows, delimiter, notes)
    if any(len(cells) > MOST_COLUMNS for _, cells in labelled):
        raise too_large()
    kept = {line for line, _ in labelled}
    comments = [bare for _, bare in reader.hashed if bare[0] not in kept]
    rows = sorted(rows + labelled, key=itemgetter(0))
    return Grid(rows, delimiter, comments, reader.quoted, reader.wrapped)


def _refuse_unplaced_cells(layout: Layout, text: str) -> None:
    """Spaces cannot mark an empty cell, so a short row must show that it lacks only its last cells."""
    lines = text.expandtabs().split("\n")
    short = [line for line, cell in zip(layout.lines, layout.columns[-1], strict=True) if cell == ""]
    whole = next(
        (line for line, cell in zip(layout.lines, layout.columns[-1], strict=True) if cell != ""), None
    )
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
    layout = lay_out(grid, notes)
    if grid.delimiter == " ":
        _refuse_unplaced_cells(layout, body)
    if "'" in body:
        for cells in layout.columns:
            cells[:] = [unescaped(str(cell)) for cell in cells]
    return layout
