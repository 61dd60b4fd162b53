"""Recognise a header whose names are numbers, such as years or the days of a trial."""

import math
from itertools import pairwise

from pmc_core.tables.cells import SAMPLE_ROWS, Cell, Row
from pmc_core.tables.numbers import detect_decimal_mark, is_word, number, numeric_columns

_YEARS, _LONGEST_STEP = range(1800, 2201), 10


def _values(cells: list[Cell], positions: list[int]) -> list[float]:
    chosen = [cells[position] for position in positions if position < len(cells)]
    readings = (number(cell, detect_decimal_mark([cell]) or ".") for cell in chosen)
    return [value for value in readings if value is not None and math.isfinite(value)]


def _are_years(values: list[float]) -> bool:
    return all(value.is_integer() and int(value) in _YEARS for value in values)


def is_numeric_header(first: Row, below: list[Row]) -> bool:
    """Return whether the first row has a pattern that names have, and that the rows below it lack."""
    rows = [cells for _, cells in below[:SAMPLE_ROWS]]
    if not (positions := numeric_columns(rows)) or len(first[1]) < positions[-1] + 1:
        return False
    names = _values(first[1], positions)
    others = [values for cells in rows if (values := _values(cells, positions))]
    if len(names) < len(positions) or not others:
        return False
    steps = [later - earlier for earlier, later in pairwise(names)]
    has_corner = positions[0] > 0 and (first[1][0] == "" or is_word(first[1][0]))
    if _are_years(names) and not steps:
        return has_corner and not any(0.5 < values[0] / names[0] < 2 for values in others)
    if _are_years(names):
        is_run = any(all(0 < sign * step <= _LONGEST_STEP for step in steps) for sign in (1, -1))
        is_unlike = not any(0.5 < value / names[0] < 2 for values in others for value in values)
        is_regular = is_run and (is_unlike or has_corner or set(steps) == {1})
        return (is_regular or (has_corner and is_unlike)) and 2 * sum(map(_are_years, others)) < len(others)
    are_whole = [all(value.is_integer() for value in values) for values in (names, *others)]
    is_rising = len(steps) > 1 and min(steps) > 0
    return has_corner and is_rising and are_whole[0] and len(others) > 1 and not any(are_whole[1:])
