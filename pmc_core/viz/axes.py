"""Serialise a chart's axes. The player chooses the ticks, unless the chart gives them."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.packing import Json


def axes(chart: Chart) -> Json:
    ys = [array for mark in chart.marks for array in (mark.y, mark.low) if array is not None]
    return {"x": _axis(chart.x, [mark.x for mark in chart.marks]), "y": _axis(chart.y, ys)}


def _range(axis: Axis, arrays: list[FloatArray]) -> tuple[float, float]:
    """Return the axis's own range, or else the data's with a margin. A log axis gives it as log₁₀."""
    values = (
        np.concatenate([np.empty(0), *map(np.ravel, arrays)]) if axis.range is None else np.ravel(axis.range)
    )
    values = np.log10(values[values > 0]) if axis.log else values
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    margin = (0.04 * (high - low) if axis.range is None else 0) if high > low else max(0.5, abs(low) / 10)
    return low - margin, high + margin


def _axis(axis: Axis, arrays: list[FloatArray]) -> Json:
    named = [{"value": float(value), "text": text} for value, text in (axis.ticks or {}).items()]
    return {
        "range": _range(axis, arrays),
        "log": axis.log,
        "title": axis.title,
        "visible": not axis.hidden,
        "ticks": None if axis.ticks is None else named,
    }
