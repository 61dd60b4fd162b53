"""Charts of how often each weighting keeps both modes."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc.particle_charts import add_particles
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz.board import Board, Cell, Table, frames_of, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.mixture_charts import WALK_NAMES, add_walks, posterior_chart
from pmc_core.viz.palette import algorithm_style

from .experiment import EXPERIMENT, ModesOutcome

_MAX_LINES = 30


def draw(result: ModesOutcome) -> Board:
    steps = np.arange(len(result.methods[0].kept))
    frames, truth = frames_of(len(steps)), result.model.second_mass
    kept = Chart(
        "modes-kept", "Runs with both modes", Axis("iteration"), Axis("share of runs", (-0.03, 1.03))
    )
    clouds, masses = [], []
    cells: list[list[Cell]] = []
    for method in result.methods:
        label, (colour, symbol) = WEIGHTING_LABELS[method.weighting], algorithm_style(method.weighting)
        clouds.append(
            posterior_chart(
                f"particles-{method.weighting}",
                label,
                result.model,
                note="first run",
                accent=colour,
                width=6,
                rows=2,
            )
        )
        add_particles(clouds[-1], method.recorder.subsets, WALK_NAMES)
        add_walks(clouds[-1], result.model, method.alphas[frames])
        y = Axis("weight", (-0.03, 1.03))
        masses.append(
            Chart(f"mass-{method.weighting}", f"{label}: second mode", Axis("iteration"), y, accent=colour)
        )
        for row in method.masses[:_MAX_LINES]:
            masses[-1].line(steps, row, colour, reveal=frames + 1, width=1, opacity=0.5)
        masses[-1].hline(truth, steps, "truth")
        kept.line(steps, method.kept, colour, label, symbol=symbol, reveal=frames + 1)
        error = np.sqrt(np.mean((method.masses[:, -1] - truth) ** 2))
        cells.append([label, f"{method.kept[-1]:.0%}", error, method.densities])
    table = Table("results", "At the end", ["", "both kept", "error in mass", "kernel densities"], cells)
    single, double = result.methods
    lines = [
        f"Rao-Blackwell has both modes in {single.kept[t]:.0%} of its runs, and Double Rao-Blackwell in "
        f"{double.kept[t]:.0%}."
        for t in frames
    ]
    return Board([clouds, [kept, *masses, table]], iteration_captions(frames), narration=lines)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "particles-rao-blackwell",
        "particles-double-rao-blackwell",
        "modes-kept",
        "mass-rao-blackwell",
        "mass-double-rao-blackwell",
        "results",
    ),
)
