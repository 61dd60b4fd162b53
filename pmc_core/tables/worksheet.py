"""Read one worksheet's cells, and find which are hidden, merged or uncalculated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from xml.etree.ElementTree import Element

from pmc_core.tables.cells import Cell, Row, bounded_rows, too_large
from pmc_core.tables.columns import MAX_COLUMNS
from pmc_core.tables.merged import Merge
from pmc_core.tables.numbers import UNCALCULATED
from pmc_core.tables.xlsx import (
    MAX_PARSED_BYTES,
    ROW_COUNT,
    TRUE,
    SheetEntry,
    Workbook,
    plain_text,
    rich_text,
)

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


@dataclass
class Worksheet:
    """A worksheet's rows that are not blank. Lines count from 1, and columns from 0.

    `uncertain_zeros` has the line and column of each formula whose stored 0 may be only a placeholder.
    """

    title: str
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncertain_zeros: set[tuple[int, int]] = field(default_factory=set)


@cache
def _column_index(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


def _merge(address: str) -> Merge:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(address)
    return Merge(top or 1, bottom or _SHEET_ROWS, (left or 1) - 1, (right or _SHEET_COLUMNS) - 1)


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in TRUE or float(element.get(size) or 1) == 0


def _time_text(days: float, is_duration: bool, counts_from_1904: bool) -> str:
    """Return a date or a time of day in ISO form, and a duration in hours as in 26:30:00."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        moment = from_excel(days, MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH, is_duration)
    except (OverflowError, ValueError):
        return "#VALUE!"
    if not isinstance(moment, timedelta):
        return str(moment)
    hours, rest = divmod(abs(moment), timedelta(hours=1))
    return f"{'-' if days < 0 else ''}{hours}{str(rest)[1:]}"


def _iso_text(stored: str) -> str:
    from openpyxl.utils.datetime import from_ISO8601

    return str(from_ISO8601(stored))


class _SheetReader:
    def __init__(self, book: Workbook, sheet: SheetEntry) -> None:
        self.book, self.sheet, self.worksheet = book, sheet, Worksheet(sheet.title)
        self.zeros, self.calculated_columns = set[tuple[int, int]](), set[int]()
        self.characters = 0

    def stored_value(self, cell: Element, namespace: str) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext(f"{namespace}v")
        if kind == "inlineStr" and (inline := cell.find(f"{namespace}is")) is not None:
            return rich_text(inline)
        if not stored:
            return ""
        if kind == "n":
            is_duration = self.book.time_styles.get(int(cell.get("s") or 0))
            if is_duration is None:
                return float(stored)
            return _time_text(float(stored), is_duration, self.book.counts_from_1904)
        if kind == "s":
            return self.book.shared_text[int(stored)]
        if kind == "b":
            return float(stored.strip() in TRUE)
        return _iso_text(stored) if kind == "d" else plain_text(stored)

    def formula_result(self, cell: Element, namespace: str, line: int, position: int) -> Cell:
        """Return a formula's result. Empty text is a result only where a spreadsheet worked it out."""
        stale, stored = self.book.asks_to_recalculate, cell.findtext(f"{namespace}v")
        is_empty_text = stored == "" and cell.get("t") == "str" and not stale
        if not (stored or is_empty_text or cell.find(f"{namespace}is") is not None):
            return UNCALCULATED
        if stale and re.fullmatch(r"0(\.0*)?", stored or ""):
            self.zeros.add((line, position))
        else:
            self.calculated_columns.add(position)
        return self.stored_value(cell, namespace)

    def cells(self, row: Element, line: int) -> list[Cell]:
        namespace, cells, position = row.tag.removesuffix("row"), list[Cell](), -1
        for cell in row:
            address = cell.get("r")
            position = _column_index(address.rstrip("0123456789")) if address else position + 1
            if not len(cell):
                continue
            if cell.find(f"{namespace}f") is None:
                value = self.stored_value(cell, namespace)
            else:
                value = self.formula_result(cell, namespace, line, position)
            if isinstance(value, str):
                # One long string can be shared by every cell.
                self.characters += len(value)
                if self.characters > MAX_PARSED_BYTES:
                    raise too_large()
                if not value.strip():
                    continue
            if position >= MAX_COLUMNS:
                raise too_large()
            cells += [""] * (position + 1 - len(cells))
            cells[position] = value
        return cells

    def rows(self) -> Iterator[Row]:
        line = width = 0
        for element in self.book.sheet_elements(self.sheet):
            if element.tag.endswith("}c") and (width := width + 1) > _SHEET_COLUMNS:
                raise too_large()
            if not element.tag.endswith(("}row", "}col", "}mergeCell")):
                continue
            if element.tag.endswith("}row"):
                line, width = int(float(element.get("r", line + int(element.get(ROW_COUNT, 1))))), 0
                if len(element) and (cells := self.cells(element, line)):
                    if line > _SHEET_ROWS:
                        raise too_large()
                    if _is_hidden(element, "ht"):
                        self.worksheet.hidden_lines.add(line)
                    yield line, cells
            elif element.tag.endswith("}mergeCell"):
                self.worksheet.merges.append(_merge(element.attrib["ref"]))
            elif _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), MAX_COLUMNS)
                self.worksheet.hidden_columns.update(range(max(int(element.attrib["min"]), 1) - 1, last))
            element.clear()


def read_worksheet(book: Workbook, sheet: SheetEntry) -> Worksheet:
    """Read a worksheet in one pass, which stops as soon as its table is too large."""
    reader = _SheetReader(book, sheet)
    worksheet = reader.worksheet
    worksheet.rows = sorted(bounded_rows(reader.rows()), key=lambda row: row[0])
    cells_at = dict(worksheet.rows)
    for line, position in reader.zeros:
        # A program that stored real results in a column probably meant its zeros too.
        if position in reader.calculated_columns:
            worksheet.uncertain_zeros.add((line, position))
        else:
            cells_at[line][position] = UNCALCULATED
    return worksheet
