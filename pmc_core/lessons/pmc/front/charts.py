"""Charts of the D-kernel and Rao-Blackwell weightings side by side."""

from dataclasses import replace

from pmc_core.arrays import IntArray
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.lessons.pmc.start_handle import StartHandle
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.chart import Chart
from pmc_core.viz.palette import algorithm_style, kernel_style
from pmc_core.viz.simplex_chart import SimplexChart

from .experiment import EXPERIMENT, FrontOutcome, WeightingRuns


def _lines(result: FrontOutcome, frames: IntArray) -> list[str]:
    plain, blackwell = (method.run.alphas for method in result.methods)
    lines = [f"Both start from the same {pmc_charts.opening_line(result.setup, result.methods[0].recorder)}"]
    for t in frames[1:]:
        kernel = pmc_charts.most_changed(blackwell, t)
        first, second = (pmc_charts.share_change_text(alphas, t, kernel) for alphas in (plain, blackwell))
        lines.append(
            "A kernel's next share is the weight that it earns. For the D-kernel, "
            f"“{result.setup.names[kernel]}” {first}. For Rao-Blackwell, it {second}."
        )
    return lines


def _add_other_seeds(
    method: WeightingRuns, frames: IntArray, shares: Chart, ess: Chart, simplex: SimplexChart
) -> None:
    (colour, symbol), size = algorithm_style(method.weighting), method.alphas.shape[-1]
    pmc_charts.add_seed_band(ess, method.ess, colour, frames)
    for index in range(size):
        pmc_charts.add_seed_band(shares, method.alphas[..., index], kernel_style(index)[0], frames)
    ends = simplex.to_xy(method.alphas[:, frames].reshape(-1, size)).reshape(-1, len(frames), 2)
    simplex.chart.scatter(ends.swapaxes(0, 1), colour, symbol=symbol, size=5, opacity=0.45, tween=True)


def draw(result: FrontOutcome) -> Board:
    setup = result.setup
    frames = frames_of(setup.iterations + 1)
    simplex = SimplexChart(result.objective, setup.face)
    start = StartHandle(simplex, setup)
    series = [pmc_charts.pmc_series(method.weighting, method.run) for method in result.methods]
    ess = weight_charts.ess_chart(series, frames)
    clouds, shares = [], []
    for method in result.methods:
        weighting, alphas = method.weighting, method.run.alphas
        label, (colour, symbol) = WEIGHTING_LABELS[weighting], algorithm_style(weighting)
        simplex.add_path(
            alphas, method.limit, frames, label, colour, symbol, start.simplex_previews(weighting)
        )
        clouds.append(
            pmc_charts.particle_chart(f"particles-{weighting}", setup, method.recorder, alphas, width=6)
        )
        # Where the modes lie is no part of this lesson, and the axes would take a third of the room.
        clouds[-1].x, clouds[-1].y = (replace(axis, hidden=True) for axis in (clouds[-1].x, clouds[-1].y))
        previews = start.by_iteration(weighting)
        shares.append(
            pmc_charts.alpha_chart(
                f"alpha-{weighting}",
                f"{label}: α",
                setup.names,
                alphas,
                method.limit,
                frames,
                previews,
                accent=colour,
            )
        )
        if len(method.alphas) > 1:
            _add_other_seeds(method, frames, shares[-1], ess, simplex)
    weights = [weight_charts.histogram_chart(series, frames), weight_charts.proportions_chart(series, frames)]
    return Board(
        [[*clouds, shares[0], simplex.chart, shares[1]], [*weights, ess]],
        iteration_captions(frames),
        narration=_lines(result, frames),
        opening="playing",
        top_share=0.55,
    )


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "particles-d-kernel",
        "particles-rao-blackwell",
        "alpha-d-kernel",
        "simplex",
        "alpha-rao-blackwell",
        "weights",
        "proportions",
        "ess",
    ),
    on_drag=pmc_charts.on_drag,
)
