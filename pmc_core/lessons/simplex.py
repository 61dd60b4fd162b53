"""The KL surface, large, with runs from any start."""

from typing import Any

from pmc_core.experiments import simplex
from pmc_core.experiments.pmc_setup import WEIGHTING_LABELS
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz import pmc_charts
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.palette import SYMBOLS, algorithm_style
from pmc_core.viz.simplex_chart import SimplexChart, alpha_at


def draw(paths: simplex.Paths) -> Board:
    setup, land = paths.setup, paths.landscape
    frames = frames_of(setup.iterations + 1)
    surface = SimplexChart(land, setup.face, width=8, rows=2, clickable=True)
    surface.add_flow()
    if paths.style == "3d":
        surface.raise_to_3d()
    descent = pmc_charts.criterion_chart(land, setup.iterations)
    for index, (alphas, limit) in enumerate(zip(paths.runs, paths.limits, strict=True)):
        style = (
            WEIGHTING_LABELS[paths.weighting],
            algorithm_style(paths.weighting)[0],
            SYMBOLS[index % len(SYMBOLS)],
        )
        surface.add_path(alphas, limit, frames, *style)
        pmc_charts.add_criterion_path(descent, land, alphas, limit, frames, style)
    shares = pmc_charts.alpha_chart(
        "α of the newest path", setup.names, paths.runs[-1], paths.limits[-1], frames
    )
    return Board([surface.chart, descent, shares], pmc_charts.iteration_captions(frames))


def clicked(settings: simplex.SimplexSettings, x: float, y: float) -> dict[str, Any]:
    """The change of settings that starts one more run at a click."""
    setup = settings.setup()
    alpha = alpha_at(setup.landscape(settings.weighting).surface(setup.face), len(setup.alpha), x, y)
    return {} if alpha is None else {"starts": settings.with_start(alpha)}


LESSON = Lesson(
    name="simplex",
    page="simplex",
    question="Does it matter where α starts?",
    intro="Each point of the simplex is one mixture of the kernels, "
    "shaded by its KL divergence. Arrows show where "
    "the exact Rao-Blackwell update F sends it. Click anywhere on the contours to start a run there.",
    settings=simplex.SimplexSettings,
    presets=simplex.PRESETS,
    run=simplex.run,
    draw=draw,
    prediction=Prediction(
        "Start one run near each corner. How many different end points will there be?",
        "One, up to noise. KL is convex in α, so it has no false minimum, and F goes downhill from any "
        "start inside the simplex.",
        simplex.PRESETS["every-corner"].changes,
    ),
    try_this=(
        "Click close to an edge. Why does the nearly absent kernel gain so little at first?",
        "Switch to the D-kernel and click a few starts. Do the paths follow the arrows?",
        "Switch to double Rao-Blackwell with N = 1,000. The surface itself changes: "
        "where is the optimum now?",
    ),
    maths=(formulas.KL, formulas.RECURSION),
    terms=("α", "simplex", "KL", "kernel"),
)
