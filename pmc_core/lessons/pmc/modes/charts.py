"""Keeping both modes."""

import numpy as np

from pmc_core.lessons.kit.hooks import Charts
from pmc_core.lessons.pmc.modes.experiment import EXPERIMENT, Survival
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.lessons.pmc.swarm_charts import add_swarm
from pmc_core.viz.board import Board, Cell, Table, frames_of, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.mixture_charts import WALK_NAMES, add_walks, posterior_chart
from pmc_core.viz.palette import algorithm_style

_MOST_LINES = 30


def draw(survival: Survival) -> Board:
    steps = np.arange(len(survival.keepers[0].kept))
    frames, truth = frames_of(len(steps)), survival.model.second_mass
    kept = Chart("Runs with both modes", Axis("iteration"), Axis("share of runs", (-0.03, 1.03)))
    clouds, masses = [], []
    cells: list[list[Cell]] = []
    for keeper in survival.keepers:
        label, (colour, symbol) = WEIGHTING_LABELS[keeper.weighting], algorithm_style(keeper.weighting)
        clouds.append(
            posterior_chart(label, survival.model, note="first run", accent=colour, width=6, rows=2)
        )
        add_swarm(clouds[-1], keeper.glimpses.seen, WALK_NAMES)
        add_walks(clouds[-1], survival.model, keeper.alphas[frames])
        masses.append(
            Chart(
                f"{label}: second mode",
                Axis("iteration"),
                Axis("weight", (-0.03, 1.03)),
                accent=colour,
            )
        )
        for row in keeper.masses[:_MOST_LINES]:
            masses[-1].line(steps, row, colour, reveal=frames + 1, width=1, opacity=0.5)
        masses[-1].hline(truth, steps, "truth")
        kept.line(steps, keeper.kept, colour, label, symbol=symbol, reveal=frames + 1)
        cells.append(
            [
                label,
                f"{keeper.kept[-1]:.0%}",
                np.sqrt(np.mean((keeper.masses[:, -1] - truth) ** 2)),
                keeper.densities,
            ]
        )
    table = Table("At the end", ["", "both kept", "error in mass", "kernel densities"], cells)
    single, double = survival.keepers
    lines = [
        f"Rao-Blackwell has both modes in {single.kept[t]:.0%} of its runs, and Double Rao-Blackwell in "
        f"{double.kept[t]:.0%}."
        for t in frames
    ]
    return Board([clouds, [kept, *masses, table]], iteration_captions(frames), narration=lines)


CHARTS = Charts(EXPERIMENT, draw)
