"""One PMC run with everything open to change."""

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.lessons.kit.hooks import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.playground.experiment import EXPERIMENT, Trial
from pmc_core.lessons.pmc.start_handle import StartHandle
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import marginal_chart


def _lines(trial: Trial, frames: IntArray) -> list[str]:
    alphas, lines = trial.run.alphas, [pmc_charts.opening_line(trial.setup, trial.glimpses)]
    for t in frames[1:]:
        kernel = pmc_charts.most_changed(alphas, t)
        lines.append(
            f"“{trial.setup.names[kernel]}” {pmc_charts.earning(alphas, t, kernel)}, the largest change. "
            f"The ESS is {trial.run.history[t].ess:,.0f}."
        )
    return lines


def draw(trial: Trial) -> Board:
    setup, run = trial.setup, trial.run
    frames = frames_of(setup.iterations + 1)
    series = pmc_charts.pmc_series(trial.weighting, run)
    style = (series.name, series.colour, series.symbol)
    simplex = SimplexChart(trial.landscape, setup.face)
    start = StartHandle(simplex, setup)
    simplex.add_path(run.alphas, trial.limit, frames, *style, start.simplex_previews(trial.weighting))
    descent = pmc_charts.criterion_chart(trial.landscape, setup.iterations, width=6)
    pmc_charts.add_criterion_path(descent, trial.landscape, run.alphas, trial.limit, frames, style)
    histograms = list(zip(trial.marginals.edges, trial.marginals.heights, strict=True))
    marginals = [
        marginal_chart(
            setup.problem, j, edges, np.array(heights)[frames], series.colour, width=12 // len(histograms)
        )
        for j, (edges, heights) in enumerate(histograms)
    ]
    previews = start.by_iteration(trial.weighting)
    first = [
        pmc_charts.particle_chart(setup, trial.glimpses, run.alphas, width=8, rows=2),
        simplex.chart,
        pmc_charts.alpha_chart("Kernel shares α", setup.names, run.alphas, trial.limit, frames, previews),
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
        narration=_lines(trial, frames),
        top_share=0.55,
    )


CHARTS = Charts(EXPERIMENT, draw, on_drag=pmc_charts.on_drag)
