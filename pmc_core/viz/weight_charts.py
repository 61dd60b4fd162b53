"""Charts of weight degeneracy, for one sampler or several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview
from pmc_core.viz.palette import DASHES, GREY
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.summary import HISTOGRAM_EDGES, PARTICLE_SHARES, Summary


@dataclass(frozen=True)
class Series:
    """One sampler's weight summaries: one per step, or a single one for every frame."""

    name: str
    colour: str
    symbol: str
    history: Sequence[Summary]

    def by_frame(self, field: str, frames: IntArray) -> Any:
        if len(self.history) == 1:
            return getattr(self.history[0], field)
        return np.array([getattr(self.history[step], field) for step in frames])


def histogram_chart(series: Sequence[Series], frames: IntArray, **layout: Any) -> Chart:
    ticks = {-4.0: "≤10⁻⁴", -2.0: "0.01", 0.0: "1", 2.0: "100"}
    x = Axis("weight ÷ average weight", HISTOGRAM_EDGES[[0, -1]], ticks=ticks)
    chart = Chart("weights", "Weights", x, Axis("share of particles"), **layout)
    for index, one in enumerate(series):
        heights = one.by_frame("weight_histogram", frames)
        chart.histogram(HISTOGRAM_EDGES, heights, one.colour, opacity=0.25)
        chart.stairs(HISTOGRAM_EDGES, heights, one.colour, one.name, width=1.5, dash=_dash(series, index))
    return chart


def proportions_chart(series: Sequence[Series], frames: IntArray, **layout: Any) -> Chart:
    x = Axis("share of particles, heaviest first", (0, 1))
    chart = Chart("proportions", "Curve of proportions", x, Axis("share of weight", (0, 1.03)), **layout)
    chart.line([0, 1], [0, 1], GREY, "equal weights", dash="dot", width=1)
    for index, one in enumerate(series):
        proportions = one.by_frame("proportions", frames)
        chart.line(PARTICLE_SHARES, proportions, one.colour, one.name, dash=_dash(series, index))
    return chart


def ess_chart(series: Sequence[Series], frames: IntArray, step: str = "iteration", **layout: Any) -> Chart:
    chart = Chart("ess", "Effective sample size", Axis(step), Axis("ESS"), **layout)
    chart.line([0], [0], GREY)
    for one in series:
        sizes = [summary.ess for summary in one.history]
        chart.line(np.arange(len(sizes)), sizes, one.colour, one.name, symbol=one.symbol, reveal=frames + 1)
    return chart


def _dash(series: Sequence[Series], index: int) -> str:
    """Return a series' dash pattern. The last series, which is the one under study, is solid."""
    return DASHES[(len(series) - 1 - index) % len(DASHES)]


def pareto_chart(x: Axis, steps: IntArray, history: Sequence[Summary], colour: str, **layout: Any) -> Chart:
    """Return a chart of the Pareto k̂ at each step, with a frame per step."""
    chart = Chart("pareto-k", "Tail index k̂", x, Axis(""), **layout)
    chart.line(steps, [summary.pareto_k for summary in history], colour, reveal=np.arange(len(steps)) + 1)
    chart.hline(PARETO_ALARM, steps, "alarm", dash="dot")
    return chart


def weight_function_chart(
    xs: FloatArray,
    weights: FloatArray,
    bound: float,
    colour: str,
    previews: Sequence[DragPreview],
    **layout: Any,
) -> Chart:
    note = f"at most {bound:.4g}" if np.isfinite(bound) else "it has no bound"
    y = Axis("", (0, 1.25 * np.clip(weights.max(), 2, 30)))
    chart = Chart("weight-function", "Weight function π/g", Axis("x", xs[[0, -1]]), y, note=note, **layout)
    chart.line(xs, weights, colour, width=3, previews=previews)
    return chart
