"""Charts of one iteration on six particles, with a table of every number."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.charts import Charts
from pmc_core.text import numbers_text
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview, Handle, Slider, slider_grid
from pmc_core.viz.palette import INK, SHADE, algorithm_style, kernel_style
from pmc_core.viz.target_charts import add_kernel_legend

from . import experiment
from .experiment import (
    EXPERIMENT,
    NAMES,
    SDS,
    WEIGHTINGS,
    X_LIMIT,
    ByHandOutcome,
    HandSettings,
    N,
    normal_pdf,
)

CAPTIONS = ("1. Choose", "2. Move", "3. Look up", "4. Weigh", "5. Update α", "6. On average")
_CHOSEN, _MOVED, _LOOKED_UP, _WEIGHED, _UPDATED, _AVERAGED = range(len(CAPTIONS))
_XS = np.linspace(-X_LIMIT, X_LIMIT, 121)
_DENOMINATORS = {"d-kernel": "q of its own kernel", "rao-blackwell": "α × q near + α × q far"}


def _on_drag(settings: HandSettings, setting: str, part: str, values: Sequence[float]) -> dict[str, str]:
    points = experiment.six_moves(settings).points
    points[int(part) - 1] = values[0]
    return {"points": numbers_text(points), "answer": ""}


def _from(frame: int) -> FloatArray:
    """Return a column that is 0 before `frame`, and 1 from then on."""
    return (np.arange(len(CAPTIONS)) >= frame).astype(float)[:, None]


def _particles(result: ByHandOutcome, handles: list[Handle]) -> Chart:
    moves, rows = result.moves, {-float(i): str(i + 1) for i in range(N)}
    x, y = Axis("x", (-X_LIMIT - 0.4, X_LIMIT + 0.4)), Axis("particle", (0.6 - N, 1), ticks=rows)
    chart = Chart("particles", "The moves", x, y, width=5, rows=2, note="a black dot is an ancestor")
    chart.band(
        _XS, 0.6 - N, 0.6 - N + N * normal_pdf(_XS) / normal_pdf(_XS).max(), SHADE, "target", opacity=0.3
    )
    for i, (parent, d, point, handle) in enumerate(
        zip(moves.parents, moves.chosen, moves.points, handles, strict=True)
    ):
        colour, way = kernel_style(d)[0], np.array([[parent, -i], [point, -i]])
        chart.line(_XS, 3 * normal_pdf(_XS - parent, SDS[d]) - i, colour, width=1.5)
        tips = parent + _from(_MOVED) * [0, point - parent]
        previews = handle.shift_previews(
            [slider_grid(handle.sliders[0], 2)], np.array([[[0, 0], [end, 0]] for end in (-X_LIMIT, X_LIMIT)])
        )
        chart.line(tips, way[:, 1], colour, width=4, tween=True, previews=previews)
        chart.scatter(way[:1], INK, size=8)
    chart.handles += handles
    add_kernel_legend(chart, NAMES)
    return chart


def _weights(result: ByHandOutcome, handles: list[Handle]) -> Chart:
    moves, weighting = result.moves, result.settings.weighting
    weights = moves.weights(weighting)
    x = Axis("", (0.4, N + 0.6), ticks={float(i + 1): str(i + 1) for i in range(N)})
    note = f"π ÷ [[{_DENOMINATORS[weighting]}]]"
    y = Axis("weight", (0, max(2.5, 1.1 * weights.max())))
    chart = Chart("weights", "Weights", x, y, width=7, note=note, accent=algorithm_style(weighting)[0])
    for i, handle in enumerate(handles):
        grid = slider_grid(handle.sliders[0], 200)
        table = replace(moves, parents=moves.parents[i], chosen=moves.chosen[i], points=grid).weights(
            weighting
        )
        preview = DragPreview(handle, "y", [grid], np.log(np.tile(table[:, None], 2)), "log")
        heights = weights[i] * _from(_WEIGHED)[:, 0]
        chart.bar(i + 1, heights, kernel_style(moves.chosen[i])[0], tween=True, previews=[preview])
    return chart


def _table(result: ByHandOutcome) -> Table:
    settings, moves = result.settings, result.moves
    weights = moves.weights(settings.weighting)

    def digits(values: FloatArray) -> list[str]:
        return [f"{value:.3g}".replace("-", "−") for value in values]

    asked = digits(weights)
    if not experiment.feedback(settings).startswith("Right"):
        asked[settings.particle - 1] = "?"
    columns = {
        "particle": (_CHOSEN, [str(i + 1) for i in range(N)]),
        "ancestor x": (_CHOSEN, digits(moves.parents)),
        "kernel": (_CHOSEN, [NAMES[d] for d in moves.chosen]),
        "new x′": (_MOVED, digits(moves.points)),
        "π(x′)": (_LOOKED_UP, digits(normal_pdf(moves.points))),
        **{f"q {name}": (_LOOKED_UP, digits(q)) for name, q in zip(NAMES, moves.densities, strict=True)},
        "weight": (_WEIGHED, asked),
        "÷ their sum": (_UPDATED, digits(weights / weights.sum())),
    }
    frames: list[list[list[Cell]]] = [
        [[cells[i] if frame >= first else "" for first, cells in columns.values()] for i in range(N)]
        for frame in range(len(CAPTIONS))
    ]
    kernels = "; ".join(
        f"{name}: α = {a:g}, sd {sd:g}" for name, a, sd in zip(NAMES, moves.alpha.round(9), SDS, strict=True)
    )
    return Table(
        "numbers", "Every number", list(columns), frames[-1], width=7, rows=1, note=kernels, by_frame=frames
    )


def _average(result: ByHandOutcome, weighting: str) -> list[Chart]:
    """Return charts of each kernel's expected total weight, and of the repeats converging to it."""
    label, owner, xs = WEIGHTINGS[weighting], algorithm_style(weighting)[0], _XS[30:91]
    why = Chart(
        f"arrivals-{weighting}",
        f"{label}: chance of landing × weight",
        Axis("x′"),
        Axis("", (0, 0.42)),
        width=6,
        accent=owner,
    )
    near, far = experiment.weighted_arrival_density(weighting, result.moves.alpha, xs)
    for d, (low, high) in enumerate([(0 * near, near), (near, near + far)]):
        name = f"{NAMES[d]}: area {result.expected[weighting][d]:.3f}"
        why.band(xs, low, high, kernel_style(d)[0], name, opacity=0.6)
    why.line(xs, normal_pdf(xs), INK, "target", width=1.5)
    counts = np.unique(np.geomspace(1, experiment.REPEATS, 60).round().astype(int))
    x, y = Axis("repeats", log=True), Axis("weight per particle", (0, 1))
    average = Chart(f"average-{weighting}", f"{label}: earned on average", x, y, width=6, accent=owner)
    for d, row in enumerate(result.mean_weights[weighting]):
        reveal = (len(counts) * _from(_AVERAGED)[:, 0]).astype(int)
        average.line(counts, row.cumsum()[counts - 1] / counts, kernel_style(d)[0], NAMES[d], reveal=reveal)
        average.hline(result.moves.alpha[d], counts, "α before")
    return [why, average]


def _lines(result: ByHandOutcome) -> list[str]:
    settings, total_weights = result.settings, result.moves.total_weights(result.settings.weighting)
    return [
        f"Each ancestor is given a kernel. With α = {settings.share:g}, “near” moves "
        f"{(result.moves.chosen == 0).sum()} of the {N}.",
        "Each takes a random step from its kernel, and lands on its knob.",
        "Look up the target's density π at the new place, and each kernel's density q for that step.",
        f"A weight is π ÷ ({_DENOMINATORS[settings.weighting]}).",
        f"“near” earned {total_weights[0]:.3g} and “far” {total_weights[1]:.3g}. The next α of “near” is "
        f"{total_weights[0]:.3g} ÷ {total_weights.sum():.3g} = {total_weights[0] / total_weights.sum():.2f}.",
        "Six particles are mostly luck, so the charts below repeat the iteration many times.",
    ]


def draw(result: ByHandOutcome) -> Board:
    handles = [
        Handle(
            "points",
            f"Particle {i + 1}",
            (point, -i),
            [Slider(point, -X_LIMIT, X_LIMIT, 0.1)],
            part=str(i + 1),
            colour=kernel_style(d)[0],
        )
        for i, (point, d) in enumerate(zip(result.moves.points, result.moves.chosen, strict=True))
    ]
    (plain_why, plain), (blackwell_why, blackwell) = (_average(result, name) for name in WEIGHTINGS)
    return Board(
        [
            [_particles(result, handles), _table(result), _weights(result, handles)],
            [plain_why, blackwell_why, plain, blackwell],
        ],
        CAPTIONS,
        narration=_lines(result),
        top_share=0.6,
    )


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "particles",
        "numbers",
        "weights",
        "arrivals-d-kernel",
        "arrivals-rao-blackwell",
        "average-d-kernel",
        "average-rao-blackwell",
    ),
    on_drag=_on_drag,
)
