"""Each kernel as an outline around one particle, with handles for its scale and its centre."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.kernels import log_densities
from pmc_core.lessons.kit.charts import StaleDragError, sliders_in_box
from pmc_core.lessons.pmc.setup import PmcSettings, Setup
from pmc_core.problems.kernel_specs import OPTIONS, kernels_text
from pmc_core.viz.chart import Chart
from pmc_core.viz.handles import HORIZONTAL, VERTICAL, DragPreview, Handle, Slider, round_step
from pmc_core.viz.palette import GREY, INK, kernel_style
from pmc_core.viz.proposal_charts import add_outline, covariance_ellipse

# Where on its outline each kernel has its handle, so that they stay apart. Wide ones tend to come later.
_CIRCLE_POINTS = (8, 9, 59, 34, 48, 10, 27, 40, 53, 15)
# The abscissas of a 1-d kernel's curve, in scales from its centre. One of them is exactly 1.
_CURVE = np.sinh(np.arcsinh(1) * np.arange(-36, 37) / 10)
_MAX_TAGS = 4


def _row_height(chart: Chart, setup: Setup) -> float:
    return float(np.max(np.asarray(chart.y.range))) / len(setup.kernels)


def _heights(chart: Chart, setup: Setup, index: int, growth: FloatArray) -> FloatArray:
    """Return a 1-d kernel's curve in its row, for each factor on its scale. The tallest curve fills a row."""
    densities = []
    for spec, kernel in zip(setup.specs, setup.kernels, strict=True):
        shift, matrix = spec.location_and_scale(1, setup.problem.shapes)
        points = (shift[0] + np.sqrt(matrix[0, 0]) * _CURVE)[:, None]
        densities.append(np.exp(log_densities([kernel], points, points)[0]))
    own = densities.pop(index) / growth[:, None]
    tallest = np.maximum(own.max(axis=1, keepdims=True), np.max(densities, initial=0))
    heights: FloatArray = _row_height(chart, setup) * (index + 0.9 * own / tallest)
    return heights


def _add_rows(chart: Chart, setup: Setup) -> None:
    """Add a baseline for each kernel's row, and hide the y axis, which the rows make meaningless."""
    floors = _row_height(chart, setup) * np.arange(len(setup.kernels))
    left, right = (np.column_stack([np.full_like(floors, x), floors]) for x in np.asarray(chart.x.range))
    chart.segments(left, right, GREY, "a row per kernel", width=1)
    chart.y = replace(chart.y, hidden=True)


def _centre_handle(setup: Setup, index: int, at: FloatArray, centre: FloatArray) -> Handle:
    window = setup.problem.window[:2]
    box = window + 0.25 * np.ptp(window, axis=1, keepdims=True) * [-1, 1]
    sliders = sliders_in_box(np.clip(box, *OPTIONS["centre"]), centre)
    label = f"Centre of “{setup.names[index]}”"
    colour = kernel_style(index)[0]
    return Handle("kernels", label, (at[0], at[1]), sliders, part=f"centre {index}", colour=colour)


def _scale_handle(setup: Setup, index: int, at: FloatArray, arm: FloatArray, parent: Handle | None) -> Handle:
    """Return the handle for a kernel's scale. `arm` is the vector from the outline's centre to it."""
    scale, name = setup.specs[index].scale[0], setup.names[index]
    # The scale at which the arm would span the chart.
    filling = scale / np.max(np.abs(arm[: setup.problem.dim]) / np.ptp(setup.problem.window[:2], axis=1))
    step = max(round_step(filling / 200), OPTIONS["scale"][0])
    low, high = min(scale, step), min(max(scale, round_step(10 * filling)), OPTIONS["scale"][1])
    slider = Slider(
        scale, low, high, step, (arm[0] / scale, arm[1] / scale), max(1, round(scale / step / 10))
    )
    return Handle(
        "kernels",
        f"Scale of “{name}”",
        (at[0], at[1]),
        [slider],
        part=f"scale {index}",
        colour=kernel_style(index)[0],
        parent=parent,
        tag=name if len(setup.names) <= _MAX_TAGS and not parent else "",
    )


def add_kernels(chart: Chart, setup: Setup, shares: FloatArray, *, handles: bool = True) -> None:
    """Outline each kernel on a target's chart. `shares` has α for each frame."""
    problem = setup.problem
    is_line = problem.dim == 1
    particle = np.append(problem.approximate_mode, 0)[:2]
    inwards = 1 if particle[0] < problem.window[0].mean() + 0.1 * problem.std[0] else -1
    for index, spec in enumerate(setup.specs):
        shift, matrix = spec.location_and_scale(problem.dim, problem.shapes)
        walks = spec.move == "walk"
        centre = np.append(shift, 0)[:2] + (particle if walks else 0)
        if is_line:
            scale, row = np.sqrt(matrix[0, 0]), _row_height(chart, setup)
            offsets = np.column_stack([scale * _CURVE, _heights(chart, setup, index, np.ones(1))[0]])
            tip, middle = np.array([scale, row * (index + 0.2)]), row * (index + 0.7) * np.array(VERTICAL)
            growing = offsets * HORIZONTAL
        else:
            growing = offsets = covariance_ellipse(matrix)
            tip, middle = inwards * offsets[_CIRCLE_POINTS[index]], np.zeros(2)
        previews = []
        if handles:
            centre_handle = None if walks else _centre_handle(setup, index, centre + middle, shift)
            scale_handle = _scale_handle(
                setup, index, centre + tip, tip * HORIZONTAL if is_line else tip, centre_handle
            )
            chart.handles += [scale_handle, centre_handle] if centre_handle else [scale_handle]
            previews = scale_handle.scale_previews(growing) + (
                centre_handle.move_previews() if centre_handle else []
            )
            if is_line:
                slider = scale_handle.sliders[0]
                grid = np.geomspace(slider.low, slider.high, 30)
                previews[1] = DragPreview(
                    scale_handle, "y", [grid], _heights(chart, setup, index, grid / slider.value)
                )
        anchor = (float(particle[0]), None if is_line else float(particle[1])) if walks else None
        add_outline(chart, centre + offsets, index, shares[:, index], anchor=anchor, previews=previews)
    if is_line:
        _add_rows(chart, setup)
    elif any(spec.move == "walk" for spec in setup.specs):
        chart.scatter(particle[None], INK, "a particle, inside its kernels", size=6)


def with_kernel(settings: PmcSettings, part: str, values: Sequence[float]) -> str:
    """Return the setting `kernels` after a drag of the handle `part`, such as "scale 0"."""
    field, _, index = part.partition(" ")
    specs = list(settings.kernel_specs())
    if int(index) >= len(specs):
        raise StaleDragError
    spec = specs[int(index)]
    if field == "scale":
        scale = (values[0], *(float(f"{each * values[0] / spec.scale[0]:.4g}") for each in spec.scale[1:]))
        specs[int(index)] = replace(spec, scale=scale)
    else:
        whole = np.broadcast_to(spec.centre, settings.problem().dim).tolist()
        specs[int(index)] = replace(spec, centre=(*values, *whole[len(values) :]))
    return kernels_text(specs)
