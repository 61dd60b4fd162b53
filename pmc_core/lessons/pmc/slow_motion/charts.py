"""One PMC iteration, stage by stage."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.pmc.pmc_charts import WEIGHT_FORMULAS
from pmc_core.lessons.pmc.slow_motion.experiment import SlowMotion
from pmc_core.pmc.move import Move
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart, categories
from pmc_core.viz.palette import GREY, INK, kernel_style
from pmc_core.viz.target_charts import add_kernel_keys, places, target_chart

STAGES = (
    "Start: equally weighted particles",
    "1. Choose: each particle draws a kernel, by α",
    "2. Move: each kernel proposes a new point",
    "3. Weigh: area shows the weight",
    "4. Resample: heavy ones multiply, light ones go",
    "5. Update α from the weights of stage 3",
)
CHOOSE, MOVE, WEIGH, RESAMPLE, UPDATE = range(1, 6)
_STAGE = np.arange(len(STAGES))[:, None]


def draw(slow: SlowMotion) -> Board:
    move, n = slow.state.move, len(slow.state.sample)
    assert move is not None
    weights, copies = n * slow.state.sample.weights, np.bincount(slow.state.survivors, minlength=n)
    masses = np.select([_STAGE < WEIGH, _STAGE == WEIGH], [np.ones(n), weights], copies)
    bars = Chart(
        "Weights", Axis("particle"), Axis("weight ÷ average"), width=5, note=WEIGHT_FORMULAS[slow.weighting]
    )
    shares = Chart("Kernel shares α", categories(slow.setup.names), Axis("", (0, 1.03)), width=5)
    edges = np.arange(n + 1) + 0.5
    bars.histogram(edges, np.where(_STAGE < CHOOSE, 1.0, np.zeros(n)), GREY, opacity=0.8)
    for d, (before, after) in enumerate(zip(move.alpha, slow.state.alpha, strict=True)):
        heights = np.where(
            (_STAGE >= CHOOSE) & (move.chosen == d), np.where(_STAGE < WEIGH, 1.0, weights), 0.0
        )
        bars.histogram(edges, heights, kernel_style(d)[0], opacity=0.8)
        shares.bar(d, np.where(_STAGE[:, 0] < UPDATE, before, after), kernel_style(d)[0])
        shares.line(
            [d - 0.42, d + 0.42],
            [before, before],
            INK,
            "α before",
            dash="dash",
            reveal=np.full(len(STAGES), 2),
        )
    bars.points(edges[1:] - 0.5, np.where(_STAGE < RESAMPLE, np.nan, copies), INK, "copies kept", size=4)
    return Board([_particles(slow, move, masses), bars, shares], STAGES, opens_at_start=True)


def _particles(slow: SlowMotion, move: Move, masses: FloatArray) -> Chart:
    chart = target_chart("Particles", slow.setup.problem, zoom=2, width=7, rows=2)
    lanes = (np.arange(len(move.chosen)) + 1) / (len(move.chosen) + 1)
    before, after = places(chart, move.parents, lanes), places(chart, move.points, lanes)
    for d in range(len(move.alpha)):
        shown = ((_STAGE == MOVE) & (move.chosen == d))[..., None]
        chart.segments(
            np.where(shown, before, np.nan), np.where(shown, after, np.nan), kernel_style(d)[0], width=1
        )
    spots = np.where(_STAGE[..., None] < MOVE, before, after)
    sizes = np.where(masses > 0, np.clip(9 * np.sqrt(masses), 3, 31), 0)
    groups = np.where(_STAGE < CHOOSE, -1, move.chosen)
    chart.dots(spots, GREY, groups=groups, size=sizes, opacity=0.8)
    add_kernel_keys(chart, slow.setup.names)
    return chart
