"""Numbers as people write them, with either decimal mark."""

import math
import re

from pmc_core.tables.cells import Cell

_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "#n/a",
    "<na>",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
    "?",
}
_TRUTH = {"true": 1.0, "false": 0.0}
_TIDY = str.maketrans(
    {"−": "-", "–": "-", **dict.fromkeys("\xa0\u202f\u2009'’", " "), **dict.fromkeys("$€£¥")}
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{2}})*(?:[{group} ][0-9]{{3}})+"
    return re.compile(
        rf"([-+]?) ?(?=[{decimal}]?[0-9])({whole})(?:[{decimal}]([0-9]*))?([eE][-+]?[0-9]+)? ?(%?)"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def number(cell: Cell, decimal: str) -> float | None:
    """NaN for a missing cell, and None for one that is not a number with this decimal mark."""
    if isinstance(cell, float):
        return cell
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if is_missing(cell):
        return math.nan
    text = cell.translate(_TIDY).strip()
    # Accountants write a negative number in brackets, or with its sign last.
    text = f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else f"-{text[:-1]}" if text[-1:] == "-" else text
    if not (match := _PATTERNS[decimal].fullmatch(text)):
        return _TRUTH.get(cell.lower())
    sign, whole, fraction, exponent, percent = match.groups("")
    return float(f"{sign}{re.sub('[., ]', '', whole)}.{fraction}{exponent}") / (100 if percent else 1)


def is_number(cell: Cell) -> bool:
    return not is_missing(cell) and (number(cell, ".") is not None or number(cell, ",") is not None)


def only_mark(cells: list[Cell]) -> str | None:
    """The decimal mark shown by the first cell that can be read only one way."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                return "." if comma is None else ","
    return None
