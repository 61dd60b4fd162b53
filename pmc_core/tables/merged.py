"""Merged cells. A workbook stores their value once, in the top left cell, and shows it over them all.

A value is copied only to rows that hold something else. So a merged title stays one cell, and a record that
is two rows tall stays one record.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from pmc_core.tables.cells import Cell, Row, cell_address, cell_addresses, count_filled, too_large, trimmed
from pmc_core.tables.columns import MAX_CELLS, identifiers
from pmc_core.tables.layout import Layout
from pmc_core.tables.numbers import is_value
from pmc_core.text import listed


@dataclass(frozen=True, order=True)
class Merge:
    """The first and last lines of a merged range, from 1, and its first and last columns, from 0."""

    top: int
    bottom: int
    left: int
    right: int

    def __str__(self) -> str:
        return f"{cell_address(self.top, self.left)}:{cell_address(self.bottom, self.right)}"


def _span(ordered: list[int], first: int, last: int) -> range:
    """Return the indices of the entries from `first` to `last`, however far apart those are."""
    return range(bisect_left(ordered, first), bisect_right(ordered, last))


class MergedCells:
    """The merged ranges of a sheet that show a value. Call `filled_down`, and then `fill_across`."""

    def __init__(self, rows: list[Row], merges: list[Merge]) -> None:
        self._rows, self._lines = dict(rows), [line for line, _ in rows]
        self._values = {
            merge: cells[merge.left]
            for merge in sorted(merges)
            if merge.left < len(cells := self._rows.get(merge.top, [])) and cells[merge.left] != ""
        }
        self._copied, self._covered = set[Merge](), set[tuple[int, int]]()
        self._visits = 0

    def _count(self, visits: int) -> None:
        """Refuse ranges that overlap so much that filling them would not end soon."""
        self._visits += visits
        if self._visits > 4 * MAX_CELLS:
            raise too_large()

    def _heading_lines(self) -> set[int]:
        """Return the lines above the data in which a heading spans several columns."""
        above = takewhile(
            lambda row: count_filled(row[1]) < 2 or not any(map(is_value, row[1])), self._rows.items()
        )
        return {line for line, _ in above} & {merge.top for merge in self._values if merge.right > merge.left}

    def filled_down(self) -> list[Row]:
        """Return the rows, with each merged value in the first column of every row that it covers."""
        rows = {line: cells.copy() for line, cells in self._rows.items()} if self._values else self._rows
        heading_lines = self._heading_lines()
        for merge, value in self._values.items():
            below = _span(self._lines, merge.top + 1, merge.bottom)
            self._count(len(below))
            if below and merge.top in heading_lines:
                # In a header of several rows, the last one names the columns.
                rows[merge.top][merge.left], below = "", below[-1:]
            for line in (self._lines[index] for index in below):
                cells = rows[line]
                cells += [""] * (merge.left + 1 - len(cells))
                cells[merge.left] = self._shown(merge, value, cells[merge.left], line, merge.left)
        return [(line, cells) for line, raw in rows.items() if (cells := trimmed(raw))]

    def _shown(self, merge: Merge, value: Cell, own: Cell, line: int, position: int) -> Cell:
        """Return the value for a covered cell. LibreOffice can keep a cell's own value under a merge."""
        if own == "":
            self._copied.add(merge)
            return value
        if own != value:
            self._covered.add((line, position))
        return own

    def fill_across(self, layout: Layout) -> None:
        """Copy merged values along the rows of data. Titles and footers are gone by now, so they stay out."""
        for merge, value in self._values.items():
            rows = _span(layout.lines, merge.top, merge.bottom)
            columns = _span(layout.positions, merge.left + 1, merge.right)
            self._count(len(rows) * len(columns))
            for row in rows if columns else ():
                line = layout.lines[row]
                if line == merge.top and count_filled(self._rows[line]) == 1:
                    continue
                for column in columns:
                    cells, position = layout.columns[column], layout.positions[column]
                    cells[row] = self._shown(merge, value, cells[row], line, position)

    def notes(self, layout: Layout) -> Iterator[str]:
        """Yield notes on what was filled in, and on headings whose columns have names of their own."""
        if copied := [m for m in sorted(self._copied) if _span(layout.lines, m.top, m.bottom)]:
            yield f"A merged cell gave its value to each cell that it covers: {listed('range', copied)}."
        if covered := cell_addresses(self._covered, layout.lines):
            yield (
                f"A merged cell hides another value in {listed('cell', covered)}, and that value was read. "
                "Unmerge the cells to see it."
            )
        names = identifiers(layout.headers)
        for merge, value in takewhile(lambda item: item[0].bottom < layout.lines[0], self._values.items()):
            if 1 < len(columns := _span(layout.positions, merge.left, merge.right)) < len(names):
                heading = f"{value:g}" if isinstance(value, float) else value[:60]
                yield f"The heading {heading!r} stands over {listed('column', (names[j] for j in columns))}."
