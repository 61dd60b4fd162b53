"""Charts of the KL surface, with a run from each start."""

from typing import Any

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS, alpha_text
from pmc_core.lessons.pmc.start_handle import StartHandle
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.palette import SYMBOLS, algorithm_style
from pmc_core.viz.simplex_chart import SimplexChart, alpha_at

from .experiment import EXPERIMENT, SimplexOutcome, SimplexSettings


def draw(paths: SimplexOutcome) -> Board:
    setup, objective = paths.setup, paths.objective
    frames = frames_of(setup.iterations + 1)
    surface = SimplexChart(objective, setup.face, width=7, rows=2, clickable=True)
    start = StartHandle(surface, setup)
    surface.add_flow()
    if paths.style == "3d":
        surface.add_3d_surface()
    descent = pmc_charts.criterion_chart(objective, setup.iterations, width=5)
    label, colour = WEIGHTING_LABELS[paths.weighting], algorithm_style(paths.weighting)[0]
    for index, (alphas, limit) in enumerate(zip(paths.runs, paths.limits, strict=True)):
        style = (label, colour, SYMBOLS[index % len(SYMBOLS)])
        surface.add_path(
            alphas, limit, frames, *style, () if index else start.simplex_previews(paths.weighting)
        )
        pmc_charts.add_criterion_path(descent, objective, alphas, limit, frames, style)
    previews = start.by_iteration(paths.weighting) if len(paths.runs) == 1 else None
    shares = pmc_charts.alpha_chart(
        "alpha",
        "α of the newest path",
        setup.names,
        paths.runs[-1],
        paths.limits[-1],
        frames,
        previews,
        width=12,
    )
    kernels = pmc_charts.kernels_chart(setup, paths.runs[-1, frames], width=5)
    lines = [
        f"The newest path is at α = {alpha_text(alpha)}, where the {objective.label} is {value:.3f}."
        for alpha, value in zip(
            paths.runs[-1, frames], objective.criterion(paths.runs[-1, frames]), strict=True
        )
    ]
    screens = [[surface.chart, kernels, descent], [shares]]
    return Board(screens, iteration_captions(frames), narration=lines)


def _on_click(settings: SimplexSettings, x: float, y: float) -> dict[str, Any]:
    """Return the change of settings that starts one more run at a click."""
    setup = settings.setup()
    alpha = alpha_at(setup.objective(settings.weighting).surface(setup.face), len(setup.alpha), x, y)
    return {} if alpha is None else {"starts": settings.with_start(alpha)}


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=("simplex", "kernels", "criterion", "alpha"),
    on_click=_on_click,
    on_drag=pmc_charts.on_drag,
)
