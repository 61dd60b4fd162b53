"""A text description of a chart, for screen readers."""

import numpy as np

from pmc_core.viz.board import cell_text
from pmc_core.viz.chart import Chart, Mark


def _trend(mark: Mark) -> str:
    """Return ", from A to B" for a line that grows with the frames, and "" for any other mark."""
    if mark.kind != "line" or mark.reveal is None or mark.y.ndim != 1 or not np.isfinite(mark.y).any():
        return ""
    first, last = (cell_text(float(f"{y:.3g}")) for y in mark.y[np.isfinite(mark.y)][[0, -1]])
    return f", from {first} to {last}"


def description(chart: Chart) -> str:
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
