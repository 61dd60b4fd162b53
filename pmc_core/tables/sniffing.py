"""Detect the character that separates a text file's cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product

from pmc_core.errors import PmcError
from pmc_core.tables.numbers import is_horizontal_rule, to_ascii

SPACED_CELL = re.compile(r'"[^"]*"|\S+')
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 100_000, 200


def split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _sample(text: str) -> list[str]:
    """Return the first lines, without horizontal rules and comments."""
    start = re.sub(r"(?m)^[ \t]*#.*\n", "", text)[:_SAMPLE_CHARACTERS]
    if start.strip().count("\n") < 1 or not re.search(r"\d", start):
        # Every row may start with a label such as #1.
        start = re.sub(r"(?m)^[ \t]*#+ .*\n", "", text)[:_SAMPLE_CHARACTERS]
    lines = [line for line in to_ascii(start).split("\n") if line.strip() and not is_horizontal_rule([line])]
    return lines[:_SAMPLE_LINES]


def find_delimiter(text: str) -> str:
    """Return the first candidate that splits most lines. The comma is late, as it may mark decimals."""
    lines = _sample(text)
    header, *body = [line.strip() for line in lines[:-1] or lines] or [""]
    numbers = [line for line in body if re.fullmatch(r"[-+−]?[\d. \xa0]*\d(,\d+)?([eE][-+]?\d+)?", line)]
    has_one_name = re.search(r"[^\W\d]", header) and not re.search(r"[,;\t|]", header)
    if has_one_name and "," in "".join(numbers) and len(numbers) > 0.8 * len(body):
        return "\t"  # one column, whose commas are inside its numbers
    for fraction, delimiter in product((0.95, 0.5), "\t;|│,"):
        if sum(len(cells) > 1 for cells in split(lines, delimiter)) >= fraction * len(lines):
            return delimiter
    widths = Counter(len(SPACED_CELL.findall(line)) for line in lines)
    grouped = all(
        re.fullmatch(r"[-+]?\d{1,3}( \d{3})*([.,]\d+)?", line.strip()) for line in lines[1:] or lines
    )
    if body and grouped and len(widths) == 1 and min(widths) > 1:
        raise PmcError(
            f"{body[0]!r} is ambiguous: its space may separate columns or thousands. Save the file as CSV."
        )
    return " " if widths and widths.most_common(1)[0][0] > 1 and not grouped else ","
