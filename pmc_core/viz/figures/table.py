"""A table at one frame, as a plotly table."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import SupportsFloat

from pmc_core.viz.board import Cell, Link, Table, cell_text
from pmc_core.viz.figures.text import plain
from pmc_core.viz.packing import Json
from pmc_core.viz.palette import SHADE, translucent

# The characters to a line of a cell, and sizes in pixels.
_LINE_LENGTH, _CHARACTER, _LINE_HEIGHT, _PADDING, _MARGIN, _LEAST_WIDTH = 36, 8, 19, 20, 16, 760


def table_figure(table: Table, frame: int) -> Json:
    """Return a table's figure without its heading, sized to show every row, since paper cannot scroll."""
    whole = table.by_frame[frame] if table.by_frame else table.cells
    # A link leads into the app, which a figure cannot reach.
    kept = [j for j in range(len(table.columns)) if not any(isinstance(row[j], Link) for row in whole)]
    headings, *rows = ([row[j] for j in kept] for row in (table.columns, *whole))
    lines = [[_lines(cell) for cell in row] for row in (headings, *rows)]
    widths = [
        _PADDING + _CHARACTER * max(len(line) for cell in column for line in cell)
        for column in zip(*lines, strict=True)
    ]
    height = sum(_PADDING + _LINE_HEIGHT * max(map(len, row)) for row in lines)
    columns = list(zip(*rows, strict=True))
    look = {"align": "left", "height": _PADDING + _LINE_HEIGHT, "line": {"color": translucent(SHADE, 0.5)}}
    header = {"values": [*map(_value, headings)], "font": {"size": 14, "weight": "bold"}}
    cells = {
        "values": [[*map(_value, column)] for column in columns],
        "format": [[*map(_number_format, column)] for column in columns],
        "font": {"size": 14},
    }
    trace = {
        "type": "table",
        "columnwidth": widths,
        "header": header | look | {"fill": {"color": translucent(SHADE, 0.2)}},
        "cells": cells | look | {"fill": {"color": "white"}},
    }
    size = {"width": max(_LEAST_WIDTH, sum(widths) + 2 * _MARGIN), "height": height + 2 * _MARGIN}
    return {"data": [trace], "layout": size | {"margin": dict.fromkeys("lrb", _MARGIN)}}


def _lines(cell: Cell) -> Sequence[str]:
    return textwrap.wrap(cell_text(cell), _LINE_LENGTH) or [""]


def _finite(cell: Cell) -> float | None:
    """Return a cell's number, or None if it has no finite one."""
    return float(cell) if isinstance(cell, SupportsFloat) and math.isfinite(cell) else None


def _value(cell: Cell) -> float | str:
    number = _finite(cell)
    return plain("\n".join(_lines(cell))) if number is None else number


def _number_format(cell: Cell) -> str:
    """Return the d3 format that shows a number's full value with as many digits as the player does."""
    if _finite(cell) is None:
        return ""
    text = cell_text(cell)
    decimals = len(found[1]) if (found := re.search(r"\.(\d+)", text)) else 0
    if "e" in text:
        return f".{decimals}e"
    # A whole number may be rounded to its error, as 123,457 is to 123,500.
    digits = len(re.sub(r"\D", "", text).rstrip("0"))
    return f",.{digits}r" if digits and not decimals else f",.{decimals}f"
