"""An xlsx workbook's table."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import Any
from zipfile import ZipFile

from pmc_core.errors import PmcError
from pmc_core.tables.cells import INVISIBLE, Cell, Grid, Row, cell_address, limited
from pmc_core.tables.columns import identifiers, listed
from pmc_core.tables.layout import Layout, lay_out
from pmc_core.tables.numbers import UNCALCULATED, is_value
from pmc_core.tables.sheet_facts import SheetFacts, sheet_facts

MOST_UNPACKED_BYTES = 50_000_000


@dataclass(frozen=True)
class _Sheet:
    title: str
    rows: list[Row]
    facts: SheetFacts

    def merit(self) -> tuple[int, bool]:
        """Its rows with a number, counted up to two, and whether it holds anything."""
        with_values = (cells for _, cells in self.rows if any(map(is_value, cells)))
        return len(list(islice(with_values, 2))), bool(self.rows)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    return "" if value is None else str(value).translate(INVISIBLE)


def _rows(page: Any, facts: SheetFacts) -> Iterator[Row]:
    """Only as far as the filled cells reach: formatting may go on to the sheet's end."""
    if not facts.widths:
        return
    rows = page.iter_rows(max_row=max(facts.widths), max_col=max(facts.widths.values()), values_only=True)
    for line, values in enumerate(rows, 1):
        if width := facts.widths.get(line):
            cells = enumerate(values[:width])
            yield (
                line,
                [UNCALCULATED if (line, j) in facts.uncalculated else _cell(value) for j, value in cells],
            )


def _chosen_sheet(content: bytes, title: str | None, notes: list[str]) -> _Sheet:
    """The named sheet, or the first visible one with two rows of numbers."""
    import openpyxl

    with ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED_BYTES:
            raise PmcError(
                f"The workbook is too large: it unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{MOST_UNPACKED_BYTES / 1e6:.0f} MB."
            )
        with closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book:
            if title is not None and title not in book.sheetnames:
                raise PmcError(f"The workbook has no sheet {title!r}. It has {', '.join(book.sheetnames)}.")
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            sheets = []
            for page in [book[title]] if title else visible:
                facts = sheet_facts(archive, page.title)
                sheets.append(_Sheet(page.title, limited(_rows(page, facts)), facts))
                if sheets[-1].merit()[0] == 2:
                    break
            chosen = max(sheets, key=_Sheet.merit)
            if len(book.sheetnames) > 1:
                notes.append(f"Of {len(book.sheetnames)} sheets, {chosen.title!r} was read.")
            return chosen


def _unseen(layout: Layout, facts: SheetFacts) -> Iterator[str]:
    """Notes on what was read, although the spreadsheet would not show it."""
    lines = set(layout.lines)
    if hidden := sorted(lines & facts.hidden_lines):
        yield (
            f"Hidden or filtered out, but read like the rest: {listed('row', hidden)} of the sheet. To leave "
            "a row out, delete it."
        )
    named = zip(identifiers(layout.headers), layout.places, strict=True)
    if names := [name for name, place in named if place in facts.hidden_places]:
        yield f"Hidden, but read like the rest: {listed('column', names)}."
    if zeros := [cell_address(line, place) for line, place in sorted(facts.doubtful_zeros) if line in lines]:
        yield (
            f"The 0 stored for the formula in {listed('cell', zeros)} was read, but may be a placeholder. "
            "To be sure, open the workbook in a spreadsheet, recalculate it and save it."
        )


def workbook_layout(content: bytes, title: str | None, notes: list[str]) -> Layout:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheet = _chosen_sheet(content, title, notes)
    except PmcError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise PmcError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}). Save it again as xlsx or "
            "CSV."
        ) from None
    layout = lay_out(Grid(sheet.rows), notes)
    notes.extend(_unseen(layout, sheet.facts))
    return layout
