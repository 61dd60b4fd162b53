"""The curse of dimension."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.basics.dimension.experiment import (
    EXPERIMENT,
    RERUNS,
    TARGET,
    Collapse,
    DimensionSettings,
)
from pmc_core.lessons.basics.proposal_handles import add_proposal, line_chart
from pmc_core.lessons.kit.hooks import Charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, algorithm_style
from pmc_core.viz.weight_charts import Series, histogram_chart, pareto_chart, proportions_chart


def _errors(result: Collapse, log_errors: FloatArray) -> Chart:
    note, dimensions = f"± 2 standard errors, from {RERUNS} reruns", result.dimensions
    chart = Chart("Error of the average weight", Axis("dimension"), Axis("", log=True), width=5, note=note)
    for logs, name, colour in zip(log_errors, ("Sobol", "random"), (BLUE, GREY), strict=True):
        middle, reach = logs.mean(axis=0), 2 * logs.std(axis=0, ddof=1) / np.sqrt(RERUNS)
        chart.band(dimensions, np.exp(middle - reach), np.exp(middle + reach), colour, reveal=dimensions)
        chart.line(dimensions, np.exp(middle), colour, name, reveal=dimensions)
    return chart


def draw(result: Collapse) -> Board:
    dimensions, history, x = result.dimensions, result.history, Axis("dimension")
    series = Series("this run", *algorithm_style("snis"), history)
    ess = Chart(
        "Effective sample size", x, Axis("ESS", (0.1, 1.5 * history[0].size), log=True), width=7, rows=2
    )
    ess.line(dimensions, history[0].size * result.exact, INK, "exact rate", dash="dash", width=1.3)
    ess.line(
        dimensions,
        [s.ess for s in history],
        series.colour,
        series.name,
        symbol=series.symbol,
        reveal=dimensions,
    )
    evidence = Chart("Log of the average weight", x, Axis(""))
    evidence.line(dimensions, [s.log_evidence for s in history], series.colour, reveal=dimensions)
    evidence.hline(0, dimensions, "truth")
    xs = np.linspace(-5, 5, 121)
    coordinate = line_chart("In each coordinate", xs, np.exp(TARGET.logpdf(xs)), width=5)
    add_proposal(coordinate, xs, result.settings, DimensionSettings.proposal, series.colour)
    screens = [
        [ess, coordinate, histogram_chart([series], dimensions - 1, width=5)],
        [
            proportions_chart([series], dimensions - 1),
            pareto_chart(x, dimensions, history, series.colour),
            evidence,
        ],
    ]
    if result.log_errors is not None:
        screens[0][2] = _errors(result, result.log_errors)
    lines = [f"The {s.size:,} draws have an ESS of {s.ess:,.0f}." for s in history]
    return Board(screens, [f"Dimension {d}" for d in dimensions], narration=lines)


CHARTS = Charts(EXPERIMENT, draw)
