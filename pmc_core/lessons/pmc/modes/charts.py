"""Keeping both modes."""

import numpy as np

from pmc_core.lessons.pmc.modes.experiment import Survival
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz.board import Board, Cell, Table, frames_of, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.mixture_charts import posterior_chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.target_charts import add_cloud

_MOST_LINES = 30


def draw(survival: Survival) -> Board:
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
