"""Charts of a PMC run."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.pmc.kernel_handles import add_kernels, with_kernel
from pmc_core.lessons.pmc.particle_charts import add_particles
from pmc_core.lessons.pmc.recorders import ParticleRecorder
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS, PmcSettings, Setup
from pmc_core.lessons.pmc.start_handle import with_start
from pmc_core.problems.objective import Objective
from pmc_core.samplers.pmc.sampler import PmcRun
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview
from pmc_core.viz.palette import INK, algorithm_style, kernel_style
from pmc_core.viz.target_charts import add_kernel_legend, target_chart
from pmc_core.viz.weight_charts import Series

WEIGHT_FORMULAS = {
    "d-kernel": "weight = π(x′) / [[q_{K}(x, x′)]] its own kernel",
    "rao-blackwell": "weight = π(x′) / [[Σ α_{d} q_{d}(x, x′)]] all kernels",
    "double-rao-blackwell": "weight = π(x′) / [[Σ α_{d} Σ ω̄_{j} q_{d}(x_{j}, x′)]] all parents too",
}
EXACT = "exact, N → ∞"


def pmc_series(weighting: str, run: PmcRun) -> Series:
    return Series(WEIGHTING_LABELS[weighting], *algorithm_style(weighting), run.history)


def on_drag(settings: PmcSettings, setting: str, part: str, values: Sequence[float]) -> dict[str, str]:
    """Return the change of settings for a drag of the starting α or of a kernel."""
    return {setting: (with_start if setting == "alpha" else with_kernel)(settings, part, values)}


def particle_chart(
    name: str, setup: Setup, recorder: ParticleRecorder, alphas: FloatArray, **layout: Any
) -> Chart:
    weighting = recorder.weighting
    chart = target_chart(
        name,
        WEIGHTING_LABELS[weighting],
        setup.problem,
        zoom=1.5 if setup.problem.dim == 1 else 1.35,
        note=WEIGHT_FORMULAS[weighting],
        accent=algorithm_style(weighting)[0],
        alt_text="Particles on the target, sized by weight, and each kernel's outline, "
        "as bold as its share α.",
        **layout,
    )
    add_particles(chart, recorder.subsets, setup.names)
    add_kernels(chart, setup, alphas[recorder.frames])
    return chart


def kernels_chart(setup: Setup, shares: FloatArray, *, handles: bool = True, **layout: Any) -> Chart:
    """Return a chart of the kernels' outlines on the target. `shares` has α for each frame."""
    zoom = 1.5 if setup.problem.dim == 1 else 1.35
    chart = target_chart(
        "kernels", "The kernels", setup.problem, zoom=zoom, note="as bold as their shares", **layout
    )
    add_kernels(chart, setup, shares, handles=handles)
    add_kernel_legend(chart, setup.names)
    return chart


def opening_line(setup: Setup, recorder: ParticleRecorder) -> str:
    shown, favourite = len(recorder.subsets[0].points), int(np.argmax(setup.alpha))
    some = f", of which {shown} are drawn here" if shown < setup.n else ""
    moves = f"“{setup.names[favourite]}” will make {setup.alpha[favourite]:.0%} of the first moves."
    return f"{setup.n:,} particles{some}; area shows weight. The outlines are the kernels. {moves}"


def most_changed(alphas: FloatArray, iteration: int) -> int:
    return int(np.argmax(np.abs(alphas[iteration] - alphas[iteration - 1])))


def share_change_text(alphas: FloatArray, iteration: int, kernel: int) -> str:
    return f"had {alphas[iteration - 1, kernel]:.0%} and earned {alphas[iteration, kernel]:.0%}"


def alpha_chart(
    name: str,
    title: str,
    names: Sequence[str],
    alphas: FloatArray,
    limit: FloatArray | None,
    frames: IntArray,
    previews: Mapping[int, Sequence[DragPreview]] | None = None,
    **layout: Any,
) -> Chart:
    """Return a chart of α by iteration. The exact `limit` is dashed, and has the `previews`."""
    chart = Chart(name, title, Axis("iteration"), Axis("", (-0.05, 1.05)), **layout)
    steps = np.arange(len(alphas))
    for index, kernel in enumerate(names):
        colour, symbol = kernel_style(index)
        if limit is not None:
            own = (previews or {}).get(index, ())
            chart.line(
                steps, limit[:, index], colour, dash="dash", width=1.5, reveal=frames + 1, previews=own
            )
        chart.line(steps, alphas[:, index], colour, kernel, symbol=symbol, reveal=frames + 1, width=2.5)
    if limit is not None:
        chart.legend_entry(EXACT, INK, dash="dash")
    return chart


def add_seed_band(chart: Chart, values: FloatArray, colour: str, frames: IntArray) -> None:
    """Add a band over the middle 90% of `values`, which have shape (seeds, T + 1)."""
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    chart.band(np.arange(values.shape[1]), low, high, colour, reveal=frames + 1)


def criterion_chart(objective: Objective, iterations: int, **layout: Any) -> Chart:
    chart = Chart(
        "criterion", f"The {objective.label} by iteration", Axis("iteration"), Axis(objective.label), **layout
    )
    chart.hline(objective.value(objective.criterion.optimum), [0, iterations], "best possible", dash="dot")
    return chart


def add_criterion_path(
    chart: Chart,
    objective: Objective,
    alphas: FloatArray,
    limit: FloatArray,
    frames: IntArray,
    style: tuple[str, str, str],
) -> None:
    """Add the criterion along a run and along its limit. `style` is a name, a colour and a marker."""
    name, colour, symbol = style
    chart.line(frames, objective.criterion(limit[frames]), INK, EXACT, dash="dash", width=1.2)
    reveal = np.arange(len(frames)) + 1
    chart.line(frames, objective.criterion(alphas[frames]), colour, name, symbol=symbol, reveal=reveal)
