"""A file's bytes as rows of cells: text in any common encoding and with any delimiter, or a workbook."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from itertools import islice, product
from typing import Any

from pmc_core.errors import PmcError
from pmc_core.tables.columns import MOST_CELLS, MOST_COLUMNS, MOST_ROWS

MOST_UNPACKED_BYTES = 50_000_000
# A workbook's numbers stay numbers, so that no convention is guessed for them.
Cell = str | float
# With its line in the file, counted from 1.
Row = tuple[int, list[Cell]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_SPARE_ROWS = 100


def decoded(content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if (
        not encoding
        and (nuls := [content[k:400:2].count(0) for k in (0, 1)])
        and max(nuls) > min(len(content), 400) / 5
    ):
        encoding = "utf-16-be" if nuls[0] > nuls[1] else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise PmcError(
                f"The file is not text in the encoding {encoding} ({str(error)[:80]}). Save it as CSV UTF-8."
            ) from None
        text = content.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. If a name looks wrong, save it as CSV "
            "UTF-8."
        )
    if re.search(r"[\x00-\x08]", text):
        raise PmcError("The file is neither text nor an xlsx workbook. Save it as CSV or xlsx.")
    return re.sub(r"\r+\n?", "\n", text.translate(_INVISIBLE))


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _delimiter(text: str) -> str:
    """The first candidate that splits most lines. Commas come late, since they may be decimal marks."""
    lines = list(
        islice((line for line in io.StringIO(text[:100_000]) if line.strip() and line[0] != "#"), 200)
    )
    header, *body = [line.strip() for line in lines[:-1] or lines] or [""]
    numbers = [line for line in body if re.fullmatch(r"[-+−]?[\d. \xa0]*\d(,\d+)?([eE][-+]?\d+)?", line)]
    if (
        re.search(r"[^\W\d]", header)
        and not re.search(r"[,;\t|]", header)
        and "," in "".join(numbers)
        and len(numbers) > 0.8 * len(body)
    ):
        return "\t"  # one column, whose commas are inside its numbers
    for share, delimiter in product((0.95, 0.5), "\t;|,"):
        if sum(len(cells) > 1 for cells in _reader(lines, delimiter)) >= share * len(lines):
            return delimiter
    widths = Counter(len(line.split()) for line in lines)
    grouped = all(re.fullmatch(r"[-+]?\d{1,3}( \d{3})*([.,]\d+)?", line.strip()) for line in lines[1:])
    if body and grouped and len(widths) == 1 and min(widths) > 1:
        raise PmcError(
            f"{body[0]!r} is ambiguous: its space may separate columns or thousands. Save the file as CSV."
        )
    return " " if widths and widths.most_common(1)[0][0] > 1 and not grouped else ","


def _limited(rows: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """Stripped, and without their empty ends."""
    kept, count = [], 0
    for line, raw in islice(rows, 3 * MOST_ROWS + 1):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        count += len(raw)
        if cells:
            kept.append((line, cells))
        if (
            len(kept) > MOST_ROWS + _SPARE_ROWS
            or line > 3 * MOST_ROWS
            or len(cells) > MOST_COLUMNS
            or count > 2 * MOST_CELLS
        ):
            raise too_large()
    return kept


def too_large() -> PmcError:
    return PmcError(
        f"The table is too large: the limits are {MOST_ROWS:,} rows, {MOST_COLUMNS} columns and "
        f"{MOST_CELLS:,} cells."
    )


def text_rows(text: str) -> tuple[list[Row], str]:
    """The rows and the delimiter."""
    if not text.strip():
        return [], ","
    declared = re.match(r'"?sep=([^\w"\n])"?[^\w\n]*\n', text)
    body = "\n" + text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else _delimiter(body)
        # numpy writes its header as a comment.
        reader = _reader(io.StringIO(re.sub(r"(?m)^ +|^# (?=.*\n *[-+]?\d)", "", body)), delimiter)
        # One quoted empty cell is how a one-column file marks a missing value.
        rows = _limited(
            (reader.line_num, ["NA"] if cells == [""] and body.count('\n""') else cells) for cells in reader
        )
    except csv.Error as error:
        raise PmcError(
            f"The file cannot be read as a table ({error}). Look for a quotation mark that is never closed."
        ) from None
    if rows and body.count('"') % 2 and any("\n" in str(cell) for _, cells in rows for cell in cells):
        raise PmcError(
            "A quotation mark is never closed, so several lines run into one cell. Remove or close it."
        )
    return rows, delimiter


def _cell(value: object) -> Cell:
    return (
        float(value)
        if isinstance(value, int | float)
        else ""
        if value is None
        else str(value).translate(_INVISIBLE)
    )


def workbook_rows(content: bytes, sheet: str | None, notes: list[str]) -> list[Row]:
    """The named sheet, or the first visible one with two rows of numbers."""
    import openpyxl

    candidates: list[tuple[int, bool, int, str, list[Row]]] = []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED_BYTES:
                raise PmcError(
                    f"The workbook is too large: it unpacks to {size / 1e6:,.0f} MB, and the limit is "
                    f"{MOST_UNPACKED_BYTES / 1e6:.0f} MB."
                )
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book,
        ):
            if sheet is not None and sheet not in book.sheetnames:
                raise PmcError(f"The workbook has no sheet {sheet!r}. It has {', '.join(book.sheetnames)}.")
            for page in (
                [book[sheet]]
                if sheet
                else [page for page in book.worksheets if page.sheet_state == "visible"]
            ):
                page.reset_dimensions()  # the stated size is often wrong
                rows = _limited(
                    enumerate(([*map(_cell, row)] for row in page.iter_rows(values_only=True)), 1)
                )
                counted = sum(
                    any(re.fullmatch(r"[-+−]?[\d.,e+-]+", str(cell)) for cell in cells) for _, cells in rows
                )
                candidates.append((min(counted, 2), bool(rows), -len(candidates), page.title, rows))
                if counted >= 2:
                    break
            *_, title, rows = max(candidates)
            notes += [f"Of {len(book.sheetnames)} sheets, {title!r} was read."] * (len(book.sheetnames) > 1)
            return rows
    except PmcError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise PmcError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}). Save it again as xlsx or "
            "CSV."
        ) from None
