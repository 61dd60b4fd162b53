"""A chart at one frame, as plotly's traces and layout."""

import math
from collections.abc import Iterator

from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.figures.text import plain, readable
from pmc_core.viz.handles import Handle
from pmc_core.viz.packing import Json

_SIZE = {"width": 760, "height": 450}
_LEGEND = {"orientation": "h", "yref": "container", "y": 0.01, "yanchor": "bottom", "traceorder": "normal"}
_SIDES: dict[str, Json] = {
    "on": {},
    "right": {"xanchor": "left", "xshift": 10},
    "below-start": {"xanchor": "left", "yanchor": "top", "xshift": -8, "yshift": -6},
    "below-end": {"xanchor": "right", "yanchor": "top", "xshift": 8, "yshift": -6},
}
# By a handle's number of sliders, as in the player: above one that moves on a line, and else to its left.
_TAG_SIDES: dict[int, Json] = {1: {"yanchor": "bottom", "yshift": 8}, 2: {"xanchor": "right", "xshift": -8}}


def chart_figure(chart: Chart, frame: int) -> Json:
    """Return a chart's figure without its heading. The height is that below the heading."""
    if chart.scene is not None:
        traces = chart.scene.traces(frame)
        for trace in traces:
            trace["name"] = plain(trace["name"])
        return {
            "data": traces,
            "layout": chart.scene.layout | _SIZE | {"showlegend": True, "legend": _LEGEND},
        }
    handles = [handle for handle in chart.handles if not handle.is_control_only]
    labels = [(x, y, text, _SIDES[side], colour) for x, y, text, side, colour in chart.labels]
    for handle in handles:
        if handle.tag:
            side = _TAG_SIDES[len(handle.sliders)] | {"bgcolor": "rgba(255,255,255,0.8)"}
            labels.append((*handle.at, handle.tag, side, handle.colour))
    x_limits, y_limits = chart.limits()
    x_axis, y_axis = _axis(chart.x, x_limits), _axis(chart.y, y_limits)
    if chart.equal_aspect:
        x_axis["constrain"] = y_axis["constrain"] = "range" if chart.expand_axes else "domain"
        y_axis["scaleanchor"] = "x"
    layout = {
        "xaxis": x_axis,
        "yaxis": y_axis,
        "annotations": [_annotation(chart, *label) for label in labels],
        "showlegend": any(mark.name for mark in chart.marks),
        "legend": _LEGEND,
        "margin": {"l": 20, "r": 20, "b": 20},
    }
    return {"data": [*_traces(chart, frame), *map(_handle_trace, handles)], "layout": layout | _SIZE}


def _traces(chart: Chart, frame: int) -> Iterator[Json]:
    """Yield a trace for each mark. Marks of one name and colour share one entry in the legend."""
    listed: set[str] = set()
    for mark in (*chart.background, *chart.marks):
        if mark.is_control_only:
            continue
        trace: Json = mark.trace(frame) | {"name": plain(mark.name), "showlegend": False}
        if mark.name:
            group = f"{mark.name} {mark.colour}"
            trace |= {"legendgroup": group, "showlegend": group not in listed}
            listed.add(group)
            if not len(trace["x"]):
                # plotly leaves a trace with no points out of the legend.
                trace |= {"x": [None], "y": [None]}
        yield trace


def _handle_trace(handle: Handle) -> Json:
    ring = {"color": "white", "size": 9, "line": {"color": handle.colour, "width": 2.5}}
    place = {"x": [handle.at[0]], "y": [handle.at[1]], "name": plain(handle.label)}
    return place | {"type": "scatter", "mode": "markers", "marker": ring, "showlegend": False}


def _annotation(chart: Chart, x: float, y: float, text: str, side: Json, colour: str) -> Json:
    place = {"x": math.log10(x) if chart.x.log else x, "y": math.log10(y) if chart.y.log else y}
    font = {"color": readable(colour), "size": 14}
    return place | side | {"text": plain(text), "font": font, "showarrow": False}


def _axis(axis: Axis, limits: tuple[float, float]) -> Json:
    found = {
        "title": {"text": plain(axis.title), "font": {"size": 16}, "standoff": 8},
        "type": "log" if axis.log else "linear",
        "range": limits,
        "visible": not axis.hidden,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,
        "separatethousands": True,
    }
    if axis.ticks is not None:
        return found | {"tickvals": list(axis.ticks), "ticktext": [*map(plain, axis.ticks.values())]}
    if axis.log:
        # plotly would label 20 and 50 with a bare 2 and 5.
        found["minorloglabels"] = "complete"
        if limits[0] > -4.5 and limits[1] < 6:
            found["tickformat"] = ",~r"
        if 0.8 < limits[1] - limits[0] < 7:
            found["dtick"] = "D2" if limits[1] - limits[0] < 2.5 else 1
    return found
