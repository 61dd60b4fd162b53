"""Charts of resampling as pointers into the cumulative weights."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray, midpoints
from pmc_core.lessons.kit.charts import Charts, StaleDragError, slider_for
from pmc_core.text import numbers_text
from pmc_core.viz.board import Board, Cell, Panel, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import bars_chart
from pmc_core.viz.contours import join_paths
from pmc_core.viz.handles import Handle, Slider
from pmc_core.viz.palette import SHADE, algorithm_style
from pmc_core.weights.resampling import SCHEMES, pointed_at

from .experiment import EXPERIMENT, ResamplingOutcome, ResamplingSettings, parse_weights

_FRAMES = 20
_LABELS = {name: name.capitalize() for name in SCHEMES}
_OWN, _OWN_ROW = "Your comb", -len(SCHEMES)
_TOP, _BOTTOM = 0.5, _OWN_ROW - 0.6


def _on_drag(
    settings: ResamplingSettings, setting: str, part: str, values: Sequence[float]
) -> dict[str, object]:
    """Return the change for a drag. Moving an edge passes weight between the two particles beside it."""
    if setting != "weights":
        return {setting: values[0]}
    edges, index = np.append(0, np.cumsum(parse_weights(settings.weights))), int(part)
    if index + 1 >= len(edges):
        raise StaleDragError
    edges[index] = np.clip(values[0], edges[index - 1], edges[index + 1])
    return {"weights": numbers_text(np.abs(100 * np.diff(edges)).round(3))}


def _stripes(edges: FloatArray, first: int) -> FloatArray:
    """Return the polygons of every second particle's part of the bar."""
    return join_paths(
        np.array([[left, _BOTTOM], [right, _BOTTOM], [right, _TOP], [left, _TOP]])
        for left, right in zip(edges[first::2], edges[first + 1 :: 2], strict=False)
    )


def _add_weights(chart: Chart, weights: FloatArray) -> None:
    edges = np.append(0, np.cumsum(weights))
    handles = {
        i: Handle(
            "weights",
            f"The weight up to particle {i}",
            # Neighbours take turns at two heights, so that a light particle's edges can both be grabbed.
            (edges[i], _TOP if i % 2 else _BOTTOM),
            [Slider(edges[i], edges[i - 1], edges[i + 1], 0.005, stride=2)],
            part=str(i),
            is_control_only=True,
        )
        for i in range(1, len(weights))
        if edges[i + 1] > edges[i - 1]
    }
    chart.handles += handles.values()
    for first, opacity in enumerate((0.18, 0.5)):
        previews = []
        for i, handle in handles.items():
            ends = edges[[i - 1, i + 1]]
            tables = [_stripes(np.where(np.arange(len(edges)) == i, end, edges), first) for end in ends]
            previews += handle.shift_previews([ends], np.array(tables))[:1]
        chart.area(_stripes(edges, first), SHADE, opacity=opacity, previews=previews)
    chart.vlines(edges, _BOTTOM, _TOP, SHADE, width=1)
    chart.labels = [(x, 0.95, str(i + 1), "on", SHADE) for i, x in enumerate(midpoints(edges)) if weights[i]]


def _bar(result: ResamplingOutcome, own_pointers: FloatArray) -> Chart:
    rows = {float(-row): label for row, label in enumerate([*_LABELS.values(), _OWN])}
    x, y = Axis("", (-0.02, 1.02)), Axis("", (_BOTTOM - 0.3, 1.25), ticks=rows)
    note = "each stripe is a particle"
    chart = Chart("pointers", "Pointers on the weights, laid end to end", x, y, width=8, rows=2, note=note)
    _add_weights(chart, result.weights)
    n = len(own_pointers)
    for row, name in enumerate(SCHEMES):
        places = result.pointers[row, :_FRAMES]
        chart.points(places, np.full(n, -row), algorithm_style(name)[0], symbol="triangle-down", size=16)
    colour = algorithm_style("systematic")[0]
    slider = slider_for(result.settings, "offset", (1 / n, 0), stride=5)
    first_pointer = (own_pointers[0], _OWN_ROW + 0.3)
    offset = Handle(
        "offset", "Your comb's offset", first_pointer, [slider], colour=colour, is_control_only=True
    )
    chart.handles.append(offset)
    heights, previews = np.full(n, _OWN_ROW), offset.move_previews()
    chart.points(own_pointers, heights, colour, symbol="triangle-down", size=16, previews=previews)
    return chart


def draw(result: ResamplingOutcome) -> Board:
    weights, n = result.weights, result.pointers.shape[-1]
    own_pointers = (np.arange(n) + result.settings.offset) / n
    own = np.bincount(pointed_at(weights, own_pointers), minlength=len(weights))
    frames: list[list[list[Cell]]] = [
        [
            ["N × weight", *(n * weights).round(2)],
            *([label, *row] for label, row in zip(_LABELS.values(), result.copies[:, k], strict=True)),
            [_OWN, *own],
        ]
        for k in range(_FRAMES)
    ]
    columns = ["particle", *(str(i + 1) for i in range(len(weights)))]
    copies = Table("copies", "Copies in this repeat", columns, frames[-1], by_frame=frames, width=7, rows=1)
    estimate = bars_chart(
        "variance",
        "Noise in the average of h",
        "variance",
        _LABELS,
        result.variances,
        result.exact_variances,
        rows=2,
    )
    counts = bars_chart(
        "copy-variance",
        "Noise in the copies, one by one",
        "summed variance",
        _LABELS,
        result.noise,
        result.exact_noise,
        width=5,
    )
    lines = [
        "Particles that get no copy: "
        + ", ".join(f"{(row == 0).sum()} with {name}" for name, row in zip(SCHEMES, rows, strict=True))
        + "."
        for rows in result.copies[:, :_FRAMES].swapaxes(0, 1)
    ]
    screens: list[list[Panel]] = [[_bar(result, own_pointers), estimate], [copies, counts]]
    return Board(screens, [f"Repeat {k + 1}" for k in range(_FRAMES)], narration=lines)


CHARTS = Charts(EXPERIMENT, draw, names=("pointers", "variance", "copies", "copy-variance"), on_drag=_on_drag)
