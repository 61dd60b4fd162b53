"""A proposal on a line, drawn over its target, with handles for the settings `centre` and `scale`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.kit.dials import dial_of
from pmc_core.lessons.kit.settings import Settings
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.handles import Handle, Sway, nodes
from pmc_core.viz.palette import SHADE

S = TypeVar("S", bound=Settings)


def line_chart(title: str, xs: FloatArray, density: FloatArray, **shape: Any) -> Chart:
    chart = Chart(title, Axis("x", xs[[0, -1]]), Axis("density", (0, 1.25 * density.max())), **shape)
    chart.band(xs, 0, density, SHADE, opacity=0.3)
    chart.line(xs, density, SHADE, "target")
    return chart


def add_proposal(
    chart: Chart, xs: FloatArray, settings: S, law_of: Callable[[S], Distribution], colour: str, **style: Any
) -> list[Sway]:
    """Returns the log of the curve for each value of each handle."""
    values, law = settings.values(), law_of(settings)
    centre = values.get("centre", 0.0)
    peak, side = np.exp(law.logpdf(np.array([[centre], [centre + values["scale"]]])))
    chart.y = replace(chart.y, range=(0, max(1.15 * peak, np.max(np.asarray(chart.y.range)))))
    mover = None
    if "centre" in values:
        dial = dial_of(settings, "centre")
        mover = Handle("centre", "The proposal's centre", (centre, peak), [dial], colour=colour, tag="centre")
    at, dial = (centre + values["scale"], side), dial_of(settings, "scale")
    stretcher = Handle("scale", "The proposal's scale", at, [dial], colour=colour, rides=mover, tag="width")
    sways = []
    for handle in filter(None, (mover, stretcher)):
        grid = nodes(handle.dials[0])
        laws = (law_of(settings.changed({handle.setting: value})) for value in grid)
        sways.append(Sway(handle, "y", [grid], np.array([each.logpdf(xs[:, None]) for each in laws]), "log"))
        chart.handles.append(handle)
    look: dict[str, Any] = {"name": "proposal", "width": 3, "sways": sways, **style}
    chart.line(xs, np.exp(law.logpdf(xs[:, None])), colour, **look)
    return sways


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
    chart.line(centres[:, None] + offsets, heights, colour, "proposal", width=3, glides=True, during=(0, 0.5))


def as_weights(sways: Sequence[Sway], log_target: FloatArray) -> list[Sway]:
    """The weight function's answer to the same handles."""
    return [replace(sway, table=log_target - sway.table) for sway in sways]
