"""Tell the totals and remarks below a table from rows of data that only look like them."""

import math
import re
from collections.abc import Callable

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.tables.cells import Cell, Row, count_filled
from pmc_core.tables.numbers import detect_decimal_mark, is_mostly_numeric, is_number, is_word, number
from pmc_core.text import listed

_TOTAL = r"(grand |sub-?)?totals?"
_SUMMARY = re.compile(
    rf"(?i)({_TOTAL}( ?[:(].*)?|(sum|summe|gesamt|mean|median|std|stdev|variance|sd:|average:):?)"
)
# These also name groups: Total Quality, a rating of Average, or the state SD.
_SUMMARY_OR_LABEL = re.compile(rf"(?i){_TOTAL}\b.*|average|sd")
# These name groups so often that only their numbers can make them summaries.
_USUALLY_LABEL = re.compile(r"(?i)all|overall|avg\.?|(overall|grand) (mean|average)|st\.? ?dev\.?")
# A row of data can equal one of these by chance, so they are footers only below another.
_FOLLOWS_SUMMARY = re.compile(r"(?i)(n|count|min|max|minimum|maximum|range|se|sem|cv):?")
_STATISTICS: dict[str, Callable[[FloatArray], list[float]]] = {
    r".*(average|avg\.?|mean)": lambda values: [values.mean()],
    r"sd|st\.? ?dev\.?": lambda values: [values.std(), values.std(ddof=1)],
    r".*": lambda values: [values.sum()],
}
# Such a cell is meant as a measurement, although it is no finite number: <0.1, 1.2.3 or -inf.
_MALFORMED_NUMBER = re.compile(r"(?i)\W*(\d[\d\W]*(e\W?\d+)?|inf|infinity|∞)")
_MAX_FOOTERS = 100


def _first_filled(cells: list[Cell]) -> tuple[int, Cell]:
    return next((position, cell) for position, cell in enumerate(cells) if cell != "")


def _label(row: Row) -> str:
    return str(_first_filled(row[1])[1])


def _column(rows: list[Row], position: int) -> list[Cell]:
    return [cells[position] if position < len(cells) else "" for _, cells in rows]


def _is_remark(row: Row, above: Row) -> bool:
    """Return whether the row is one cell of words, set apart by a blank line, a colon or a sign."""
    text = _first_filled(row[1])[1]
    if not isinstance(text, str) or not is_word(text) or _MALFORMED_NUMBER.fullmatch(text):
        return False
    return count_filled(row[1]) == 1 and (row[0] > above[0] + 1 or ": " in text or not text[0].isalnum())


def _is_statistic(label: str, cell: Cell, column: list[Cell]) -> bool:
    """Return whether the cell is the column's sum, or the statistic in `label`, to the digits shown."""
    mark = detect_decimal_mark([cell, *column]) or "."
    shown, values = number(cell, mark), np.array([number(each, mark) for each in column], dtype=float)
    if shown is None or len(values := values[np.isfinite(values)]) < 2:
        return False
    rounding = 0.5 * 10.0 ** -len(f"{shown:.12g}".partition(".")[2][:12])
    statistic = next(each for name, each in _STATISTICS.items() if re.fullmatch(name, label.lower()))
    with np.errstate(all="ignore"):
        expected = statistic(values)
    return any(
        math.isclose(shown, each, rel_tol=0.002, abs_tol=min(rounding, abs(shown) / 20)) for each in expected
    )


def _has_statistics(label: str, cells: list[Cell], above: list[Row]) -> bool:
    matches = [
        _is_statistic(label, cell, _column(above, j)) for j, cell in enumerate(cells) if is_number(cell)
    ]
    return any(matches) and 2 * sum(matches) >= len(matches)


def _is_summary(row: Row, above: list[Row]) -> bool:
    """Return whether a row whose label may name a summary is one."""
    (line, cells), (position, label) = row, _first_filled(row[1])
    labels = _column(above, position)
    if label in labels or _FOLLOWS_SUMMARY.fullmatch(str(label)):
        return False
    if _USUALLY_LABEL.fullmatch(str(label)):
        return _has_statistics(str(label), cells, above)
    if _SUMMARY.fullmatch(str(label)) or line > above[-1][0] + 1 or is_mostly_numeric(labels):
        return True
    for j in range(len(above[-1][1])):  # A summary leaves the other columns of labels blank.
        if _column([row], j) == [""] and all(map(is_word, _column(above, j))):
            return True
    return _has_statistics(str(label), cells, above)


def _unlabelled_total_notes(body: list[Row]) -> list[str]:
    """Point out a last row with a blank first cell and the columns' sums. It may be data, so it is kept."""
    (line, cells), above = body[-1], body[:-1]
    if cells[0] != "" or any(map(is_word, cells)) or not _has_statistics("total", cells, above):
        return []
    return [f"Line {line} holds the sum of the rows above, and was read as data. Delete it if it is a total."]


def without_footers(body: list[Row], width: int, notes: list[str]) -> list[Row]:
    """Return the rows above the first footer. `width` is the header's, or 0 if there is none."""

    def has_summary_label(row: Row, *more: re.Pattern[str]) -> bool:
        return width > 1 and any(form.fullmatch(_label(row)) for form in (_SUMMARY, _SUMMARY_OR_LABEL, *more))

    end = len(body)
    while end > max(1, len(body) - _MAX_FOOTERS) and (
        has_summary_label(body[end - 1], _USUALLY_LABEL, _FOLLOWS_SUMMARY)
        or _is_remark(body[end - 1], body[end - 2])
    ):
        end -= 1
    while end < len(body) and not (
        _is_remark(body[end], body[end - 1]) or _is_summary(body[end], body[:end])
    ):
        end += 1
    for row in body[end:]:
        notes.append(f"Line {row[0]}, which starts {_label(row)[:30]!r}, was skipped as a footer.")
    ambiguous = [row for row in body[: end - 1] if re.fullmatch(f"(?i){_TOTAL}", _label(row))]
    if ambiguous := ambiguous + [row for row in body[end - 1 : end] if has_summary_label(row)]:
        notes.append(
            f"On {listed('line', (line for line, _ in ambiguous))}, {_label(ambiguous[0])[:30]!r} "
            "was read as a label. Delete any row that only sums up others."
        )
    notes += _unlabelled_total_notes(body[:end]) if end else []
    return body[:end]
