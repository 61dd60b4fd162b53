"""Weights as time."""

import numpy as np

from pmc_core.arrays import evenly
from pmc_core.lessons.basics.jump_charts import law_chart
from pmc_core.lessons.basics.jump_setup import EDGES, LABELS, SHOWN
from pmc_core.lessons.basics.sojourns.experiment import Convergence
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import GREY, INK, algorithm_style
from pmc_core.viz.weight_charts import weight_function_chart


def _distances(result: Convergence) -> list[Chart]:
    example, times, colour = result.example, result.times, algorithm_style(result.scheme)[0]
    y, rate = Axis("total variation", (1e-4, 1.3), log=True), example.rate(result.scheme)
    own = Chart("Distance to π", Axis("t"), y, note="no bound" if np.isnan(rate) else "")
    own.line(
        times, example.grid.total_variation(result.exact), colour, "exact", reveal=np.arange(len(times)) + 1
    )
    if not np.isnan(rate):
        own.line(times, rate**times, INK, "bound", dash="dot")
    if result.scheme == "sahu-zhigljavsky" and np.isfinite(example.bound):
        own.line(
            times,
            np.exp(-times * np.log1p(example.kappa * example.bound)),
            GREY,
            "as printed",
            dash="dashdot",
        )
    every, whole = (
        Chart("Every scheme", Axis("t"), y, note="bounds dotted", width=8),
        np.arange(1.0, times[-1] + 1),
    )
    add_lines(every, whole, LABELS, result.distances, width=1.5, size=5)
    for name in LABELS:
        every.line(
            whole,
            example.rate(name) ** np.maximum(whole, 1e-9),
            algorithm_style(name)[0],
            dash="dot",
            width=1.2,
        )
    return [own, every]


def draw(result: Convergence) -> Board:
    colour, example, window = algorithm_style(result.scheme)[0], result.example, EDGES[SHOWN][[0, -1]]
    reached = np.searchsorted(result.path[:, 0], result.times + 1e-9)
    now = result.path[reached - 1][:, None]
    path = Chart("One path", Axis("t"), Axis("Y", window), note="long stays are heavy draws")
    path.path(result.path, colour, reveal=reached)
    path.dots(now, colour, size=10)
    xs = evenly(window, 177)
    weights = weight_function_chart(
        xs, example.process.means(xs[:, None]) / example.kappa, example.bound, GREY
    )
    weights.points(now[..., 1], example.process.means(now[..., 1])[:, None] / example.kappa, colour, size=10)
    law = law_chart("Y at time t, all paths", result.simulated, colour, result.exact)
    return Board([path, weights, law, *_distances(result)], [f"t = {t:g}" for t in result.times])
