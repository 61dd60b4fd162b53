"""Charts of the proposal's adaptation in one step of the particle filter."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, evenly, softmax
from pmc_core.filtering.experts import ExpertKernel, log_gates
from pmc_core.filtering.model import FilterStep
from pmc_core.lessons.kit.charts import Charts, slider_for
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import cell_centres
from pmc_core.viz.handles import HORIZONTAL, VERTICAL, DragPreview, Handle
from pmc_core.viz.palette import GREY, INK, SYMBOLS, algorithm_style, kernel_style
from pmc_core.viz.proposal_charts import add_outline, covariance_ellipse
from pmc_core.viz.target_charts import plane_chart
from pmc_core.viz.weight_charts import Series, histogram_chart, proportions_chart

from .experiment import EXPERIMENT, STEP_RERUNS, STEP_SIZES, FilterStepOutcome, StepSettings


def _cloud_charts(run: FilterStepOutcome) -> list[Chart]:
    """Return the draws before and after adapting, with the heaviest tenth and their ancestors."""
    xy = np.vstack([run.clouds[0].states, run.clouds[0].previous])
    box, charts = np.quantile(xy, [0.002, 0.998], axis=0).T, []
    for draws, title, name in zip(run.clouds, ("Before", "After"), ("bootstrap", "experts"), strict=True):
        weights, colour = softmax(draws.log_weights), algorithm_style(name)[0]
        heavy = np.argsort(-weights)[: len(weights) // 10]
        note = f"the heaviest tenth of {len(weights):,} has {weights[heavy].sum():.0%} of the weight"
        chart = plane_chart(
            f"particles-{name}",
            f"{title} adapting",
            ("z1", "z2"),
            box,
            width=6,
            rows=2,
            note=note,
            accent=colour,
        )
        chart.scatter(draws.states, GREY, "draws", size=4, opacity=0.6)
        chart.scatter(
            draws.previous[heavy], INK, "their ancestors", symbol="triangle-up", size=6, opacity=0.7
        )
        chart.scatter(draws.states[heavy], colour, "heaviest tenth", symbol="square", size=7)
        charts.append(chart)
    return charts


def _step_size_chart(klds: FloatArray, floor: float) -> Chart:
    """Return a chart of `klds`, which are by step size, rerun and iteration."""
    iterations = np.arange(1, klds.shape[2] + 1)
    note = f"the median and the range of {STEP_RERUNS} reruns"
    chart = Chart(
        "step-sizes",
        "KLD with constant steps",
        Axis("iteration"),
        Axis("KLD", log=True),
        width=12,
        rows=2,
        note=note,
    )
    for k, (size, rows) in enumerate(zip(STEP_SIZES, klds, strict=True)):
        shade = kernel_style(k + 4)[0]
        chart.band(iterations, rows.min(axis=0), rows.max(axis=0), shade, opacity=0.12)
        chart.line(iterations, np.median(rows, axis=0), shade, f"step {size:g}", symbol=SYMBOLS[k])
    chart.hline(floor, iterations, "optimal kernel")
    return chart


_GATE_NODES = 9


def _on_drag(settings: StepSettings, setting: str, part: str, values: Sequence[float]) -> dict[str, float]:
    return {"x1": values[0], "x2": values[1]}


def _on_click(settings: StepSettings, x: float, y: float) -> dict[str, float]:
    return {"x1": float(np.clip(round(x, 1), -12, 12)), "x2": float(np.clip(round(y, 1), -12, 12))}


_NAMES = {"bootstrap": "Prior kernel", "optimal": "Optimal kernel", "experts": "Adapted kernel"}


def _prior_and_optimal(step: FilterStep, ancestor: FloatArray, states: FloatArray) -> FloatArray:
    log_prior = step.log_prior(np.broadcast_to(ancestor, states.shape), states)
    return np.array([log_prior, log_prior + step.log_likelihood(states)])


def _kernels(run: FilterStepOutcome) -> list[Chart]:
    step, side, search = run.estimator.step, 56, cell_centres(np.array([[-18.0, 18]] * 2), 180)
    logs = _prior_and_optimal(step, run.ancestor, search)
    bulk = search[(logs > logs.max(axis=1, keepdims=True) - 3.5).any(axis=0)]
    box = (bulk.min(axis=0) + bulk.max(axis=0))[:, None] / 2 + (
        np.ptp(bulk, axis=0).max() / 2 + 0.3
    ) * np.array([-1, 1])
    states = cell_centres(box, side)
    prior, optimal = _prior_and_optimal(step, run.ancestor, states)
    adapted = np.array(
        [p.logpdf(np.broadcast_to(run.ancestor, states.shape), states, prior) for p in run.proposals]
    )
    charts = []
    for (name, label), rows in zip(_NAMES.items(), (prior[None], optimal[None], adapted), strict=True):
        colour, x, y = algorithm_style(name)[0], Axis("z1", box[0]), Axis("", box[1])
        charts.append(Chart(f"kernel-{name}", label, x, y, width=3, equal_aspect=True, accent=colour))
        charts[-1].image(box, softmax(rows.T).T.reshape(-1, side, side), colour)
        charts[-1].scatter(run.ancestor[None], INK, "ancestor", symbol="star", size=10)
    return charts


def _add_experts(
    chart: Chart, run: FilterStepOutcome, kernels: list[ExpertKernel], handle: Handle, box: FloatArray
) -> None:
    """Add each expert's outline for the chosen ancestor, as bold as its gate. Both follow the handle."""
    corners, grid = list(box), [evenly(side, _GATE_NODES) for side in box]

    def at(nodes: list[FloatArray]) -> FloatArray:
        return kernels[0].features(np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1).reshape(-1, 2))

    here = kernels[0].features(run.ancestor[None])
    for index in range(len(kernels[0].gates)):
        # A centre is linear in the ancestor, so a table of the box's corners interpolates it exactly.
        centres, moved = (
            np.array([kernel.origin + (kernel.slopes[index] @ features).T for kernel in kernels])
            for features in (here, at(corners))
        )
        gates, table = (
            np.array([log_gates(kernel.gates, features)[index] for kernel in kernels])
            for features in (here, at(grid))
        )
        previews = handle.shift_previews(corners, moved.swapaxes(0, 1).reshape(2, 2, -1, 1, 2))
        previews.append(
            DragPreview(handle, "strength", grid, table.T.reshape(_GATE_NODES, _GATE_NODES, -1, 1), "log")
        )
        ellipses = np.array([covariance_ellipse(kernel.covs[index])[::3] for kernel in kernels])
        add_outline(chart, centres + ellipses, index, np.exp(gates[:, 0]), previews=previews, width=3)


def _ancestors(run: FilterStepOutcome, kernels: list[ExpertKernel]) -> Chart:
    points, side = run.estimator.step.ancestors, 44
    box = points.mean(axis=0)[:, None] + 3.3 * points.std(axis=0).max() * np.array([-1, 1])
    note = "each expert's region, and its outline for the chosen ancestor"
    layout: dict[str, Any] = {"width": 6, "rows": 2, "clickable": True, "expand_axes": False, "note": note}
    chart = plane_chart("ancestors", "Ancestors and experts", ("x1", "x2"), box, **layout)
    features = kernels[0].features(cell_centres(box, side))
    owners = [log_gates(kernel.gates, features).argmax(axis=0).reshape(side, side) for kernel in kernels]
    chart.regions(box, np.array(owners))
    chart.scatter(points[:300], GREY, size=3, opacity=0.7)
    sliders = [
        replace(
            slider,
            low=max(slider.low, np.ceil(10 * low) / 10),
            high=min(slider.high, np.floor(10 * high) / 10),
        )
        for name, direction, (low, high) in zip(("x1", "x2"), (HORIZONTAL, VERTICAL), box, strict=True)
        for slider in [slider_for(run.settings, name, direction, step=0.05, stride=2)]
    ]
    handle = Handle("x1", "The ancestor", (run.ancestor[0], run.ancestor[1]), sliders, tag="ancestor")
    chart.handles.append(handle)
    _add_experts(chart, run, kernels, handle, box)
    return chart


def _parameters(run: FilterStepOutcome, kernels: list[ExpertKernel]) -> list[Chart]:
    gates = np.array([kernel.gates for kernel in kernels])
    slopes = np.array([kernel.slopes.reshape(len(kernel.gates), -1) for kernel in kernels])
    scales = np.sqrt([np.linalg.eigvalsh(kernel.covs) for kernel in kernels])
    charts, reveal = [], np.arange(len(kernels)) + 1
    for name, title, values in (
        ("parameters-gates", "Gates' coefficients", gates),
        ("parameters-slopes", "Experts' slopes and intercepts", slopes),
        ("parameters-scales", "Experts' scales", scales),
    ):
        charts.append(Chart(name, title, Axis("iteration"), Axis("")))
        for expert, lines in enumerate(values.transpose(1, 2, 0)):
            for line in lines:
                charts[-1].line(run.iterations, line, kernel_style(expert)[0], reveal=reveal, width=1.1)
    return charts


def draw(run: FilterStepOutcome) -> Board:
    frames = np.arange(len(run.iterations))
    kernels = [p.kernel for p in run.proposals if p.kernel is not None]
    histories = zip(_NAMES.items(), ([run.prior], [run.optimal], run.history), strict=True)
    series = [Series(label, *algorithm_style(name), history) for (name, label), history in histories]
    kld = Chart(
        "kld", "KLD", Axis("iteration"), Axis("", (0, 1.08 * max(run.prior_kld, run.klds.max()))), width=3
    )
    steps = np.append(0, run.iterations)
    kld.hline(run.prior_kld, steps, series[0].name, series[0].colour, "dot")
    kld.hline(run.estimator.optimal_kld, steps, series[1].name, series[1].colour)
    kld.line(steps, [run.prior_kld, *run.klds], series[2].colour, series[2].name, reveal=frames + 2)
    prior, optimal, adapted = _kernels(run)
    weights = [histogram_chart(series, frames, width=6), proportions_chart(series, frames, width=6)]
    first = [_ancestors(run, kernels), prior, optimal, adapted, kld]
    screens = [first, _cloud_charts(run), [*weights, *_parameters(run, kernels)]]
    if run.by_step_size is not None:
        screens.insert(1, [_step_size_chart(run.by_step_size, run.estimator.optimal_kld)])
    lines = [f"The KLD is {kld:.2f}, against {run.prior_kld:.2f} with the prior kernel." for kld in run.klds]
    return Board(screens, [f"Iteration {number:,}" for number in run.iterations], narration=lines)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "ancestors",
        "kernel-bootstrap",
        "kernel-optimal",
        "kernel-experts",
        "kld",
        "step-sizes",
        "particles-bootstrap",
        "particles-experts",
        "weights",
        "proportions",
        "parameters-gates",
        "parameters-slopes",
        "parameters-scales",
    ),
    on_click=_on_click,
    on_drag=_on_drag,
)
