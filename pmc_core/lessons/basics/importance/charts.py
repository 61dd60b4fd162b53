"""Importance sampling."""

import numpy as np

from pmc_core.lessons.basics.importance.experiment import ESTIMATORS, Comparison
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.target_charts import add_cloud, density_curve, target_chart
from pmc_core.viz.weight_charts import Series, pareto_chart, proportions_chart, weight_function_chart

COLOUR, SYMBOL = algorithm_style("snis")


def _running(result: Comparison) -> list[Chart]:
    bands = np.quantile(result.estimates, [0.05, 0.95], axis=2)
    reach = np.abs(bands[:, :, len(result.sizes) // 4] - result.truth).max()
    y, charts = Axis("", (result.truth - reach, result.truth + reach)), []
    for k, (name, label) in enumerate(ESTIMATORS.items()):
        chart, colour = Chart(label, Axis("draws", log=True), y, width=3), algorithm_style(name)[0]
        chart.band(result.sizes, bands[0, k], bands[1, k], colour)
        chart.line(result.sizes, result.estimates[k, :, 0], colour, reveal=np.arange(len(result.sizes)) + 1)
        chart.level(result.truth, result.sizes, "true mean of h")
        charts.append(chart)
    return charts


def draw(result: Comparison) -> Board:
    frames, last = np.arange(len(result.sizes)), result.history[-1]
    densities = target_chart("Target and proposal", result.problem, note="area shows weight")
    xs, _ = density_curve(result.problem, np.asarray(densities.x.range))
    proposal = np.exp(result.proposal.logpdf(xs))
    densities.y = Axis("density", (0, max(1.08 * proposal.max(), np.max(np.asarray(densities.y.range)))))
    densities.line(xs, proposal, COLOUR, "proposal", dash="dash")
    shown = [np.pad(s.cloud_weights, (0, len(last.cloud) - len(s.cloud))) for s in result.history]
    spots = [
        np.pad(s.cloud, [(0, len(last.cloud) - len(s.cloud)), (0, 0)], constant_values=np.nan)
        for s in result.history
    ]
    add_cloud(densities, np.array(spots), np.array(shown), colour=COLOUR, most=4000)
    ess = Chart("ESS ÷ draws", Axis("draws", log=True), Axis("", (0, 1.03)))
    ess.line(result.sizes, [s.ess / s.size for s in result.history], COLOUR, reveal=frames + 1)
    errors = result.estimates[:, -1] - result.truth
    cells: list[list[Cell]] = [
        [label, row.mean(), np.sqrt(np.mean(row**2))]
        for label, row in zip(ESTIMATORS.values(), errors, strict=True)
    ]
    panels = [
        densities,
        weight_function_chart(
            xs,
            np.exp(np.minimum(result.problem.logpdf(xs[:, None]) - result.proposal.logpdf(xs), 50)),
            result.bound,
            COLOUR,
        ),
        proportions_chart([Series("first run", COLOUR, SYMBOL, result.history)], frames),
        *_running(result),
        ess,
        pareto_chart(Axis("draws", log=True), result.sizes, result.history, COLOUR),
    ]
    table = Table("Over all reruns", ["", "mean error", "RMS error"], cells, width=4, rows=1)
    return Board([*panels, table], [f"{size:,} draws" for size in result.sizes])
