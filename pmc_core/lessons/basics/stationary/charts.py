"""Charts of the stationary start and of the regeneration time."""

import numpy as np

from pmc_core.arrays import evenly
from pmc_core.lessons.basics.jump_charts import distribution_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, algorithm_style

from .experiment import EXPERIMENT, StationaryOutcome


def draw(result: StationaryOutcome) -> Board:
    times, colour, reveal = result.times, algorithm_style(result.scheme)[0], np.arange(len(result.times)) + 1
    average = Chart("average", "Time average up to t", Axis("t"), Axis("mean over paths"), width=6, rows=2)
    for name, shade, dash, means, errors in zip(
        ("usual start", "stationary start"),
        (GREY, colour),
        ("dashdot", "solid"),
        result.averages,
        result.errors,
        strict=True,
    ):
        average.band(times, means - 2 * errors, means + 2 * errors, shade)
        average.line(times, means, shade, name, reveal=reveal, dash=dash)
    average.hline(result.example.grid.mean, times, "truth")
    waiting = Chart("distance", "From the usual start", Axis("t"), Axis("", (1e-3, 1.3), log=True), width=6)
    waiting.line(times, result.distances, GREY, "total variation", dash="dashdot")
    histogram = distribution_chart(
        "histogram", "Y at time t, stationary start", result.distributions, colour, width=6, rows=2
    )
    xs = evenly(np.asarray(histogram.x.range), 121)
    histogram.line(xs, np.exp(result.example.proposal.logpdf(xs)), BLUE, "proposal", dash="dot")
    first = Chart(
        "first-sojourn", "The first sojourn matters", Axis("t"), Axis("largest gap in probability"), width=6
    )
    first.line(times, result.gaps[0], colour, "size-biased", reveal=reveal)
    first.line(times, result.gaps[1], GREY, "not size-biased", reveal=reveal, dash="dashdot")
    first.hline(result.noise, times, "what chance allows")
    charts = [first, waiting]
    if result.regeneration is not None:
        waiting.line(times, result.regeneration[0], colour, "P(τ > t)", reveal=reveal)
        waiting.line(times, result.example.rate(result.scheme) ** times, INK, "bound", dash="dot")
        charts.append(
            distribution_chart("regeneration", "Y at τ, usual start", result.regeneration[1], colour, width=6)
        )
    return Board([[average, histogram], charts], [f"t = {t:.3g}" for t in times])


CHARTS = Charts(EXPERIMENT, draw, names=("average", "histogram", "first-sojourn", "distance", "regeneration"))
