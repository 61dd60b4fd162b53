"""Charts of the ESS collapsing as the dimension grows."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.basics.proposal_handles import add_proposal, line_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, algorithm_style
from pmc_core.viz.weight_charts import Series, histogram_chart, pareto_chart, proportions_chart

from .experiment import EXPERIMENT, RERUNS, TARGET, DimensionOutcome, DimensionSettings


def _errors(result: DimensionOutcome, log_errors: FloatArray) -> Chart:
    note, dimensions = f"± 2 standard errors, from {RERUNS} reruns", result.dimensions
    chart = Chart(
        "error", "Error of the average weight", Axis("dimension"), Axis("", log=True), width=5, note=note
    )
    for logs, name, colour in zip(log_errors, ("Sobol", "random"), (BLUE, GREY), strict=True):
        middle, half_width = logs.mean(axis=0), 2 * logs.std(axis=0, ddof=1) / np.sqrt(RERUNS)
        chart.band(
            dimensions, np.exp(middle - half_width), np.exp(middle + half_width), colour, reveal=dimensions
        )
        chart.line(dimensions, np.exp(middle), colour, name, reveal=dimensions)
    return chart


def draw(result: DimensionOutcome) -> Board:
    dimensions, history, x = result.dimensions, result.history, Axis("dimension")
    series = Series("this run", *algorithm_style("snis"), history)
    ess = Chart(
        "ess",
        "Effective sample size",
        x,
        Axis("ESS", (0.1, 1.5 * history[0].size), log=True),
        width=7,
        rows=2,
    )
    ess.line(dimensions, history[0].size * result.exact, INK, "exact rate", dash="dash", width=1.3)
    sizes = [summary.ess for summary in history]
    ess.line(dimensions, sizes, series.colour, series.name, symbol=series.symbol, reveal=dimensions)
    evidence = Chart("evidence", "Log of the average weight", x, Axis(""))
    evidence.line(dimensions, [s.log_evidence for s in history], series.colour, reveal=dimensions)
    evidence.hline(0, dimensions, "truth")
    xs = np.linspace(-5, 5, 121)
    coordinate = line_chart("proposal", "In each coordinate", xs, np.exp(TARGET.logpdf(xs)), width=5)
    add_proposal(coordinate, xs, result.settings, DimensionSettings.proposal, series.colour)
    weights = histogram_chart([series], dimensions - 1, width=5)
    proportions = proportions_chart([series], dimensions - 1)
    screens = [
        [ess, coordinate, weights if result.log_errors is None else _errors(result, result.log_errors)],
        [proportions, pareto_chart(x, dimensions, history, series.colour), evidence],
    ]
    lines = [f"The {s.size:,} draws have an ESS of {s.ess:,.0f}." for s in history]
    return Board(screens, [f"Dimension {d}" for d in dimensions], narration=lines)


CHARTS = Charts(
    EXPERIMENT, draw, names=("ess", "proposal", "weights", "error", "proportions", "pareto-k", "evidence")
)
