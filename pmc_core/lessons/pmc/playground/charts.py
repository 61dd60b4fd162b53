"""One PMC run with everything open to change."""

import numpy as np

from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.playground.experiment import Trial
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import marginal_chart


def draw(trial: Trial) -> Board:
    setup, run = trial.setup, trial.run
    frames = frames_of(setup.iterations + 1)
    series = pmc_charts.pmc_series(trial.weighting, run)
    style = (series.name, series.colour, series.symbol)
    simplex = SimplexChart(trial.landscape, setup.face, rows=2)
    simplex.add_path(run.alphas, trial.limit, frames, *style)
    descent = pmc_charts.criterion_chart(trial.landscape, setup.iterations)
    pmc_charts.add_criterion_path(descent, trial.landscape, run.alphas, trial.limit, frames, style)
    histograms = list(zip(trial.marginals.edges, trial.marginals.heights, strict=True))
    marginals = [
        marginal_chart(
            setup.problem, j, edges, np.array(heights)[frames], series.colour, width=12 // len(histograms)
        )
        for j, (edges, heights) in enumerate(histograms)
    ]
    panels = [
        pmc_charts.particle_chart(setup, trial.weighting, run, frames),
        pmc_charts.alpha_chart("Kernel shares α", setup.names, run.alphas, trial.limit, frames),
        simplex.chart,
        descent,
        weight_charts.ess_chart([series], frames),
        *marginals,
        weight_charts.histogram_chart([series], frames, width=6),
        weight_charts.proportions_chart([series], frames, width=6),
    ]
    return Board([*panels, truth_table(run.sample, setup.problem)], iteration_captions(frames))
