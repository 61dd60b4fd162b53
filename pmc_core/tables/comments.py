"""Which lines that start with # are rows after all, such as those that start #1 or #N/A."""

import re

from pmc_core.tables.cells import Cell, Row, padded
from pmc_core.tables.columns import listed
from pmc_core.tables.numbers import is_error, is_missing, is_value, is_word, numeric_places

_SAMPLE = 300


def _shape(label: Cell) -> str:
    return re.sub(r"\d+", "0", str(label))


def _holds_value(cells: list[Cell]) -> bool:
    return any(map(is_value, cells))


def _is_spreadsheet_value(cells: list[Cell], width: int, delimiter: str) -> bool:
    """#N/A or an error, and not a banner such as ### Results."""
    first = str(cells[0])
    if first.strip("#"):
        return is_missing(first) or (is_error(first) and (width == 1 or len(cells) > 1))
    return bool(first) and delimiter != " " and _holds_value(cells[1:]) and not is_error(cells[-1])


def _fits(cells: list[Cell], width: int, numeric: list[int]) -> bool:
    """Whether the cells after the first are those of a row of data."""
    after_label = [padded(cells, width)[j] for j in numeric if j]
    if len(cells) > width or any(map(is_word, after_label)):
        return False
    return len(cells) == width or _holds_value(after_label) or bool(re.fullmatch(r"#\d+", str(cells[0])))


def labelled_rows(hashed: list[Row], plain: list[Row], delimiter: str, notes: list[str]) -> list[Row]:
    """Those of `hashed` that are data. They are judged by the `plain` rows, which start otherwise."""
    if not hashed:
        return []
    peers = [cells for _, cells in plain[-_SAMPLE:] if _holds_value(cells)]
    models = peers or [cells for _, cells in hashed[-_SAMPLE:] if _holds_value(cells[1:])]
    width = max(map(len, models[len(models) // 2 :] or [cells for _, cells in plain[:1]]), default=1)
    numeric = [j for j in numeric_places(models) if j < width]
    values = [row for row in hashed if _is_spreadsheet_value(row[1], width, delimiter)]
    if peers and 0 in numeric:
        return values

    # With the first column one of text, only the look of a label tells it from a row that was commented out.
    labels = {cells[0] for cells in peers}
    shapes = {_shape(label) for label in labels if re.search(r"\d", str(label))}
    taken, first_line = {line for line, _ in values}, plain[0][0] if plain else 0
    rows = []
    for line, cells in hashed:
        if (
            line in taken
            or not _fits(cells, width, numeric)
            or (line < first_line and not _holds_value(cells))
        ):
            continue
        bare = str(cells[0])[1:]
        commented = not bare or (peers and (bare[0] in " #" or bare in labels or _shape(bare) in shapes))
        if not commented:
            rows.append((line, cells))
    if rows:
        notes.append(
            f"On {listed('line', (line for line, _ in rows))}, the # was read as part of a label, not as a "
            "comment. Delete any row that should be left out."
        )
    return values + rows
