"""Charts of random-walk Metropolis at different step sizes."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, midpoints, spread_indices
from pmc_core.lessons.basics.proposal_handles import line_chart
from pmc_core.lessons.kit.charts import Charts, slider_for
from pmc_core.problems.bimodal import logpdf
from pmc_core.problems.problem import binned_density
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import HORIZONTAL, Handle
from pmc_core.viz.marks.lines import ArrowStyle
from pmc_core.viz.palette import GREY, INK, algorithm_style

from .experiment import EXPERIMENT, SWEEP, MetropolisOutcome

COLOUR, SYMBOL = algorithm_style("metropolis")
_SINGLE_STEPS = 20
_EDGES = np.linspace(-4.5, 4.5, 61)
_SDS = np.linspace(-3.5, 3.5, 57)


def _on_the_target(xs: FloatArray) -> FloatArray:
    return np.stack([xs, np.exp(logpdf(xs[..., None]))], axis=-1)


def _add_proposals(chart: Chart, walks: MetropolisOutcome, origins: FloatArray) -> None:
    """Add the proposal's density at a fixed height, so that the narrowest and the widest both show."""
    settings, top = walks.settings, 0.25 * float(np.max(np.asarray(chart.y.range)))
    curve = np.column_stack([settings.scale * _SDS, top * np.exp(-(_SDS**2) / 2)])
    at = (settings.start, top)
    start = Handle(
        "start", "The chain's start", at, [slider_for(settings, "start")], colour=COLOUR, tag="start"
    )
    at = (settings.start + settings.scale, top * np.exp(-0.5))
    slider = slider_for(settings, "scale", step=0.05, stride=2)
    step = Handle("scale", "The step size", at, [slider], colour=COLOUR, parent=start)
    chart.handles += [start, step]
    previews = start.move_previews() + step.scale_previews(curve * HORIZONTAL)
    chart.path(
        curve + np.multiply(settings.start, HORIZONTAL),
        COLOUR,
        "first proposal",
        dash="dot",
        previews=previews,
    )
    moving = curve + origins[:, None, None] * HORIZONTAL
    chart.area(moving, COLOUR, "this step's", opacity=0.3, tween=True, during=(0, 0.25))


def _chain(walks: MetropolisOutcome, steps: IntArray) -> tuple[Chart, list[str]]:
    xs = np.linspace(_EDGES[0], _EDGES[-1], 241)
    chart = line_chart("chain", "The first chain", xs, np.exp(logpdf(xs[:, None])), width=7, rows=2)
    chart.note = "proposals' heights are not to scale"
    states = np.append(walks.settings.start, walks.chains[:, 0])
    origins, proposed = states[np.maximum(steps - 1, 0)], np.append(np.nan, walks.proposals)[steps]
    accepted = states[steps] == proposed
    _add_proposals(chart, walks, origins)
    for name, chosen, style in (
        ("accepted", accepted, ArrowStyle(width=2.5, during=(0.25, 0.7))),
        ("refused", ~accepted, ArrowStyle(width=2.5, during=(0.25, 0.7), symbol="x", dash="dot")),
    ):
        tips = np.where(chosen[:, None], _on_the_target(np.nan_to_num(proposed)), np.nan)
        tips[0] = np.nan
        chart.arrows(_on_the_target(origins)[:, None], tips[:, None], INK, name, **style)
    # Three rows a frame, so that the point catches up with any skipped steps before the arrow starts.
    places = _on_the_target(np.column_stack([origins, origins, states[steps]]).reshape(-1, 1))
    chart.scatter(places, COLOUR, size=14, keyframes=3 * np.arange(len(steps)) + 2)
    lines = [f"Every chain starts at {states[0]:.2f}. The bell is where its first proposal may fall."] + [
        f"From {origin:.2f} it proposes {proposal:.2f}, with a chance of {walks.chances[t - 1]:.2f} "
        + ("of going. It moves." if moved else "of going. It stays.")
        for t, origin, proposal, moved in zip(steps[1:], origins[1:], proposed[1:], accepted[1:], strict=True)
    ]
    return chart, [line.replace("-", "−") for line in lines]


def draw(walks: MetropolisOutcome) -> Board:
    steps = np.union1d(np.arange(_SINGLE_STEPS + 1), walks.lengths)
    chain, lines = _chain(walks, steps)
    trace = Chart("trace", "The first five chains", Axis("step"), Axis("x", _EDGES[[0, -1]]), width=5)
    shown = np.union1d(spread_indices(len(walks.chains), 600), steps[1:] - 1)
    for k in range(4, -1, -1):
        colour, width, opacity = (GREY, 1, 0.5) if k else (COLOUR, 1.8, 1)
        reveal = np.searchsorted(shown, steps)
        trace.line(shown + 1, walks.chains[shown, k], colour, reveal=reveal, width=width, opacity=opacity)
    density = np.exp(logpdf(midpoints(_EDGES)[:, None]))
    visits = Chart(
        "histogram",
        "Where the first chain has been",
        Axis("x"),
        Axis("density", (0, 2 * density.max())),
        width=5,
    )
    heights = [binned_density(walks.chains[:t, 0], None, _EDGES) if t else 0 * density for t in steps]
    visits.histogram(_EDGES, heights, COLOUR)
    visits.line(midpoints(_EDGES), density, INK, "target", width=1.5)
    mass_visited = Chart(
        "mass", "Mass seen", Axis("step"), Axis("Riemann sum", (0, 1.25)), note="a line per chain"
    )
    for row in walks.mass_visited.T[:40]:
        reveal = np.searchsorted(walks.lengths, steps, side="right")
        mass_visited.line(walks.lengths, row, COLOUR, reveal=reveal, width=1, opacity=0.4)
    mass_visited.hline(1, walks.lengths, "all of it")
    sweeps = []
    for name, title, values in (
        ("acceptance", "Moves accepted", walks.acceptance),
        ("error", "Error of the mean (RMS)", walks.errors),
    ):
        sweeps.append(Chart(name, title, Axis("step size", log=True), Axis("")))
        sweeps[-1].line(SWEEP, values, COLOUR, symbol=SYMBOL)
        sweeps[-1].line([walks.settings.scale] * 2, [0, values.max()], GREY, "your step size", dash="dot")
    captions = [f"Step {t:,}" if t else "Start" for t in steps]
    return Board([[chain, trace, visits], [mass_visited, *sweeps]], captions, narration=lines)


CHARTS = Charts(EXPERIMENT, draw, names=("chain", "trace", "histogram", "mass", "acceptance", "error"))
