"""Charts of an average of draws converging to a tail area."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.basics.proposal_handles import line_chart
from pmc_core.lessons.kit.charts import Charts, slider_for
from pmc_core.viz.board import Board, cell_text
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import Handle, slider_grid
from pmc_core.viz.palette import BLUE, GREEN, GREY, INK
from pmc_core.viz.target_charts import jittered_heights, marker_sizes

from .experiment import EXPERIMENT, TARGET, IntegralOutcome, ess_of

_XS = np.linspace(-4, 7, 221)
_MAX_DRAWN, _TOP = 2000, 0.4


def _tail(threshold: float) -> FloatArray:
    """Return the outline of the tail area beyond `threshold`."""
    xs = np.linspace(threshold, _XS[-1], 90)
    return np.column_stack([[threshold, *xs, _XS[-1]], [0, *np.exp(TARGET.logpdf(xs)), 0]])


def _draws(result: IntegralOutcome) -> Chart:
    settings, density = result.settings, np.exp(TARGET.logpdf(_XS))
    note = "a dot's area shows its weight" if settings.centre else "a dot is a draw"
    if settings.n > _MAX_DRAWN:
        note += f"; the first {_MAX_DRAWN:,} are shown"
    chart = line_chart("draws", "Draws", _XS, density, width=7, rows=2, note=note)
    slider = slider_for(settings, "threshold")
    edge = Handle("threshold", "Threshold", (slider.value, 0.45), [slider], colour=BLUE, tag="threshold")
    tails = np.array([*map(_tail, slider_grid(slider))])
    previews = edge.shift_previews([slider_grid(slider)], tails)
    chart.area(_tail(slider.value), BLUE, "area wanted", opacity=0.3, previews=previews)
    chart.line([slider.value] * 2, [0, 0.45], BLUE, previews=edge.move_previews())
    slider = slider_for(settings, "centre")
    centre = Handle(
        "centre", "Centre of the draws", (slider.value, _TOP), [slider], colour=GREEN, tag="centre"
    )
    curve = _XS[:161]
    chart.line(
        curve + slider.value, density[:161], GREEN, "proposal", dash="dash", previews=centre.move_previews()
    )
    chart.handles += [edge, centre]
    draws, hit = result.draws[:_MAX_DRAWN], result.draws[:_MAX_DRAWN] > settings.threshold
    heights = jittered_heights(np.full(len(draws), -1)) * np.exp(settings.proposal().logpdf(draws))
    sizes = marker_sizes(result.weights[:_MAX_DRAWN])
    for name, kept, colour, symbol in (("miss", ~hit, GREY, "circle"), ("hit", hit, BLUE, "diamond")):
        reveal = np.searchsorted(np.flatnonzero(kept), result.sizes)
        chart.points(
            draws[kept],
            heights[kept],
            colour,
            name,
            size=sizes[kept],
            symbol=symbol,
            reveal=reveal,
            opacity=0.7,
        )
    return chart


def _running(result: IntegralOutcome, frames: IntArray, exact: FloatArray) -> Chart:
    truth, sizes = result.settings.moment(1), result.sizes
    top = min(1.05, max(2.5 * truth, 1.2 * result.estimates[len(sizes) // 2 :, 0].max()))
    y = Axis("estimate", (-0.04 * top, top))
    chart = Chart("estimate", "The average so far", Axis("draws N", log=True), y, width=5)
    spread = result.estimates.std(axis=1, ddof=1) if result.settings.draws == "sobol" else exact
    chart.band(sizes, truth - 2 * spread, truth + 2 * spread, GREY, "± 2 standard errors")
    chart.hline(truth, sizes, "exact area")
    chart.line(sizes, result.estimates[:, 0], BLUE, symbol="circle", reveal=frames, width=2.5)
    return chart


def _shares(result: IntegralOutcome) -> Chart:
    """Return a chart of the normalised weights, heaviest first, beside equal weights with the same ESS."""
    n, ess = len(result.weights), ess_of(result.weights)
    ranks = np.unique(np.geomspace(1, n, 120).round().astype(int))
    shares = np.sort(result.weights)[::-1][ranks - 1] / result.weights.sum()
    x, y = Axis("draws, heaviest first", (1, n), log=True), Axis("share", (0, 1.15 * shares[0]))
    note = f"the {n:,} draws have an ESS of {ess:,.0f}"
    chart = Chart("weights", "Each draw's share of all the weight", x, y, width=12, note=note)
    chart.band(ranks, 0, shares, GREEN, "the draws' shares", opacity=0.5)
    chart.line([1, ess, ess], [1 / ess, 1 / ess, 0], INK, "as many equal shares as the ESS", dash="dash")
    return chart


def draw(result: IntegralOutcome) -> Board:
    settings, sizes = result.settings, result.sizes
    frames, exact = np.arange(len(sizes)) + 1, np.sqrt(settings.score_variance() / sizes)
    errors = Chart("error", "Typical error", Axis("draws N", log=True), Axis("error", log=True), width=5)
    errors.line(sizes, exact, INK, "random draws, as 1/√N", dash="dash", width=1.3)
    measured = np.sqrt(np.mean((result.estimates - settings.moment(1)) ** 2, axis=1))
    errors.points(sizes, measured, BLUE, "over the reruns", reveal=frames)
    if settings.draws == "sobol":
        errors.line(sizes, exact / np.sqrt(sizes), GREY, "as 1/N", dash="dot", width=1.3)
    hits = np.cumsum(result.draws > settings.threshold)[sizes - 1]
    lines = [
        f"Hits so far: {count:,}. {'Their weights add up to' if settings.centre else 'Each counts 1, so'} "
        f"{cell_text(estimate * size)}{', and' if settings.centre else ''} ÷ {size:,} gives {estimate:.3g}."
        for count, size, estimate in zip(hits, sizes, result.estimates[:, 0], strict=True)
    ]
    return Board(
        [[_draws(result), _running(result, frames, exact), errors], [_shares(result)]],
        [f"{size:,} draws" if size > 1 else "1 draw" for size in sizes],
        narration=lines,
    )


CHARTS = Charts(EXPERIMENT, draw, names=("draws", "estimate", "error", "weights"))
