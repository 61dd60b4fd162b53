"""Charts of the upper bound that touches KL, and of the step to the bound's minimum."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, softmax
from pmc_core.densities.kernels import log_densities
from pmc_core.lessons.kit.charts import Charts, slider_for
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview, Handle, slider_grid
from pmc_core.viz.palette import BLUE, GREY, INK, algorithm_style, kernel_style

from .experiment import EXPERIMENT, NAMES, EmOutcome, as_alpha, bound, em_step

# Denser towards the ends, where the bound is steep.
_SHARES = 1 / (1 + np.exp(np.linspace(6, -6, 101)))
_STAGES = ("the bound", "down the bound", "drop to KL")


def _corners(result: EmOutcome) -> FloatArray:
    """Return the path as (share, height): the start, then each step's end on its bound and on KL."""
    shares, criterion = result.shares, result.criterion
    on_kl = np.column_stack([shares, criterion(as_alpha(shares))])
    on_bound = np.column_stack([shares[1:], bound(criterion, shares[:-1], shares[1:]).diagonal()])
    return np.vstack([on_kl[:1], np.stack([on_bound, on_kl[1:]], axis=1).reshape(-1, 2)])


def _curve(result: EmOutcome, steps: IntArray, passed: IntArray) -> Chart:
    """Return the chart of KL and its bound. `steps` and `passed` give each frame's step and corner."""
    criterion = result.criterion
    corners = _corners(result)
    slider = slider_for(result.settings, "share", stride=2)
    low, high = criterion(criterion.optimum[None])[0], criterion(as_alpha(result.shares)).max()
    span = max(high - low, 0.05)
    x, y = Axis("share α of “wide”", (0, 1)), Axis("KL", (low - 0.15 * span, low + 1.45 * span))
    chart = Chart("bound", "KL and its bound", x, y, width=7, rows=2)
    chart.line(_SHARES, criterion(as_alpha(_SHARES)), INK, "KL", width=3)
    chart.points(criterion.optimum[1:], [low], INK, "lowest", symbol="star", size=14)
    start = Handle("share", "Starting share", (slider.value, low - 0.07 * span), [slider], tag="start")
    grid = slider_grid(slider)
    chart.handles.append(start)
    bounds = bound(criterion, result.shares, _SHARES)[steps]
    preview = DragPreview(start, "y", [grid], bound(criterion, grid, _SHARES))
    colour = algorithm_style("bound")[0]
    chart.line(_SHARES, bounds, colour, "bound", width=2.5, dash="dash", tween=True, previews=[preview])
    touching = np.stack(
        [np.tile(grid[:, None], 2), np.column_stack([0 * grid, criterion(as_alpha(grid))])], axis=-1
    )
    previews = start.shift_previews([grid], touching)
    chart.line([slider.value] * 2, [0, corners[0, 1]], GREY, dash="dot", previews=previews)
    chart.path(corners, BLUE, reveal=passed + 1, width=2)
    chart.scatter(corners[passed, None], BLUE, "α now", size=14, tween=True)
    return chart


def _responsibilities(result: EmOutcome, steps: IntArray) -> Chart:
    """Return a chart of the E step: each kernel's responsibility for a move, by the move's length."""
    lengths = np.linspace(0, 5 * result.setup.problem.std[0], 61)[:, None]
    logs = log_densities(result.setup.kernels, lengths, lengths)
    alphas = as_alpha(result.shares)[steps]
    chances = np.array([softmax(logs + np.log(alpha)[:, None])[1] for alpha in alphas])
    chart = Chart("responsibilities", "Who made a move?", Axis("its length"), Axis("chance", (0, 1)), width=5)
    chart.band(lengths[:, 0], 0, chances, kernel_style(1)[0], NAMES[1], opacity=0.6, tween=True)
    chart.band(lengths[:, 0], 1, chances, kernel_style(0)[0], NAMES[0], opacity=0.6, tween=True)
    return chart


def _line(result: EmOutcome, step: int, stage: int) -> str:
    here, there, below = _corners(result)[2 * step : 2 * step + 3]
    if stage == 0:
        return f"The bound touches KL at the share {here[0]:.2f}, where both are {here[1]:.3f}."
    if stage == 2:
        return f"KL is never above the bound, so here it is at most {there[1]:.3f}. It is {below[1]:.3f}."
    bottom = float(em_step(result.criterion, here[:1], 1)[0])
    ending = (
        ""
        if result.settings.stretch == 1
        else f" The stretched step, kept within 1% and 99%, ends at {there[0]:.2f}."
    )
    return f"The bound is lowest at {bottom:.2f}: that is the credit that “wide” gets on average.{ending}"


def draw(result: EmOutcome) -> Board:
    count = len(result.shares) - 1
    steps, stages = np.divmod(np.arange(len(_STAGES) * count), len(_STAGES))
    iterations, reveal = np.arange(count + 1), steps + 1 + (stages > 0)
    path = Chart("alpha", "Share of “wide”", Axis("iteration"), Axis("", (0, 1)), width=5)
    exact, real = ("stretched", "unstretched") if result.settings.stretch > 1 else ("N → ∞", "a run")
    path.line(iterations, result.shares, BLUE, exact, reveal=reveal, symbol="circle")
    sampled = f"{real}, N = {result.settings.n:,}"
    path.line(iterations, result.sampled, GREY, sampled, reveal=reveal, symbol="circle", dash="dot")
    path.hline(result.criterion.optimum[1], iterations, "best")
    return Board(
        [[_curve(result, steps, 2 * steps + stages), _responsibilities(result, steps), path]],
        [f"Iteration {step + 1}: {_STAGES[stage]}" for step, stage in zip(steps, stages, strict=True)],
        narration=[_line(result, step, stage) for step, stage in zip(steps, stages, strict=True)],
    )


CHARTS = Charts(EXPERIMENT, draw, names=("bound", "responsibilities", "alpha"))
