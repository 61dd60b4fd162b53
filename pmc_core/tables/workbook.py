"""An xlsx workbook's table."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Grid, cell_address
from pmc_core.tables.columns import identifiers, listed
from pmc_core.tables.layout import Layout, lay_out
from pmc_core.tables.merged import MergedCells
from pmc_core.tables.numbers import is_value
from pmc_core.tables.sheet_facts import SheetFacts, sheet_facts
from pmc_core.tables.xlsx import SheetEntry, Workbook


@contextmanager
def _refusing_damage() -> Iterator[None]:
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


def _merit(facts: SheetFacts) -> tuple[int, bool]:
    """Return the sheet's rows with a number, counted up to two, and whether it holds anything."""
    with_values = (cells for _, cells in facts.rows if any(map(is_value, cells)))
    return len(list(islice(with_values, 2))), bool(facts.rows)


def _chosen_sheet(book: Workbook, title: str | None) -> SheetFacts:
    """Read the named sheet, or the first visible one with two rows of numbers."""
    worksheets = {sheet.title: sheet for sheet in book.sheets if sheet.is_worksheet}
    if title is not None and title not in worksheets:
        raise PmcError(f"The workbook has no sheet {title!r}. It has {', '.join(worksheets)}.")
    read = []
    for sheet in _visible_worksheets(book) if title is None else [worksheets[title]]:
        read.append(sheet_facts(book, sheet))
        if _merit(read[-1])[0] == 2:
            break
    if not read:
        raise PmcError("The workbook has no visible sheet of cells.")
    return max(read, key=_merit)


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


def visible_titles(content: bytes) -> list[str]:
    """Return the titles of the worksheets that a spreadsheet would show, in the order of their tabs."""
    with _refusing_damage():
        return [sheet.title for sheet in _visible_worksheets(Workbook(content))]


def workbook_layout(content: bytes, title: str | None, notes: list[str]) -> tuple[Layout, str]:
    """Return the table, and the title of the sheet that it is on."""
    with _refusing_damage():
        book = Workbook(content)
        facts = _chosen_sheet(book, title)
    if len(book.sheets) > 1:
        notes.append(f"Of {len(book.sheets)} sheets, {facts.title!r} was read.")
    merged = MergedCells(facts.rows, facts.merges)
    layout = lay_out(Grid(merged.filled_down()), notes)
    merged.fill_across(layout)
    notes.extend([*merged.notes(layout), *_unseen(layout, facts)])
    return layout, facts.title
