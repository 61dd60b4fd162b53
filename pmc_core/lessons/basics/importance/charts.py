"""Charts of a proposal, its weights and four estimators."""

from dataclasses import replace

import numpy as np

from pmc_core.lessons.basics.proposal_handles import add_proposal, as_weights, line_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board, Cell, Panel, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.target_charts import add_cloud, density_curve
from pmc_core.viz.weight_charts import Series, pareto_chart, proportions_chart, weight_function_chart
from pmc_core.weights.summary import Summary

from .experiment import ESTIMATORS, EXPERIMENT, ImportanceOutcome

COLOUR, SYMBOL = algorithm_style("snis")


def _running(result: ImportanceOutcome) -> dict[str, Chart]:
    bands = np.quantile(result.estimates, [0.05, 0.95], axis=2)
    half_width = np.abs(bands[:, :, len(result.sizes) // 4] - result.truth).max()
    y, charts = Axis("estimate", (result.truth - half_width, result.truth + half_width)), {}
    for k, (name, label) in enumerate(ESTIMATORS.items()):
        colour, reveal = algorithm_style(name)[0], np.arange(len(result.sizes)) + 1
        chart = charts[name] = Chart(f"estimate-{name}", label, Axis("draws", log=True), y, accent=colour)
        chart.band(result.sizes, bands[0, k], bands[1, k], colour)
        chart.line(result.sizes, result.estimates[k, :, 0], colour, reveal=reveal, width=2.5)
        chart.hline(result.truth, result.sizes, "true mean of h")
        chart.note = "band: 90% of reruns"
    return charts


def _add_draws(chart: Chart, history: list[Summary]) -> None:
    most = len(history[-1].cloud)
    weights = [np.pad(s.cloud_weights, (0, most - len(s.cloud))) for s in history]
    xy = [np.pad(s.cloud, [(0, most - len(s.cloud)), (0, 0)], constant_values=np.nan) for s in history]
    add_cloud(chart, np.array(xy), np.array(weights), colour=COLOUR, most=3000)


def draw(result: ImportanceOutcome) -> Board:
    frames, problem = np.arange(len(result.sizes)), result.problem
    middle = problem.window[0].mean()
    xs, density = density_curve(problem, middle + 1.4 * (problem.window[0] - middle))
    densities = line_chart(
        "proposal", "Target and proposal", xs, density, width=7, note="a draw's area shows its weight"
    )
    previews = add_proposal(densities, xs, result.settings, lambda each: each.proposal(problem), COLOUR)
    _add_draws(densities, result.history)
    log_target = problem.logpdf(xs[:, None])
    ratios = np.exp(np.minimum(log_target - result.proposal.logpdf(xs), 50))
    weights = weight_function_chart(
        xs, ratios, result.bound, COLOUR, as_weights(previews, log_target), width=7
    )
    ess = Chart("ess", "ESS ÷ draws", Axis("draws", log=True), Axis("", (0, 1.03)))
    ess.line(result.sizes, [s.ess / s.size for s in result.history], COLOUR, reveal=frames + 1)
    errors = result.estimates[:, -1] - result.truth
    cells: list[list[Cell]] = [
        [label, row.mean(), np.sqrt(np.mean(row**2))]
        for label, row in zip(ESTIMATORS.values(), errors, strict=True)
    ]
    running = _running(result)
    screens: list[list[Panel]] = [
        [densities, replace(running.pop("snis"), width=5, rows=2), weights],
        [
            *running.values(),
            proportions_chart([Series("first run", COLOUR, SYMBOL, result.history)], frames),
            ess,
            pareto_chart(Axis("draws", log=True), result.sizes, result.history, COLOUR),
        ],
        [Table("results", "Over all reruns", ["", "mean error", "RMS error"], cells)],
    ]
    lines = [
        f"The weighted draws give {estimate:.3g}, and the truth is {result.truth:.3g}. "
        f"They are worth about {summary.ess:,.0f} draws from the target."
        for estimate, summary in zip(result.estimates[2, :, 0], result.history, strict=True)
    ]
    return Board(screens, [f"{size:,} draws" for size in result.sizes], narration=lines, top_share=0.6)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "proposal",
        "estimate-snis",
        "weight-function",
        "estimate-monte-carlo",
        "estimate-is",
        "estimate-sir",
        "proportions",
        "ess",
        "pareto-k",
        "results",
    ),
)
