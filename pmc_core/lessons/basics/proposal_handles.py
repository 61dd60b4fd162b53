"""A proposal on a line, drawn over its target, with handles for the settings `centre` and `scale`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.kit.charts import slider_for
from pmc_core.lessons.kit.experiment import S
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview, Handle, slider_grid
from pmc_core.viz.marks.lines import LineStyle
from pmc_core.viz.palette import SHADE


def line_chart(name: str, title: str, xs: FloatArray, density: FloatArray, **layout: Any) -> Chart:
    chart = Chart(name, title, Axis("x", xs[[0, -1]]), Axis("density", (0, 1.25 * density.max())), **layout)
    chart.band(xs, 0, density, SHADE, opacity=0.3)
    chart.line(xs, density, SHADE, "target")
    return chart


def add_proposal(
    chart: Chart,
    xs: FloatArray,
    settings: S,
    proposal_of: Callable[[S], Distribution],
    colour: str,
    name: str = "proposal",
    **style: Unpack[LineStyle],
) -> list[DragPreview]:
    """Add the proposal's density with its handles, and return its previews, which hold log densities."""
    values, distribution = settings.values(), proposal_of(settings)
    centre = values.get("centre", 0.0)
    peak, side = np.exp(distribution.logpdf(np.array([[centre], [centre + values["scale"]]])))
    chart.y = replace(chart.y, range=(0, max(1.15 * peak, np.max(np.asarray(chart.y.range)))))
    centre_handle = None
    if "centre" in values:
        slider = slider_for(settings, "centre")
        centre_handle = Handle(
            "centre", "The proposal's centre", (centre, peak), [slider], colour=colour, tag="centre"
        )
    at, slider = (centre + values["scale"], side), slider_for(settings, "scale")
    scale_handle = Handle(
        "scale", "The proposal's scale", at, [slider], colour=colour, parent=centre_handle, tag="width"
    )
    previews = []
    for handle in filter(None, (centre_handle, scale_handle)):
        grid = slider_grid(handle.sliders[0])
        distributions = (proposal_of(settings.changed({handle.setting: value})) for value in grid)
        previews.append(
            DragPreview(
                handle, "y", [grid], np.array([each.logpdf(xs[:, None]) for each in distributions]), "log"
            )
        )
        chart.handles.append(handle)
    look: LineStyle = {"width": 3, "previews": previews, **style}
    chart.line(xs, np.exp(distribution.logpdf(xs[:, None])), colour, name, **look)
    return previews


def add_moving_proposal(
    chart: Chart,
    xs: FloatArray,
    settings: S,
    proposal_of: Callable[[S], Distribution],
    centres: FloatArray,
    colour: str,
) -> None:
    """Add the first proposal with its handles, and a copy that moves to each frame's centre."""
    add_proposal(chart, xs, settings, proposal_of, colour, name="first proposal", width=1.5, dash="dot")
    offsets = np.ptp(xs) * np.sinh(np.linspace(-4, 4, 81)) / np.sinh(4)
    heights = np.exp(proposal_of(settings).logpdf(offsets[:, None] + settings.values()["centre"]))
    chart.line(centres[:, None] + offsets, heights, colour, "proposal", width=3, tween=True, during=(0, 0.5))


def as_weights(previews: Sequence[DragPreview], log_target: FloatArray) -> list[DragPreview]:
    """Convert previews of the proposal's log density to previews of the log weight."""
    return [replace(preview, table=log_target - preview.table) for preview in previews]
