"""What a workbook's XML says and openpyxl's fast reader does not: what is hidden, filled or uncalculated."""

import posixpath
import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from pmc_core.tables.cells import too_large
from pmc_core.tables.columns import MOST_CELLS, MOST_COLUMNS

_SHEET_ROWS = 1_048_576
# Cells that hold empty text count here, so this is more than a table may have.
_MOST_SPANNED_CELLS = 5 * MOST_CELLS
_TRUE = {"1", "true"}


@dataclass
class SheetFacts:
    """Lines count from 1, and the places of columns from 0.

    widths: for each line that is not empty, how far its filled cells reach.
    doubtful_zeros: the lines and places of formulas whose stored 0 may be a result or a placeholder.
    """

    widths: dict[int, int] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_places: set[int] = field(default_factory=set)
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    doubtful_zeros: set[tuple[int, int]] = field(default_factory=set)


def _related(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The type and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    links = fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }


def _sheet_part(archive: ZipFile, title: str) -> tuple[str, bool]:
    """The sheet's path, and whether the workbook asks to be recalculated when it is opened."""
    main = next(path for kind, path in _related(archive, "").values() if kind.endswith("/officeDocument"))
    book = fromstring(archive.read(main))
    sheet = next(entry for entry in book.iterfind("{*}sheets/{*}sheet") if entry.get("name") == title)
    link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
    stale = any(entry.get("fullCalcOnLoad") in _TRUE for entry in book.iterfind("{*}calcPr"))
    return _related(archive, main)[link][1], stale


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size) or 1) == 0


def _cells(row: Element) -> list[tuple[int, Element]]:
    """The cells that hold anything, with their places."""
    from openpyxl.utils import column_index_from_string

    cells, place = [], -1
    for cell in row:
        address = cell.get("r")
        place = column_index_from_string(address.rstrip("0123456789")) - 1 if address else place + 1
        if len(cell):
            cells.append((place, cell))
    return cells


def _stored_result(cell: Element, space: str, stale: bool) -> str | None:
    """None if there is none. Empty text is a result only where a spreadsheet worked it out."""
    if (inline := cell.find(f"{space}is")) is not None:
        return "".join(inline.itertext())
    stored = cell.findtext(f"{space}v")
    return stored if stored or (cell.get("t") == "str" and not stale) else None


def sheet_facts(archive: ZipFile, title: str) -> SheetFacts:
    path, stale = _sheet_part(archive, title)
    facts, line, spanned = SheetFacts(), 0, 0
    zeros, calculated_places = set(), set()
    with archive.open(path) as source:
        for _, element in iterparse(source):
            if element.tag.endswith("}col") and _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), MOST_COLUMNS)
                facts.hidden_places.update(range(max(int(element.attrib["min"]), 1) - 1, last))
            if not element.tag.endswith("}row"):
                continue
            line, space = int(float(element.get("r", line + 1))), element.tag.removesuffix("row")
            if cells := _cells(element):
                facts.widths[line] = 1 + max(place for place, _ in cells)
                spanned += facts.widths[line]
                if spanned > _MOST_SPANNED_CELLS or line > _SHEET_ROWS:
                    raise too_large()
                if _is_hidden(element, "ht"):
                    facts.hidden_lines.add(line)
            for place, cell in cells:
                if cell.find(f"{space}f") is None:
                    continue
                if (result := _stored_result(cell, space, stale)) is None:
                    facts.uncalculated.add((line, place))
                elif stale and re.fullmatch(r"0(\.0*)?", result):
                    zeros.add((line, place))
                else:
                    calculated_places.add(place)
            element.clear()
    # A program that stored real results in a column probably meant its zeros too.
    facts.doubtful_zeros = {(line, place) for line, place in zeros if place in calculated_places}
    facts.uncalculated |= zeros - facts.doubtful_zeros
    return facts
