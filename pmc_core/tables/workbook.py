"""Read the table in an xlsx workbook."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Grid, cell_addresses
from pmc_core.tables.columns import identifiers
from pmc_core.tables.layout import Layout, find_layout
from pmc_core.tables.merged import MergedCells
from pmc_core.tables.numbers import is_value
from pmc_core.tables.worksheet import Worksheet, read_worksheet
from pmc_core.tables.xlsx import SheetEntry, Workbook
from pmc_core.text import listed


@contextmanager
def _reporting_corruption() -> Iterator[None]:
    try:
        yield
    except PmcError:
        raise
    except Exception as error:  # the errors of the zip and XML readers share no base
        raise PmcError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}). Save it again as xlsx or "
            "CSV."
        ) from None


def _visible_worksheets(book: Workbook) -> list[SheetEntry]:
    return [sheet for sheet in book.sheets if sheet.is_worksheet and sheet.is_visible]


def _table_score(worksheet: Worksheet) -> tuple[int, bool]:
    """Return the sheet's rows with a number, counted up to two, and whether it holds anything."""
    with_values = (cells for _, cells in worksheet.rows if any(map(is_value, cells)))
    return len(list(islice(with_values, 2))), bool(worksheet.rows)


def _chosen_sheet(book: Workbook, title: str | None) -> Worksheet:
    """Read the named sheet, or the first visible one with two rows of numbers."""
    worksheets = {sheet.title: sheet for sheet in book.sheets if sheet.is_worksheet}
    if title is not None and title not in worksheets:
        raise PmcError(f"The workbook has no sheet {title!r}. It has {', '.join(worksheets)}.")
    read = []
    for sheet in _visible_worksheets(book) if title is None else [worksheets[title]]:
        read.append(read_worksheet(book, sheet))
        if _table_score(read[-1])[0] == 2:
            break
    if not read:
        raise PmcError("The workbook has no visible sheet of cells.")
    return max(read, key=_table_score)


def _hidden_cell_notes(layout: Layout, worksheet: Worksheet) -> Iterator[str]:
    """Yield notes on cells that were read, although a spreadsheet would not show them."""
    if hidden := sorted(worksheet.hidden_lines.intersection(layout.lines)):
        yield (
            f"Hidden or filtered out, but read like the rest: {listed('row', hidden)} of the sheet. To leave "
            "a row out, delete it."
        )
    named = zip(identifiers(layout.headers), layout.positions, strict=True)
    if names := [name for name, position in named if position in worksheet.hidden_columns]:
        yield f"Hidden, but read like the rest: {listed('column', names)}."
    if zeros := cell_addresses(worksheet.uncertain_zeros, layout.lines):
        yield (
            f"The 0 stored for the formula in {listed('cell', zeros)} was read, but may be a placeholder. "
            "To be sure, open the workbook in a spreadsheet, recalculate it and save it."
        )


def visible_titles(content: bytes) -> list[str]:
    """Return the titles of the worksheets that a spreadsheet would show, in the order of their tabs."""
    with _reporting_corruption():
        return [sheet.title for sheet in _visible_worksheets(Workbook(content))]


def workbook_layout(content: bytes, title: str | None, notes: list[str]) -> tuple[Layout, str]:
    """Return the table, and the title of the sheet that it is on."""
    with _reporting_corruption():
        book = Workbook(content)
        worksheet = _chosen_sheet(book, title)
    if len(book.sheets) > 1:
        notes.append(f"Of {len(book.sheets)} sheets, {worksheet.title!r} was read.")
    merged = MergedCells(worksheet.rows, worksheet.merges)
    layout = find_layout(Grid(merged.filled_down()), notes)
    merged.fill_across(layout)
    notes.extend([*merged.notes(layout), *_hidden_cell_notes(layout, worksheet)])
    return layout, worksheet.title
