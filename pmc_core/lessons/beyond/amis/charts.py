"""Charts of one run of AMIS or of mixture PMC."""

import numpy as np

from pmc_core.arrays import evenly, midpoints
from pmc_core.densities.mixture import Mixture
from pmc_core.lessons.beyond.amis_setup import LABELS
from pmc_core.lessons.kit.charts import Charts, slider_for, sliders_in_box
from pmc_core.problems.boxed import CELLS
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import mass_regions
from pmc_core.viz.handles import Handle
from pmc_core.viz.palette import INK, algorithm_style, kernel_style
from pmc_core.viz.proposal_charts import CIRCLE, add_ellipses
from pmc_core.viz.target_charts import marker_sizes, plane_chart
from pmc_core.viz.weight_charts import Series, histogram_chart, proportions_chart

from .experiment import EXPERIMENT, AmisOutcome


def _changes(run: AmisOutcome, colour: str) -> Chart:
    """Return a chart of what the sampler revises: old weights in AMIS, or mixture PMC's components."""
    stages = np.arange(1, len(run.history) + 1)
    shares = np.array([proposal.weights for proposal in run.proposals if isinstance(proposal, Mixture)])
    if shares.size:
        chart = Chart("alpha", "Components' shares", Axis("stage"), Axis("", (0, 1.05 * shares.max())))
        for k, column in enumerate(shares.T):
            chart.line(stages, column, kernel_style(k)[0], symbol=kernel_style(k)[1], reveal=stages)
        return chart
    chart = Chart(
        "reweighting",
        "The first draws, reweighted",
        Axis("stage"),
        Axis("weight ÷ average", log=True),
        note="the 15 heaviest",
    )
    for column in run.first_batch.T[np.argsort(-run.first_batch[0])[:15]]:
        chart.line(stages, np.exp(np.maximum(column, -7)), colour, reveal=stages, width=1.2, opacity=0.6)
    return chart


def _add_first_proposal(chart: Chart, run: AmisOutcome, colour: str) -> None:
    centre, variances = (part[:2] for part in run.settings.location_and_scale())
    offsets = 2 * np.sqrt(variances) * CIRCLE
    (x, y), arm = centre, offsets[7]
    sliders = sliders_in_box(run.problem.grid.box, centre)
    centre_handle = Handle("centre", "The first proposal's centre", (x, y), sliders, colour=colour)
    (x, y), (dx, dy) = centre + arm, arm / run.settings.spread
    slider = slider_for(run.settings, "spread", (dx, dy), step=0.01, stride=5)
    scale_handle = Handle(
        "spread", "The first proposal's spread", (x, y), [slider], colour=colour, parent=centre_handle
    )
    chart.handles += [centre_handle, scale_handle]
    name = "where the components start" if run.sampler == "mixture-pmc" else "first proposal"
    previews = centre_handle.move_previews() + scale_handle.scale_previews(offsets)
    chart.path(centre + offsets, colour, name, dash="dash", previews=previews)


def draw(run: AmisOutcome) -> Board:
    series = Series(LABELS[run.sampler], *algorithm_style(run.sampler), run.history)
    frames = np.arange(len(run.history))
    grid, names = run.problem.grid, run.problem.target.names
    edges = [evenly(side, CELLS + 1) for side in grid.box]
    plane = plane_chart(
        "particles", "Proposal and draws", names, grid.box, width=8, rows=2, note="area shows weight"
    )
    plane.shade(mass_regions(midpoints(edges[0]), midpoints(edges[1]), run.problem.masses.T))
    # AMIS keeps its draws and revises their weights. Mixture PMC draws anew.
    sizes, keeps = np.nan_to_num(marker_sizes(run.cloud_weights)), run.cloud.ndim == 2
    plane.scatter(run.cloud, INK, size=sizes, opacity=0.35, tween=keeps, during=(0.5, 1))
    add_ellipses(plane, run.proposals, series.colour)
    if run.settings.matters("centre"):
        _add_first_proposal(plane, run, series.colour)
    ess = Chart("ess", "Effective sample size", Axis("stage"), Axis("ESS"))
    ess.line(frames + 1, [s.ess for s in run.history], series.colour, symbol=series.symbol, reveal=frames + 1)
    marginals = []
    for j, name in enumerate(names[:2]):
        truth = run.problem.masses.sum(axis=1 - j) / np.diff(edges[j])
        heights = run.masses.sum(axis=2 - j).reshape(len(frames), -1, 2).sum(axis=2) / np.diff(edges[j][::2])
        marginals.append(
            Chart(
                f"marginal-{j + 1}",
                f"Marginal of {name}",
                Axis(name),
                Axis("", (0, 1.5 * truth.max())),
                width=6,
            )
        )
        marginals[-1].histogram(edges[j][::2], heights, series.colour)
        marginals[-1].line(midpoints(edges[j]), truth, INK, "truth", width=1.5)
    weights = [histogram_chart([series], frames, width=6), proportions_chart([series], frames, width=6)]
    screens = [[plane, ess, _changes(run, series.colour)], [*marginals, *weights]]
    lines = [f"The sample has {s.size:,} draws, with an ESS of {s.ess:,.0f}." for s in run.history]
    return Board(screens, [f"Stage {t + 1} of {len(frames)}" for t in frames], narration=lines)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=("particles", "ess", "reweighting", "alpha", "marginal-1", "marginal-2", "weights", "proportions"),
)
