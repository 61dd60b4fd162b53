"""The parts of an xlsx file (ECMA-376): its sheets, its shared text and its date formats.

openpyxl's own reader is not used. It builds an object for every empty cell, which no limit can bound, and
its fast mode does not tell what is hidden, merged or uncalculated.
"""

import io
import posixpath
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from pmc_core.errors import PmcError
from pmc_core.tables.cells import INVISIBLE

# Rows that are only formatted count towards the first limit alone, since they are never parsed.
MAX_UNPACKED_BYTES, MAX_PARSED_BYTES, MAX_ELEMENTS = 400_000_000, 50_000_000, 4_000_000
MAX_SHEETS, _MAX_DEPTH = 5000, 1000
TRUE = {"1", "true"}
# Our own attribute, on a row that stands for many empty ones without numbers.
ROW_COUNT = "rowCount"
_CHUNK, _LONGEST_TAG = 1 << 16, 64
# These built-in formats are dates in East Asian and Thai editions, and openpyxl does not list them.
_REGIONAL_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@dataclass(frozen=True)
class SheetEntry:
    """One tab of a workbook. A tab that holds only a chart is not a worksheet."""

    title: str
    part: str
    is_visible: bool
    is_worksheet: bool


def _too_large(reason: str) -> PmcError:
    return PmcError(
        f"The workbook is too large: {reason}. Copy the table to a new workbook, or save it as CSV."
    )


def _unescaped(match: re.Match[str]) -> str:
    character = chr(int(match[1], 16))
    return character if character.isprintable() else " " if character.isspace() else ""


def plain_text(text: str) -> str:
    """Return a cell's text without invisible marks, and with escapes such as _x000D_ undone."""
    return (_ESCAPE.sub(_unescaped, text) if "_x" in text else text).translate(INVISIBLE)


def rich_text(element: Element) -> str:
    """Return the text of a string's runs, without the phonetic guides that Japanese editions add."""
    runs = (child if child.tag.endswith("}r") else [child] for child in element)
    return plain_text("".join(piece.text or "" for run in runs for piece in run if piece.tag.endswith("}t")))


def _shortened(rows: bytes, prefix: bytes) -> bytes:
    """Return whole rows as they are if any holds a value, and otherwise one row that keeps their count."""
    start = b"<%brow" % prefix
    if not rows.startswith(start) or any(b"<%b%b" % (prefix, tag) in rows for tag in (b"v", b"f", b"is")):
        return rows
    if re.match(rb"[^>]*\sr=", last := rows[rows.rfind(start) :]):
        return last
    if re.search(rb"row\s(?:[^>]*\s)?r=", rows):
        return rows
    return b'%b %b="%d"/>' % (start, ROW_COUNT.encode(), rows.count(start))


def _without_empty_rows(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield a sheet's XML without most of its empty rows, of which a formatted column makes a million."""
    pending, prefix = b"", None
    for chunk in chunks:
        pending += chunk
        if prefix is None and (found := re.search(rb"<(\w+:|)sheetData>", pending)):
            prefix = found[1]
        if prefix is not None and b"</%bsheetData" % prefix in pending:
            break
        if prefix is not None and (cut := pending.rfind(b"<%brow" % prefix)) > 0:
            yield _shortened(pending[:cut], prefix)
            pending = pending[cut:]
        elif len(pending) > _CHUNK:
            yield pending[:-_LONGEST_TAG]
            pending = pending[-_LONGEST_TAG:]
    yield pending
    yield from chunks


class Workbook:
    """An open xlsx file. All that is read from it counts towards one set of limits."""

    def __init__(self, content: bytes) -> None:
        self._archive = ZipFile(io.BytesIO(content))
        parts = (part for part in self._archive.infolist() if part.filename.endswith(".xml"))
        if sum(part.file_size for part in parts if "worksheets/" not in part.filename) > MAX_PARSED_BYTES:
            raise _too_large(f"its text unpacks to more than {MAX_PARSED_BYTES / 1e6:.0f} MB")
        self._unpacked = self._parsed = self._elements = 0
        main = next(path for kind, path in self._related("").values() if kind == "officeDocument")
        book, self._links = fromstring(self._xml(main)), self._related(main)
        tabs = book.findall("{*}sheets/{*}sheet")
        if len(tabs) > MAX_SHEETS:
            raise _too_large(f"it has more than {MAX_SHEETS:,} sheets")
        self.sheets = [entry for tab in tabs if (entry := self._entry(tab))]
        self.asks_to_recalculate = any(e.get("fullCalcOnLoad") in TRUE for e in book.iterfind("{*}calcPr"))
        self.counts_from_1904 = any(e.get("date1904") in TRUE for e in book.iterfind("{*}workbookPr"))

    def _entry(self, tab: Element) -> SheetEntry | None:
        link = next((value for key, value in tab.attrib.items() if key.endswith("}id")), "")
        if link not in self._links:
            return None
        kind, part = self._links[link]
        is_visible = tab.get("state", "visible") == "visible"
        return SheetEntry(tab.attrib["name"], part, is_visible, kind == "worksheet")

    def _chunks(self, part: str) -> Iterator[bytes]:
        self._unpacked += self._archive.getinfo(part).file_size
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise _too_large(f"it unpacks to more than {MAX_UNPACKED_BYTES / 1e6:.0f} MB")
        with self._archive.open(part) as source:
            while chunk := source.read(_CHUNK):
                yield chunk

    def _within_limits(self, chunks: Iterable[bytes]) -> bytes:
        """Return the chunks joined. Elements are counted before any is parsed, so a refusal is quick."""
        kept, depth = [], 0
        for chunk in chunks:
            self._parsed += len(chunk)
            tags, ends = chunk.count(b"<"), chunk.count(b"</")
            self._elements += tags - ends
            # Each chunk may end within a tag, which must not count as left open.
            depth += tags - 2 * ends - chunk.count(b"/>") - 2
            if depth > _MAX_DEPTH:
                raise _too_large(f"its elements are nested more than {_MAX_DEPTH:,} deep")
            if self._parsed > MAX_PARSED_BYTES:
                raise _too_large(f"its cells unpack to more than {MAX_PARSED_BYTES / 1e6:.0f} MB")
            if self._elements > MAX_ELEMENTS:
                raise _too_large(f"it has more than {MAX_ELEMENTS:,} cells, values and formats")
            kept.append(chunk)
        return b"".join(kept)

    def _xml(self, part: str) -> bytes:
        return self._within_limits(self._chunks(part))

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that this one refers to, by its id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in fromstring(self._xml(posixpath.join(folder, "_rels", f"{name}.rels")))
        }

    def _optional_xml(self, wanted: str) -> bytes:
        parts = {path for kind, path in self._links.values() if kind == wanted} & {*self._archive.namelist()}
        return self._xml(min(parts)) if parts else b"<none/>"

    def sheet_elements(self, sheet: SheetEntry) -> Iterator[Element]:
        """Yield each element of the sheet once it is complete."""
        xml = self._within_limits(_without_empty_rows(self._chunks(sheet.part)))
        return (element for _, element in iterparse(io.BytesIO(xml)))

    @cached_property
    def shared_text(self) -> list[str]:
        """The strings that cells refer to by number."""
        strings = []
        for _, element in iterparse(io.BytesIO(self._optional_xml("sharedStrings"))):
            if element.tag.endswith("}si"):
                strings.append(rich_text(element))
                element.clear()
        return strings

    @cached_property
    def time_styles(self) -> dict[int, bool]:
        """The styles that show a number as a date or a time, and for each whether it is a duration."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

        styles = fromstring(self._optional_xml("styles"))
        codes = dict.fromkeys(_REGIONAL_DATES, "yyyy-mm-dd") | BUILTIN_FORMATS
        for entry in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(entry.attrib["numFmtId"])] = entry.get("formatCode", "")[:255]
        times = {number: is_timedelta_format(code) for number, code in codes.items() if is_date_format(code)}
        used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {index: times[number] for index, number in enumerate(used) if number in times}
