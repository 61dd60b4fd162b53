"""Find a table's header among the titles and comments above its data."""

import re
from bisect import bisect
from collections import Counter
from itertools import pairwise

from pmc_core.tables.cells import SAMPLE_ROWS, Cell, Grid, Row, count_filled, padded
from pmc_core.tables.header_names import commented_header, counts_from, has_label, has_row_names
from pmc_core.tables.numbers import is_value, is_word, numeric_columns
from pmc_core.tables.numeric_header import is_numeric_header

_MAX_TITLE_ROWS = 100


def _word_count(cells: list[Cell]) -> int:
    return sum(len(str(cell).split()) for cell in cells)


def _is_prose(row: list[Cell], below: list[Cell]) -> bool:
    wordy = _word_count(row) > max(_word_count(below), count_filled(row))
    return wordy and not any(str(cell).endswith((")", "]")) for cell in row)


def _is_title(row: list[Cell], below: list[Cell], names: list[Cell]) -> bool:
    """Return whether a row of words is a title, and not a header with units or a bad row right below it."""
    if count_filled(row) < count_filled(below) or len(row) != len(below):
        return True
    return _is_prose(row, below) and all(
        re.match(r"[^\W\d][^.]*$", str(name)) for name in names if name != ""
    )


def _is_pandas_default(rows: list[Row]) -> bool:
    """Return whether the first row is a blank corner and 0, 1, 2, above an index that counts from 0 too."""
    (_, (corner, *names)), index = rows[0], [cells[0] for _, cells in rows[1:]]
    return corner == "" and len(index) > 1 and counts_from(0, names) and counts_from(0, index)


def _labelled_index(rows: list[Row]) -> int | None:
    """Return the index of the last line such as "Data: y x", above which there may be any numbers."""
    width = len(rows[-1][1])
    for index in reversed(range(min(len(rows) - 1, _MAX_TITLE_ROWS))):
        if has_label(rows[index][1], width) and not any(map(is_word, rows[index + 1][1])):
            return index if all(len(cells) == width for _, cells in rows[index + 1 :]) else None
    return None


def _header_index(rows: list[Row], skipped: list[int]) -> int | None:
    """Return the index of the last full row of words above the data, or None if the data come first."""
    lower = [cells for _, cells in rows[len(rows) // 2 :][:SAMPLE_ROWS]]
    width, usual = max(map(len, lower)), Counter(map(count_filled, lower)).most_common(1)[0][0]
    numeric, found = numeric_columns(lower), None
    for index, (line, cells) in enumerate(rows[:_MAX_TITLE_ROWS]):
        judged = [padded(cells, width)[j] for j in numeric]
        full = count_filled(cells) >= max(min(2, usual), usual - 1)
        words, values = any(map(is_word, judged)) or not numeric, any(map(is_value, judged))
        if found is None:
            if full and words:
                found = index
            elif full and count_filled(cells) >= usual and values:
                break
        elif values or not numeric or (full and not words):
            break
        elif full:
            above, title = rows[found]
            set_apart = line - above - 1 > bisect(skipped, line) - bisect(skipped, above)
            if not set_apart and not _is_title(title, cells, judged):
                break  # units, or a first row with a bad cell: a note will say so
            found = index
    return found


def _first_with_value(rows: list[Row]) -> int:
    return next((k for k, (_, cells) in enumerate(rows[:_MAX_TITLE_ROWS]) if any(map(is_value, cells))), 0)


def _first_full(rows: list[Row]) -> int:
    """Return the index of the first row with a number that is as wide as the row below, so is no title."""
    pairs = enumerate(pairwise(cells for _, cells in rows[:_MAX_TITLE_ROWS]))
    return next((k for k, (row, below) in pairs if len(row) >= len(below) and any(map(is_value, row))), 0)


def _short_header_index(grid: Grid, rows: list[Row]) -> int | None:
    """Return the index of a header that is one name short, since it does not name the row names."""
    if not (first := _first_with_value(rows)):
        return None
    names, body = rows[first - 1][1], rows[first:]
    blank_corner = names[0] == "" and len(names) == len(body[0][1]) and is_word(names[-1])
    return first - 1 if blank_corner or has_row_names(grid, names, body) else None


def _is_title_above_comment(header: Row, comment: Row, grid: Grid) -> bool:
    """Return whether what passed for the header is a title, with the real names in the comment below it."""
    (line, cells), (comment_line, names) = header, comment
    if len(cells) < len(names) or ": " in " ".join(map(str, cells)):
        return True
    if len(cells) > len(names):
        return grid.delimiter == " " or _is_prose(cells, names)
    between = sum(line < other < comment_line for other, _ in grid.comments)
    return comment_line - line - 1 > between and _is_prose(cells, names)


def find_header(grid: Grid, rows: list[Row], skipped: list[int]) -> tuple[Row | None, list[Row]]:
    """Return the header and the rows below it. `skipped` lists the lines that are neither rows nor blank."""
    index = 0 if _is_pandas_default(rows) else _labelled_index(rows)
    if index is None:
        index = _header_index(rows, skipped)
    if index is None:
        index = _short_header_index(grid, rows)
    if index is None and is_numeric_header(rows[first := _first_full(rows)], rows[first + 1 :]):
        index = first
    header, body = (None, rows) if index is None else (rows[index], rows[index + 1 :])
    if not body or not grid.comments:
        return header, body
    if header is None:
        first = _first_with_value(rows)
        commented = commented_header(grid, rows[first:], after=rows[first - 1][0] if first else 0)
        return (commented, rows[first:]) if commented else (None, rows)
    commented = commented_header(grid, body, after=header[0])
    return commented if commented and _is_title_above_comment(header, commented, grid) else header, body
