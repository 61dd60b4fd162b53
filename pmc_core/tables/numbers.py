"""Parse numbers as people write them, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Callable
from itertools import zip_longest

from pmc_core.tables.cells import Cell

_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"}
_MISSING |= {"-", "--", "–", "—", ".", "..", "?"}
_BOOLEANS = {"true": 1.0, "false": 0.0}
_NORMALISE = str.maketrans(
    {**dict.fromkeys("−–‐‑‒﹣", "-"), **dict.fromkeys("\xa0\u202f\u2009'’٬", " "), **dict.fromkeys("$€£¥￥")}
)
# Not all of NFKC, which would read 10² as 102.
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {ord("٫"): ord("."), 0x3000: ord(" ")}
# What a spreadsheet shows for a failed formula, in any language, or for a number too wide for its column.
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0_.]*[!?]|#GETTING_DATA|Err:\d{3}|#{3,}")
# Stands in for a workbook's formula that has no stored value. It has the form of an error.
UNCALCULATED = "#UNCALCULATED!"
UNCALCULATED_HINT = (
    "has not been calculated, as happens when a program writes a workbook. Open it in a spreadsheet, "
    "recalculate it and save it."
)
_RULE = re.compile(r"[-=_~+:| –—－＝\u2500-\u257f]+|```\w*")
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{2}})*(?:[{group} ][0-9]{{3}})+"
    return re.compile(
        rf"([-+]?) ?(?=[{decimal}]?[0-9])({whole})(?:[{decimal}]([0-9]*))?([eE][-+]?[0-9]+)? ?(%?)"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def to_ascii(text: str) -> str:
    """Return the text with ASCII in place of full-width signs and the digits of other scripts."""
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text.translate(_TO_ASCII))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and to_ascii(cell).lower() in _MISSING


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_horizontal_rule(cells: list[Cell]) -> bool:
    """Return whether the cells are only dashes and the like, or a Markdown code fence."""
    return all(isinstance(cell, str) and (not cell or _RULE.fullmatch(cell)) for cell in cells)


def number(cell: Cell, decimal: str) -> float | None:
    """Return the cell's value: NaN if it is missing, and None if it is no number with this decimal mark."""
    if isinstance(cell, float):
        return cell
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if is_missing(cell):
        return math.nan
    text = to_ascii(cell).translate(_NORMALISE).strip()
    # Accountants write a negative number in brackets, or with its sign last.
    text = f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else f"-{text[:-1]}" if text[-1:] == "-" else text
    if not (match := _PATTERNS[decimal].fullmatch(text)):
        return _BOOLEANS.get(cell.lower())
    sign, whole, fraction, exponent, percent = match.groups("")
    return float(f"{sign}{re.sub('[., ]', '', whole)}.{fraction}{exponent}") / (100 if percent else 1)


def is_number(cell: Cell) -> bool:
    return not is_missing(cell) and (number(cell, ".") is not None or number(cell, ",") is not None)


def is_value(cell: Cell) -> bool:
    """Return whether the cell is a number, or a spreadsheet's error in place of one."""
    return is_number(cell) or is_error(cell)


def is_word(cell: Cell) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_mostly_numeric(cells: list[Cell], predicate: Callable[[Cell], bool] = is_value) -> bool:
    """Return whether at least half of a sample of the filled cells satisfy `predicate`."""
    sample = [cell for cell in cells[:: 1 + len(cells) // 300] if not is_missing(cell)]
    if len(sample) < 100:
        present = [cell for cell in cells if not is_missing(cell)]
        sample = present[:: 1 + len(present) // 300]
    return 2 * sum(map(predicate, sample)) >= len(sample)


def numeric_columns(rows: list[list[Cell]]) -> list[int]:
    """Return the indices of the columns that hold numbers."""
    columns = map(list, zip_longest(*rows, fillvalue=""))
    return [j for j, column in enumerate(columns) if is_mostly_numeric(column) and any(map(is_value, column))]


def detect_decimal_mark(cells: list[Cell]) -> str | None:
    """Return the decimal mark of the first cell that can be read only one way, or None."""
    for cell in cells:
        if isinstance(cell, str) and re.search("[.,]", to_ascii(cell)):
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                return "." if comma is None else ","
    return None
