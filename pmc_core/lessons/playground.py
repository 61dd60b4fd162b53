"""One PMC run with everything open to change."""

import numpy as np

from pmc_core.experiments import playground
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz import pmc_charts, weight_charts
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import marginal_chart


def draw(trial: playground.Trial) -> Board:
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
    return Board([*panels, truth_table(run.sample, setup.problem)], pmc_charts.iteration_captions(frames))


LESSON = Lesson(
    name="playground",
    page="playground",
    view="Whole run",
    question="Which kernels will PMC choose?",
    intro="Pick a target and edit the kernels in the sidebar. "
    "Dashed lines show what infinitely many particles "
    "would do, and every estimate stands beside its true value.",
    settings=playground.PlaygroundSettings,
    presets=playground.PRESETS,
    run=playground.run,
    draw=draw,
    prediction=Prediction(
        "The target is N(0, 1), and the three random walks have variances 0.1, 2 and 10. Which one wins?",
        "Variance 2. The best walk imitates the difference of two independent draws of the "
        "target, whose variance is 1 + 1.",
        {"target": "normal", "iterations": 30},
    ),
    try_this=(
        "Add a kernel that you think beats the others. Does its share grow?",
        "On the funnel, compare each estimate's error with its standard error, and look at k̂.",
        "Switch the weighting to D-kernel. The estimates still converge: what is lost?",
        "Set the criterion to variance and h to the tail probability. Does the same kernel win?",
    ),
    maths=(
        formulas.D_KERNEL,
        formulas.RAO_BLACKWELL,
        formulas.DOUBLE_RAO_BLACKWELL,
        formulas.ALPHA_UPDATE,
        formulas.KL,
        formulas.ESTIMATE,
    ),
    terms=(
        "target",
        "kernel",
        "α",
        "simplex",
        "KL",
        "ESS",
        "k̂",
        "evidence",
        "standard error",
        "curve of proportions",
    ),
)
