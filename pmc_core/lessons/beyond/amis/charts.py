"""AMIS and mixture PMC, one run at a time."""

import numpy as np

from pmc_core.arrays import evenly, midpoints
from pmc_core.densities.mixture import Mixture
from pmc_core.lessons.beyond.amis.experiment import Watched
from pmc_core.lessons.beyond.amis_setup import LABELS
from pmc_core.problems.boxed import CELLS
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import GREY, INK, algorithm_style, kernel_style
from pmc_core.viz.proposal_charts import add_ellipses
from pmc_core.viz.target_charts import contours, weight_sizes
from pmc_core.viz.weight_charts import Series, histogram_chart, proportions_chart


def _changes(run: Watched, colour: str) -> Chart:
    """What each sampler revises: old weights in AMIS, and the components' shares in mixture PMC."""
    stages = np.arange(1, len(run.history) + 1)
    shares = np.array([law.weights for law in run.proposals if isinstance(law, Mixture)])
    if shares.size:
        chart = Chart("Components' shares", Axis("stage"), Axis("", (0, 1.05 * shares.max())), width=6)
        for k, column in enumerate(shares.T):
            chart.line(stages, column, kernel_style(k)[0], symbol=kernel_style(k)[1], reveal=stages)
        return chart
    chart = Chart(
        "The first draws, reweighted",
        Axis("stage"),
        Axis("weight ÷ average", log=True),
        width=6,
        note="the 15 heaviest",
    )
    for column in run.first_batch.T[np.argsort(-run.first_batch[0])[:15]]:
        chart.line(stages, np.exp(np.maximum(column, -7)), colour, reveal=stages, width=1.2, opacity=0.6)
    return chart


def draw(run: Watched) -> Board:
    series, frames = (
        Series(LABELS[run.sampler], *algorithm_style(run.sampler), run.history),
        np.arange(len(run.history)),
    )
    grid, names = run.problem.grid, run.problem.target.names
    edges = [evenly(side, CELLS + 1) for side in grid.box]
    plane = Chart(
        "Proposal and draws", *map(Axis, names[:2], grid.box), width=6, rows=2, note="area shows weight"
    )
    plane.backdrop.append(contours(midpoints(edges[0]), midpoints(edges[1]), run.problem.masses.T))
    plane.dots(run.cloud, GREY, size=np.nan_to_num(weight_sizes(run.cloud_weights)), opacity=0.55)
    add_ellipses(plane, run.proposals, series.colour)
    ess = Chart("Effective sample size", Axis("stage"), Axis("ESS"), width=3)
    ess.line(frames + 1, [s.ess for s in run.history], series.colour, symbol=series.symbol, reveal=frames + 1)
    marginals = []
    for j, name in enumerate(names[:2]):
        truth = run.problem.masses.sum(axis=1 - j) / np.diff(edges[j])
        heights = run.masses.sum(axis=2 - j).reshape(len(frames), -1, 2).sum(axis=2) / np.diff(edges[j][::2])
        marginals.append(Chart(f"Marginal of {name}", Axis(name), Axis("", (0, 1.5 * truth.max()))))
        marginals[-1].histogram(edges[j][::2], heights, series.colour)
        marginals[-1].line(midpoints(edges[j]), truth, INK, "truth", width=1.5)
    panels = [
        plane,
        _changes(run, series.colour),
        ess,
        histogram_chart([series], frames, width=3),
        *marginals,
        proportions_chart([series], frames),
    ]
    return Board(
        panels, [f"Stage {t + 1}: {s.size:,} draws in the sample" for t, s in enumerate(run.history)]
    )
