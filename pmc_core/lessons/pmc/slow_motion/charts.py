"""Charts of one PMC iteration, stage by stage."""

from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.kernel_handles import add_kernels
from pmc_core.lessons.pmc.particle_charts import details_of
from pmc_core.lessons.pmc.recorders import particle_subset
from pmc_core.samplers.pmc.move import Move
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart, categories
from pmc_core.viz.palette import GREY, INK, kernel_style
from pmc_core.viz.target_charts import add_kernel_legend, chart_xy, jittered_heights, target_chart

from .experiment import EXPERIMENT, SlowMotionOutcome

STAGES = (
    ("Start", "The particles all have the same weight."),
    ("1. Choose", "Each particle draws a kernel, with the chances α."),
    ("2. Move", "Each particle's kernel proposes a new point."),
    ("3. Weigh", "Area shows the weight. Point at a particle to see its weight worked out."),
    (
        "4. Resample",
        "Heavy particles are copied, and light ones go. Copies are fanned out so that they show.",
    ),
    ("5. Update α", "Each kernel's new share comes from the weights of stage 3."),
)
CHOOSE, MOVE, WEIGH, RESAMPLE, UPDATE = range(1, 6)
_STAGE = np.arange(len(STAGES))[:, None]
_SIZE, _GOLDEN_ANGLE = 11.0, np.pi * (3 - np.sqrt(5))


def draw(result: SlowMotionOutcome) -> Board:
    move, n = result.state.move, len(result.state.sample)
    assert move is not None
    weights, copies = n * result.state.sample.weights, np.bincount(result.state.survivors, minlength=n)
    bars = Chart(
        "weights",
        "Weights",
        Axis("particle"),
        Axis("weight ÷ average"),
        width=5,
        note=pmc_charts.WEIGHT_FORMULAS[result.weighting],
    )
    shares = Chart("alpha", "Kernel shares α", categories(result.setup.names), Axis("", (0, 1.03)), width=5)
    edges = np.arange(n + 1) + 0.5
    bars.histogram(edges, np.where(_STAGE < CHOOSE, 1.0, np.zeros(n)), GREY, opacity=0.8)
    for d, (before, after) in enumerate(zip(move.alpha, result.state.alpha, strict=True)):
        heights = np.where(
            (_STAGE >= CHOOSE) & (move.chosen == d), np.where(_STAGE < WEIGH, 1.0, weights), 0.0
        )
        bars.histogram(edges, heights, kernel_style(d)[0], opacity=0.8, tween=True)
        shares.bar(d, np.where(_STAGE[:, 0] < UPDATE, before, after), kernel_style(d)[0], tween=True)
        shares.line([d - 0.42, d + 0.42], [before, before], INK, "α before", dash="dash")
    bars.points(edges[1:] - 0.5, np.where(_STAGE < RESAMPLE, np.nan, copies), INK, "copies kept", size=4)
    captions, lines = zip(*STAGES, strict=True)
    return Board([[_particles(result, move), bars, shares]], captions, narration=lines, opening="start")


def _particles(result: SlowMotionOutcome, move: Move) -> Chart:
    setup, state, n = result.setup, result.state, len(move.chosen)
    chart = target_chart("particles", "Particles", setup.problem, zoom=1.6, width=7, rows=2)
    heights = jittered_heights(move.chosen, len(move.alpha))
    before, after = chart_xy(chart, move.parents, heights), chart_xy(chart, move.points, heights)
    for d in range(len(move.alpha)):
        shown = ((_STAGE == MOVE) & (move.chosen == d))[..., None]
        chart.arrows(
            np.where(shown, before, np.nan), np.where(shown, after, np.nan), kernel_style(d)[0], width=1.3
        )
    weighed = np.clip(_SIZE * np.sqrt(n * state.sample.weights), 4, 31)
    subset = particle_subset(state, n, result.weighting, setup.problem.log_evidence)
    details = details_of([subset], setup.names)
    chart.particles(
        np.where(_STAGE[..., None] < MOVE, before, after),
        before[None],
        GREY,
        groups=np.where(_STAGE < CHOOSE, -1, move.chosen),
        size=np.select([_STAGE < WEIGH, _STAGE == WEIGH], [np.full(n, _SIZE), weighed], 0),
        opacity=0.8,
        tween=True,
        details=replace(details, lines={**details.lines, -1: []}),
    )
    _add_copies(chart, np.sort(state.survivors), after, move)
    add_kernels(chart, setup, np.where(_STAGE < UPDATE, move.alpha, state.alpha))
    add_kernel_legend(chart, setup.names)
    return chart


def _add_copies(chart: Chart, survivors: IntArray, xy: FloatArray, move: Move) -> None:
    """Add the resampled copies, spread in a spiral around their particle so that they can be counted."""
    rank = np.arange(len(survivors)) - np.searchsorted(survivors, survivors)
    spans = np.array([np.ptp(np.asarray(axis.range)) for axis in (chart.x, chart.y)])
    turn = np.column_stack([np.cos(_GOLDEN_ANGLE * rank), np.sin(_GOLDEN_ANGLE * rank)])
    fan = 0.014 * np.sqrt(rank)[:, None] * turn * (spans.max() if chart.equal_aspect else spans)
    copied = _STAGE >= RESAMPLE
    chart.scatter(
        xy[survivors] + copied[..., None] * fan,
        GREY,
        groups=move.chosen[survivors],
        size=np.where(copied, _SIZE, np.zeros(len(survivors))),
        opacity=0.8,
        tween=True,
    )


CHARTS = Charts(EXPERIMENT, draw, names=("particles", "weights", "alpha"), on_drag=pmc_charts.on_drag)
