"""Charts of a PMC run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS, Setup
from pmc_core.pmc.run import PmcRun
from pmc_core.problems.landscape import Landscape
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style, kernel_style
from pmc_core.viz.target_charts import add_cloud, add_kernel_keys, target_chart
from pmc_core.viz.weight_charts import Series

WEIGHT_FORMULAS = {
    "d-kernel": "ω = π(x′) / q_{K}(x, x′)",
    "rao-blackwell": "ω = π(x′) / Σ α_{d} q_{d}(x, x′)",
    "double-rao-blackwell": "ω = π(x′) / Σ α_{d} Σ ω̄_{j} q_{d}(x_{j}, x′)",
}
EXACT = "exact, N → ∞"


def pmc_series(weighting: str, run: PmcRun) -> Series:
    return Series(WEIGHTING_LABELS[weighting], *algorithm_style(weighting), run.history)


def particle_chart(setup: Setup, weighting: str, run: PmcRun, frames: IntArray, **shape: Any) -> Chart:
    chart = target_chart(WEIGHTING_LABELS[weighting], setup.problem, note=WEIGHT_FORMULAS[weighting], **shape)
    series = pmc_series(weighting, run)
    add_cloud(
        chart,
        series.by_frame("cloud", frames),
        series.by_frame("cloud_weights", frames),
        run.cloud_kernels[frames],
    )
    add_kernel_keys(chart, setup.names)
    return chart


def alpha_chart(
    title: str,
    names: Sequence[str],
    alphas: FloatArray,
    limit: FloatArray | None,
    frames: IntArray,
    **shape: Any,
) -> Chart:
    """Each kernel's share by iteration, with its exact recursion dashed."""
    chart = Chart(title, Axis("iteration"), Axis("α", (-0.03, 1.03)), **shape)
    steps = np.arange(len(alphas))
    for index, name in enumerate(names):
        colour, symbol = kernel_style(index)
        if limit is not None:
            chart.line(steps, limit[:, index], colour, dash="dash", width=1.5)
        chart.line(steps, alphas[:, index], colour, name, symbol=symbol, reveal=frames + 1)
    if limit is not None:
        chart.key(EXACT, INK, dash="dash")
    return chart


def add_seed_band(chart: Chart, values: FloatArray, colour: str, frames: IntArray) -> None:
    """The middle 90% of `values`, of shape (seeds, T + 1)."""
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    chart.band(np.arange(values.shape[1]), low, high, colour, reveal=frames + 1)


def criterion_chart(land: Landscape, iterations: int, **shape: Any) -> Chart:
    chart = Chart(f"The {land.label} by iteration", Axis("iteration"), Axis(land.label), **shape)
    chart.level(land.value(land.criterion.optimum), [0, iterations], "best possible", dash="dot")
    return chart


def add_criterion_path(
    chart: Chart,
    land: Landscape,
    alphas: FloatArray,
    limit: FloatArray,
    frames: IntArray,
    style: tuple[str, str, str],
) -> None:
    """`style` is a name, a colour and a marker."""
    name, colour, symbol = style
    chart.line(frames, land.criterion(limit[frames]), INK, EXACT, dash="dash", width=1.2)
    chart.line(
        frames, land.criterion(alphas[frames]), colour, name, symbol=symbol, reveal=np.arange(len(frames)) + 1
    )
