"""The still part of a chart as a plotly figure, in plain dicts because they are many times quicker."""

import base64
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Axis, Chart, Mark
from pmc_core.viz.palette import INK

Json = dict[str, Any]
_GRID = "rgba(128,128,128,0.18)"


def packed(values: ArrayLike) -> Json:
    """An array in plotly's base64 form: bytes as they are, numbers in single precision if that is enough."""
    array = np.asarray(values)
    if array.dtype != np.uint8:
        array = np.clip(array.astype(float), -1e37, 1e37)
        finite = array[np.isfinite(array)]
        largest = np.abs(finite).max(initial=0)
        delicate = 0 < largest < 1e-30 or (finite.size and 0 < np.ptp(finite) < 1e-4 * largest)
        array = array.astype("<f8" if delicate else "<f4")
    data = base64.b64encode(array.tobytes()).decode()
    return {"dtype": array.dtype.str[1:], "bdata": data, "shape": ",".join(map(str, array.shape))}


def plain(text: str) -> str:
    """Text that plotly will not read as markup."""
    return escape(text, quote=False)


def figure(chart: Chart) -> Json:
    traces = [_trace(mark) for mark in chart.marks if mark.x.size and not mark.moves]
    # The canvas has no hover, so a revealed line gets an unseen twin that does.
    revealed = [m for m in chart.marks if m.name and m.reveal is not None and m.x.ndim == m.y.ndim == 1]
    traces += [
        _trace(mark) | {"opacity": 0} for mark in revealed if mark.kind == "line" and mark.x.size <= 200
    ]
    x = _axis(chart.x, [mark.x for mark in chart.marks])
    y = _axis(chart.y, [a for mark in chart.marks for a in (mark.y, mark.low) if a is not None])
    if chart.equal:
        x["constrain"] = "domain"
        y |= {"scaleanchor": "x", "constrain": "domain"}
    left = 4 if chart.y.hidden else 50 if chart.y.title else 38
    layout = {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": left, "r": 8, "t": 4, "b": 4 if chart.x.hidden else 36 if chart.x.title else 22},
        "font": {"size": 12, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "hovermode": "closest",
        "clickanywhere": chart.clickable,
        "annotations": [
            {"x": x, "y": y, "text": plain(text), "xanchor": anchor, "showarrow": False}
            for x, y, text, anchor in chart.labels
        ],
    }
    return {"data": [*chart.backdrop, *traces], "layout": layout}


def _trace(mark: Mark) -> Json:
    x, y = mark.x, mark.y
    trace: Json = {"type": "scatter", "name": plain(mark.name), "opacity": mark.opacity}
    trace["hoverinfo"] = "x+y+name" if mark.name else "skip"
    if mark.kind == "box":
        trace |= {"type": "box", "width": 0.6, "marker": {"color": mark.colour, "size": 4}, "hoverinfo": "y"}
    elif mark.low is not None:
        x, y = np.concatenate([x, x[::-1]]), np.concatenate([y, mark.low[::-1]])
        trace |= {"mode": "none", "fill": "toself", "fillcolor": mark.colour, "hoverinfo": "skip"}
    else:
        size = packed(mark.size) if isinstance(mark.size, np.ndarray) else mark.size
        trace |= {
            "mode": "markers" if mark.kind == "points" else "lines+markers" if mark.symbol else "lines",
            "line": {"color": mark.colour, "width": mark.width, "dash": mark.dash},
            "marker": {
                "color": mark.colour,
                "size": size,
                "symbol": mark.symbol or "circle",
                "line": {"width": 0},
            },
        }
    return trace | {"x": packed(x), "y": packed(y)}


def _axis(axis: Axis, arrays: list[FloatArray]) -> Json:
    values = (
        np.concatenate([np.empty(0), *map(np.ravel, arrays)]) if axis.range is None else np.ravel(axis.range)
    )
    values = np.log10(values[values > 0]) if axis.log else values
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    margin = (0.04 * (high - low) if axis.range is None else 0) if high > low else max(0.5, abs(low) / 10)
    layout: Json = {
        "range": [low - margin, high + margin],
        "type": "log" if axis.log else "linear",
        "title": {"text": plain(axis.title), "standoff": 3, "font": {"size": 12}},
        "visible": not axis.hidden,
        "gridcolor": _GRID,
        "zeroline": False,
        "exponentformat": "power",
        "minexponent": 4,
    }
    if axis.log:
        layout |= {
            "minorloglabels": "complete",
            "exponentformat": "none" if low > -4.1 and high < 5 else "power",
        }
    if axis.log and high - low > 2:
        layout["dtick"] = int(np.ceil((high - low) / 5))
    elif axis.log:
        layout["dtick"] = "D2" if high - low > 0.5 else "D1"
    if axis.ticks is not None:
        layout |= {
            "tickvals": list(axis.ticks),
            "ticktext": [plain(text).replace("\n", "<br>") for text in axis.ticks.values()],
            "automargin": True,
        }
    return layout
