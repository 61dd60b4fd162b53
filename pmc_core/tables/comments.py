"""Decide which lines that start with # are data, such as those that start #1 or #N/A."""

import re

from pmc_core.tables.cells import SAMPLE_ROWS, Cell, Row, padded
from pmc_core.tables.numbers import is_error, is_missing, is_value, is_word, numeric_columns
from pmc_core.text import listed


def _digit_pattern(label: Cell) -> str:
    return re.sub(r"\d+", "0", str(label))


def _holds_value(cells: list[Cell]) -> bool:
    return any(map(is_value, cells))


def _is_spreadsheet_value(cells: list[Cell], width: int, delimiter: str) -> bool:
    """Return whether the row starts with #N/A or an error, and is no banner like ### Results."""
    first = str(cells[0])
    if first.strip("#"):
        return is_missing(first) or (is_error(first) and (width == 1 or len(cells) > 1))
    return bool(first) and delimiter != " " and _holds_value(cells[1:]) and not is_error(cells[-1])


def _fits(cells: list[Cell], width: int, numeric: list[int]) -> bool:
    """Return whether the cells after the first are those of a row of data."""
    after_label = [padded(cells, width)[j] for j in numeric if j]
    if len(cells) > width or any(map(is_word, after_label)):
        return False
    return len(cells) == width or _holds_value(after_label) or bool(re.fullmatch(r"#\d+", str(cells[0])))


def labelled_rows(hashed: list[Row], plain: list[Row], delimiter: str, notes: list[str]) -> list[Row]:
    """Return the `hashed` rows that are data, judging by the `plain` rows, which do not start with #."""
    if not hashed:
        return []
    data_rows = [cells for _, cells in plain[-SAMPLE_ROWS:] if _holds_value(cells)]
    examples = data_rows or [cells for _, cells in hashed[-SAMPLE_ROWS:] if _holds_value(cells[1:])]
    width = max(map(len, examples[len(examples) // 2 :] or [cells for _, cells in plain[:1]]), default=1)
    numeric = [j for j in numeric_columns(examples) if j < width]
    values = [row for row in hashed if _is_spreadsheet_value(row[1], width, delimiter)]
    if data_rows and 0 in numeric:
        return values

    # With the first column one of text, only the look of a label tells it from a row that was commented out.
    labels = {cells[0] for cells in data_rows}
    patterns = {_digit_pattern(label) for label in labels if re.search(r"\d", str(label))}
    taken, first_line = {line for line, _ in values}, plain[0][0] if plain else 0
    rows = []
    for line, cells in hashed:
        is_title = line < first_line and not _holds_value(cells)
        if line in taken or is_title or not _fits(cells, width, numeric):
            continue
        bare = str(cells[0])[1:]
        commented = not bare or (
            data_rows and (bare[0] in " #" or bare in labels or _digit_pattern(bare) in patterns)
        )
        if not commented:
            rows.append((line, cells))
    if rows:
        notes.append(
            f"On {listed('line', (line for line, _ in rows))}, the # was read as part of a label, not as a "
            "comment. Delete any row that should be left out."
        )
    return values + rows
