"""Charts of the Playground's run."""

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.start_handle import StartHandle
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import marginal_chart

from .experiment import EXPERIMENT, PlaygroundOutcome


def _lines(result: PlaygroundOutcome, frames: IntArray) -> list[str]:
    alphas, lines = result.run.alphas, [pmc_charts.opening_line(result.setup, result.recorder)]
    for t in frames[1:]:
        kernel = pmc_charts.most_changed(alphas, t)
        change, ess = pmc_charts.share_change_text(alphas, t, kernel), result.run.history[t].ess
        lines.append(f"“{result.setup.names[kernel]}” {change}, the largest change. The ESS is {ess:,.0f}.")
    return lines


def draw(result: PlaygroundOutcome) -> Board:
    setup, run = result.setup, result.run
    frames = frames_of(setup.iterations + 1)
    series = pmc_charts.pmc_series(result.weighting, run)
    style = (series.name, series.colour, series.symbol)
    simplex = SimplexChart(result.objective, setup.face)
    start = StartHandle(simplex, setup)
    simplex.add_path(run.alphas, result.limit, frames, *style, start.simplex_previews(result.weighting))
    descent = pmc_charts.criterion_chart(result.objective, setup.iterations, width=6)
    pmc_charts.add_criterion_path(descent, result.objective, run.alphas, result.limit, frames, style)
    histograms = list(zip(result.marginals.edges, result.marginals.heights, strict=True))
    marginals = [
        marginal_chart(
            setup.problem, j, edges, np.array(heights)[frames], series.colour, width=12 // len(histograms)
        )
        for j, (edges, heights) in enumerate(histograms)
    ]
    previews = start.by_iteration(result.weighting)
    first = [
        pmc_charts.particle_chart("particles", setup, result.recorder, run.alphas, width=8, rows=2),
        simplex.chart,
        pmc_charts.alpha_chart(
            "alpha", "Kernel shares α", setup.names, run.alphas, result.limit, frames, previews
        ),
    ]
    weights = [
        descent,
        weight_charts.ess_chart([series], frames, width=6),
        weight_charts.histogram_chart([series], frames, width=6),
        weight_charts.proportions_chart([series], frames, width=6),
    ]
    return Board(
        [first, weights, marginals, [truth_table(run.sample, setup.problem)]],
        iteration_captions(frames),
        narration=_lines(result, frames),
        top_share=0.55,
    )


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "particles",
        "simplex",
        "alpha",
        "criterion",
        "ess",
        "weights",
        "proportions",
        "marginal",
        "estimates",
    ),
    on_drag=pmc_charts.on_drag,
)
