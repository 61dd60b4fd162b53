"""A proposal on a line, drawn over its target, with handles for the settings `centre` and `scale`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.sliders import slider_for
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import DragPreview, Handle, slider_grid
from pmc_core.viz.palette import SHADE

S = TypeVar("S", bound=Settings)


def line_chart(title: str, xs: FloatArray, density: FloatArray, **layout: Any) -> Chart:
    chart = Chart(title, Axis("x", xs[[0, -1]]), Axis("density", (0, 1.25 * density.max())), **layout)
    chart.band(xs, 0, density, SHADE, opacity=0.3)
    chart.line(xs, density, SHADE, "target")
    return chart


def add_proposal(
    chart: Chart, xs: FloatArray, settings: S, law_of: Callable[[S], Distribution], colour: str, **style: Any
) -> list[DragPreview]:
    """Returns the log of the curve for each value of each handle."""
    values, law = settings.values(), law_of(settings)
    centre = values.get("centre", 0.0)
    peak, side = np.exp(law.logpdf(np.array([[centre], [centre + values["scale"]]])))
    chart.y = replace(chart.y, range=(0, max(1.15 * peak, np.max(np.asarray(chart.y.range)))))
    mover = None
    if "centre" in values:
        slider = slider_for(settings, "centre")
        mover = Handle(
            "centre", "The proposal's centre", (centre, peak), [slider], colour=colour, tag="centre"
        )
    at, slider = (centre + values["scale"], side), slider_for(settings, "scale")
    stretcher = Handle(
        "scale", "The proposal's scale", at, [slider], colour=colour, parent=mover, tag="width"
    )
    previews = []
    for handle in filter(None, (mover, stretcher)):
        grid = slider_grid(handle.sliders[0])
        laws = (law_of(settings.changed({handle.setting: value})) for value in grid)
        previews.append(
            DragPreview(handle, "y", [grid], np.array([each.logpdf(xs[:, None]) for each in laws]), "log")
        )
        chart.handles.append(handle)
    look: dict[str, Any] = {"name": "proposal", "width": 3, "previews": previews, **style}
    chart.line(xs, np.exp(law.logpdf(xs[:, None])), colour, **look)
    return previews


def add_moving_proposal(
    chart: Chart,
    xs: FloatArray,
    settings: S,
    law_of: Callable[[S], Distribution],
    centres: FloatArray,
    colour: str,
) -> None:
    """The first one has the handles. Its shape then slides to each frame's centre."""
    add_proposal(chart, xs, settings, law_of, colour, name="first proposal", width=1.5, dash="dot")
    offsets = np.ptp(xs) * np.sinh(np.linspace(-4, 4, 81)) / np.sinh(4)
    heights = np.exp(law_of(settings).logpdf(offsets[:, None] + settings.values()["centre"]))
    chart.line(centres[:, None] + offsets, heights, colour, "proposal", width=3, tween=True, during=(0, 0.5))


def as_weights(previews: Sequence[DragPreview], log_target: FloatArray) -> list[DragPreview]:
    """The weight function's answer to the same handles."""
    return [replace(preview, table=log_target - preview.table) for preview in previews]
