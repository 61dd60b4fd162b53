"""A board as the JSON that the player reads. web/types.js describes it."""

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
from pmc_core.viz.packing import Json, Scenery, compact

Key = tuple[str, str]


def payload(board: Board) -> bytes:
    """Its first line is the scenery, which runs that differ only in their seeds can share."""
    scenery = Scenery()
    keys = {chart: _keys(chart) for chart in board.charts}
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
        "lines": list(board.lines),
        "opening": board.opening,
        "topShare": board.top_share,
        "keys": [shared[identity] for identity in uses if identity in shared],
        "names": list(names.items()),
        "groups": [
            dict(zip(("colour", "symbol"), palette.kernel_style(index), strict=True))
            for index in range(len(palette.KERNEL_COLOURS))
        ],
        "neutral": palette.NEUTRAL,
        "screens": [[_panel(panel, set(shared), scenery) for panel in screen] for screen in board.screens],
    }
    return f'{{"scenery":{scenery.text()},\n{compact(content)[1:]}'.encode(errors="replace")


def _keys(chart: Chart) -> dict[Key, Json]:
    """A key that several charts of the first screen share is shown once, above them all."""
    return {(mark.name, mark.colour): style(mark) for mark in chart.marks if mark.name}


def _panel(panel: Panel, shared: set[Key], scenery: Scenery) -> Json:
    common = {"title": panel.title, "note": panel.note, "width": panel.width, "rows": panel.rows}
    return common | (_table(panel) if isinstance(panel, Table) else _chart(panel, shared, scenery))


def _chart(chart: Chart, shared: set[Key], scenery: Scenery) -> Json:
    return {
        "description": description(chart),
        "owner": chart.owner,
        "axes": axes(chart),
        "equal": chart.equal,
        "roomy": chart.roomy,
        "clickable": chart.clickable,
        "startsRow": chart.starts_row,
        "scene": chart.scene,
        "backdrop": [scenery.place(layer(mark, scenery)) for mark in chart.backdrop],
        "layers": [layer(mark, scenery) for mark in chart.marks if mark.x.size],
        "labels": [
            dict(zip(("x", "y", "text", "side", "colour"), label, strict=True)) for label in chart.labels
        ],
        "handles": [_handle(handle) for handle in chart.handles],
        "keys": [key | {"shared": identity in shared} for identity, key in _keys(chart).items()],
    }


def _handle(handle: Handle) -> Json:
    dials = [
        {name: np.asarray(value).tolist() for name, value in vars(dial).items()} for dial in handle.dials
    ]
    return vars(handle) | {
        "key": handle.key,
        "at": [float(value) for value in handle.at],
        "dials": dials,
        "rides": handle.rides and handle.rides.key,
    }


def _table(table: Table) -> Json:
    def shown(cells: Sequence[Sequence[Cell]]) -> list[list[Json | str]]:
        return [[vars(cell) if isinstance(cell, Link) else cell_text(cell) for cell in row] for row in cells]

    return {
        "columns": list(table.columns),
        "frames": [shown(cells) for cells in table.by_frame or [table.cells]],
    }
