"""Serialise a board as the JSON that the player reads. web/types.js describes the format."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pmc_core.viz import palette
from pmc_core.viz.axes import axes
from pmc_core.viz.board import Board, Cell, Link, Panel, Table, cell_text
from pmc_core.viz.chart import Chart
from pmc_core.viz.describe import description
from pmc_core.viz.handles import Handle
from pmc_core.viz.layers import layer, style
from pmc_core.viz.packing import Json, StaticLayers, compact

LegendKey = tuple[str, str]


def payload(board: Board) -> bytes:
    """Return a board as JSON. The first line has the static layers, which do not depend on the seed."""
    static_layers = StaticLayers()
    keys = {chart: _legend(chart) for chart in board.charts}
    first = [keys[panel] for panel in board.screens[0] if isinstance(panel, Chart)]
    uses = Counter(identity for found in first for identity in found)
    shared = {identity: key for found in first[::-1] for identity, key in found.items() if uses[identity] > 1}
    names = {
        name: colour for found in keys.values() for name, colour in found if colour not in palette.NEUTRAL
    }
    for chart in board.charts:
        names |= chart.names
    content = {
        "captions": list(board.captions),
        "narration": list(board.narration),
        "opening": board.opening,
        "topShare": board.top_share,
        "legend": [shared[identity] for identity in uses if identity in shared],
        "names": list(names.items()),
        "groups": [
            dict(zip(("colour", "symbol"), palette.kernel_style(index), strict=True))
            for index in range(len(palette.KERNEL_COLOURS))
        ],
        "neutral": palette.NEUTRAL,
        "screens": [
            [_panel(panel, set(shared), static_layers) for panel in screen] for screen in board.screens
        ],
    }
    return f'{{"staticLayers":{static_layers.text()},\n{compact(content)[1:]}'.encode(errors="replace")


def _legend(chart: Chart) -> dict[LegendKey, Json]:
    """Return a chart's legend entries, by name and colour."""
    return {(mark.name, mark.colour): style(mark) for mark in chart.marks if mark.name}


def _panel(panel: Panel, shared: set[LegendKey], static_layers: StaticLayers) -> Json:
    common = {"title": panel.title, "note": panel.note, "width": panel.width, "rows": panel.rows}
    return common | (_table(panel) if isinstance(panel, Table) else _chart(panel, shared, static_layers))


def _chart(chart: Chart, shared: set[LegendKey], static_layers: StaticLayers) -> Json:
    return {
        "description": description(chart),
        "accent": chart.accent,
        "axes": axes(chart),
        "equalAspect": chart.equal_aspect,
        "expandAxes": chart.expand_axes,
        "clickable": chart.clickable,
        "startsRow": chart.starts_row,
        "scene": chart.scene,
        "background": [static_layers.add(layer(mark, static_layers)) for mark in chart.background],
        "layers": [layer(mark, static_layers) for mark in chart.marks if mark.x.size],
        "labels": [
            dict(zip(("x", "y", "text", "side", "colour"), label, strict=True)) for label in chart.labels
        ],
        "handles": [_handle(handle) for handle in chart.handles],
        "legend": [key | {"shared": identity in shared} for identity, key in _legend(chart).items()],
    }


def _handle(handle: Handle) -> Json:
    sliders = [
        {name: np.asarray(value).tolist() for name, value in vars(slider).items()}
        for slider in handle.sliders
    ]
    return {name: getattr(handle, name) for name in ("key", "setting", "part", "label", "tag", "colour")} | {
        "onSimplex": handle.on_simplex,
        "at": [float(value) for value in handle.at],
        "sliders": sliders,
        "parent": handle.parent and handle.parent.key,
    }


def _table(table: Table) -> Json:
    def shown(cells: Sequence[Sequence[Cell]]) -> list[list[Json | str]]:
        return [[vars(cell) if isinstance(cell, Link) else cell_text(cell) for cell in row] for row in cells]

    return {
        "columns": list(table.columns),
        "frames": [shown(cells) for cells in table.by_frame or [table.cells]],
    }
