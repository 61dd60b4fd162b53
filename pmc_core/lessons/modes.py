"""Keeping both modes."""

import numpy as np

from pmc_core.experiments import modes
from pmc_core.experiments.pmc_setup import WEIGHTING_LABELS
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board, Cell, Table, frames_of
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.mixture_charts import posterior_chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.pmc_charts import iteration_captions
from pmc_core.viz.target_charts import add_cloud

_MOST_LINES = 30


def draw(survival: modes.Survival) -> Board:
    steps = np.arange(len(survival.keepers[0].kept))
    frames, truth = frames_of(len(steps)), survival.model.second_mass
    kept = Chart("Runs with both modes", Axis("iteration"), Axis("share of runs", (-0.03, 1.03)))
    clouds, masses = [], []
    cells: list[list[Cell]] = []
    for keeper in survival.keepers:
        label, (colour, symbol) = WEIGHTING_LABELS[keeper.weighting], algorithm_style(keeper.weighting)
        clouds.append(posterior_chart(label, survival.model, note="first run"))
        samples = [keeper.first[t] for t in frames]
        add_cloud(
            clouds[-1],
            np.array([s.points for s in samples]),
            np.array([len(s) * s.weights for s in samples]),
            colour=colour,
        )
        masses.append(Chart("Weight on the second mode", Axis("iteration"), Axis("", (-0.03, 1.03))))
        for row in keeper.masses[:_MOST_LINES]:
            masses[-1].line(steps, row, colour, reveal=frames + 1, width=1, opacity=0.5)
        masses[-1].level(truth, steps, "truth")
        kept.line(steps, keeper.kept, colour, label, symbol=symbol, reveal=frames + 1)
        cells.append(
            [
                label,
                f"{keeper.kept[-1]:.0%}",
                np.sqrt(np.mean((keeper.masses[:, -1] - truth) ** 2)),
                keeper.densities,
            ]
        )
    table = Table(
        "At the end", ["", "both kept", "error in mass", "kernel densities"], cells, width=4, rows=1
    )
    return Board([*clouds, kept, *masses, table], iteration_captions(frames))


LESSON = Lesson(
    name="modes",
    page="double",
    view="Keeping modes",
    question="Is the quadratic cost worth it?",
    intro="The posterior of a mixture's two means has two modes. "
    "Each thin line is one run's estimate of the second mode's mass. "
    f"A mode counts as kept while it holds {modes.KEPT:.0%} of its true mass.",
    settings=modes.ModesSettings,
    presets=modes.PRESETS,
    run=modes.run,
    draw=draw,
    prediction=Prediction(
        "With the slides' 500 observations and p = 0.7, which weighting keeps the second mode?",
        "Neither, and rightly: its posterior mass is vanishingly small. "
        "Double Rao-Blackwell keeps the modes that matter.",
        modes.PRESETS["slides"].changes,
    ),
    try_this=(
        "Watch a mode that is short of particles. Under which weighting do they get heavier?",
        "Raise N until single Rao-Blackwell keeps both modes too. How does its cost compare then?",
        "Run 40 iterations. Does a lost mode ever come back?",
    ),
    maths=(
        formulas.MIXTURE_MEANS,
        formulas.RAO_BLACKWELL,
        formulas.DOUBLE_RAO_BLACKWELL,
    ),
    terms=("particle", "weight", "resampling", "Rao-Blackwellisation"),
)
