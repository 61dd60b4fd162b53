"""A board as the JSON that the player reads, and the player's own source."""

import json
from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from pmc_core.viz import palette
from pmc_core.viz.board import Board, Cell, Link, Table, cell_text
from pmc_core.viz.chart import Chart, Mark
from pmc_core.viz.figures import Json, figure, packed

# Sizes travel as one byte each, in these fractions of a pixel.
SIZE_STEPS = 8


def payload(board: Board) -> bytes:
    keys = [_keys(chart) for chart in board.charts]
    uses = Counter(identity for chart_keys in keys for identity in chart_keys)
    shared = {
        identity: key
        for chart_keys in keys[::-1]
        for identity, key in chart_keys.items()
        if uses[identity] > 1
    }
    content = {
        "captions": list(board.captions),
        "opensAtStart": board.opens_at_start,
        "keys": [shared[identity] for identity in uses if identity in shared],
        "groups": [palette.kernel_style(index) for index in range(len(palette.KERNEL_COLOURS))],
        "themed": {"ink": palette.INK, "paper": palette.PAPER, "shade": palette.SHADE},
        "panels": [
            {"title": panel.title, "note": panel.note, "width": panel.width, "rows": panel.rows}
            | (_table(panel) if isinstance(panel, Table) else _chart(panel, set(shared)))
            for panel in board.panels
        ],
    }
    return json.dumps(content, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode(
        errors="replace"
    )


def _keys(chart: Chart) -> dict[tuple[str, str], Json]:
    """A key that several charts share is shown once, above them all."""
    named = [mark for mark in chart.marks if mark.name]
    return {(mark.name, mark.colour): {"name": mark.name} | _style(mark) for mark in named}


def _style(mark: Mark) -> Json:
    return {field: getattr(mark, field) for field in ("kind", "colour", "symbol", "dash", "width", "opacity")}


def _chart(chart: Chart, shared: set[tuple[str, str]]) -> Json:
    return {
        "figure": figure(chart),
        "scene": chart.scene,
        "startsRow": chart.starts_row,
        "layers": [_layer(mark) for mark in chart.marks if mark.moves],
        "keys": [key for identity, key in _keys(chart).items() if identity not in shared],
    }


def _layer(mark: Mark) -> Json:
    arrays = {"x": mark.x, "y": mark.y, "low": mark.low, "cells": mark.cells}
    arrays["sizes"] = np.clip(np.atleast_1d(mark.size) * SIZE_STEPS, 0, 255).astype(np.uint8)
    # −1, for no kernel, wraps to 255.
    arrays["groups"] = None if mark.groups is None else mark.groups.astype(np.uint8)
    layer = _style(mark) | {name: packed(array) for name, array in arrays.items() if array is not None}
    return layer | {"reveal": None if mark.reveal is None else mark.reveal.tolist(), "sizeSteps": SIZE_STEPS}


def _table(table: Table) -> Json:
    def shown(cells: Sequence[Sequence[Cell]]) -> list[list[Json | str]]:
        return [[vars(cell) if isinstance(cell, Link) else cell_text(cell) for cell in row] for row in cells]

    return {
        "columns": list(table.columns),
        "frames": [shown(cells) for cells in table.by_frame or [table.cells]],
    }


@cache
def web_source(name: str) -> str:
    return (files("pmc_core.viz") / "web" / name).read_text(encoding="utf-8")


def player_script() -> str:
    """Plain JavaScript that defines the class Player."""
    return "\n".join(web_source(name) for name in ("layers.js", "panels.js", "player.js"))


def plotly_script() -> bytes:
    """plotly.js from the installed package, so that no request leaves the machine."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
