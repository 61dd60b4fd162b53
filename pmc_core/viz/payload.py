"""Serialise a board as the JSON that the player reads. web/data/types.js describes the format."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pmc_core.viz import palette
from pmc_core.viz.board import Board, Cell, Link, Panel, Table, cell_text
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import Handle
from pmc_core.viz.marks.lines import Line
from pmc_core.viz.marks.mark import Mark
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
    return {(mark.name, mark.colour): mark.style() for mark in chart.marks if mark.name}


def _panel(panel: Panel, shared: set[LegendKey], static_layers: StaticLayers) -> Json:
    common = {field: getattr(panel, field) for field in ("name", "title", "note", "width", "rows")}
    return common | (_table(panel) if isinstance(panel, Table) else _chart(panel, shared, static_layers))


def _chart(chart: Chart, shared: set[LegendKey], static_layers: StaticLayers) -> Json:
    return {
        "description": _description(chart),
        "accent": chart.accent,
        "axes": _axes(chart),
        "equalAspect": chart.equal_aspect,
        "expandAxes": chart.expand_axes,
        "clickable": chart.clickable,
        "startsRow": chart.starts_row,
        "scene": chart.scene and chart.scene.json(),
        "background": [static_layers.add(mark.layer(static_layers)) for mark in chart.background],
        "layers": [mark.layer(static_layers) for mark in chart.marks if mark.x.size],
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


def _axes(chart: Chart) -> Json:
    x, y = chart.limits()
    return {"x": _axis(chart.x, x), "y": _axis(chart.y, y)}


def _axis(axis: Axis, limits: tuple[float, float]) -> Json:
    named = [{"value": float(value), "text": text} for value, text in (axis.ticks or {}).items()]
    return {
        "range": limits,
        "log": axis.log,
        "title": axis.title,
        "visible": not axis.hidden,
        "ticks": None if axis.ticks is None else named,
    }


def _trend(mark: Mark) -> str:
    """Return ", from A to B" for a line that grows with the frames, and "" for any other mark."""
    if not isinstance(mark, Line) or mark.reveal is None or mark.y.ndim != 1 or not np.isfinite(mark.y).any():
        return ""
    first, last = (cell_text(float(f"{y:.3g}")) for y in mark.y[np.isfinite(mark.y)][[0, -1]])
    return f", from {first} to {last}"


def _description(chart: Chart) -> str:
    sentences = [f"{chart.title}."]
    if chart.alt_text:
        sentences.append(chart.alt_text)
    for direction, axis in (("Across", chart.x), ("Up", chart.y)):
        ticks = [] if axis.title or not axis.ticks else [" ".join(t.split()) for t in axis.ticks.values()]
        if words := axis.title or ", ".join(ticks):
            sentences.append(f"{direction}: {words}{', on a log scale' if axis.log else ''}.")
    series = {
        mark.name or "a line": "" if chart.y.hidden else _trend(mark)
        for mark in chart.marks
        if mark.name or _trend(mark)
    }
    if series:
        sentences.append(f"It shows {'; '.join(name + trend for name, trend in series.items())}.")
    if chart.handles:
        sentences.append(f"Handles: {'; '.join(handle.label for handle in chart.handles)}.")
    return " ".join(sentences)
