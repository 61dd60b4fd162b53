"""Gibbs in the false mode."""

import numpy as np

from pmc_core.experiments.basics import gibbs
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.mixture_charts import posterior_chart
from pmc_core.viz.palette import INK, algorithm_style


def draw(race: gibbs.Race) -> Board:
    charts = []
    for (name, label), estimates in zip(gibbs.LABELS.items(), race.estimates, strict=True):
        colour, symbol = algorithm_style(name)
        charts.append(posterior_chart(label, race.model, rows=2, note="each run's estimate"))
        charts[-1].dots(estimates, colour, symbol=symbol, size=11, opacity=0.5)
        charts[-1].dots(
            race.model.grid.mean[None, None],
            INK,
            "posterior mean",
            symbol="star",
            size=8,
        )
    failing = Chart(
        "Runs that fail", Axis("passes over the data"), Axis("share of runs", (-0.03, 1.03)), rows=2
    )
    add_lines(
        failing, race.spent.astype(float), gibbs.LABELS, race.failing, reveal=np.arange(len(race.spent)) + 1
    )
    return Board([*charts, failing], [f"{spent:,} passes over the data" for spent in race.spent])


LESSON = Lesson(
    name="gibbs",
    page="mcmc",
    view="Traps",
    question="Can Gibbs leave a false mode?",
    intro="Swapping the roles of a mixture's two means gives its posterior a second peak. A chain only "
    "sees its own neighbourhood; a population compares both peaks by their weights.",
    settings=gibbs.GibbsSettings,
    presets=gibbs.PRESETS,
    run=gibbs.run,
    draw=draw,
    prediction=Prediction(
        "The false mode has almost no mass. How many chains started there have left it after 2,000 sweeps?",
        "Few or none. To leave, most of the 500 labels would have to flip together.",
        gibbs.PRESETS["trapped"].changes,
    ),
    try_this=(
        "Lower the number of observations until Gibbs escapes.",
        "Cut the budget until PMC fails too. What did its first particles miss?",
        "Set p to 0.5, so that both modes matter. Does either sampler cope?",
    ),
    maths=(
        formulas.MIXTURE_MEANS,
        (
            "A sweep draws each observation's label given the means, then each mean given its n_k "
            "observations (σ = 1). A chain's estimate uses its second half.",
            r"\mu_k \mid z \sim \mathcal{N}\!\left(\frac{\sum_{j: z_j = k} y_j}{n_k + 0.1},\ \frac{1}{n_k + "
            r"0.1}\right)",
        ),
    ),
    terms=("MCMC", "particle", "weight"),
)
