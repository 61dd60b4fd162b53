"""Handles' dials that keep to a setting's own range."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.settings import Real, Settings
from pmc_core.viz.handles import HORIZONTAL, VERTICAL, Point, Slider, round_step


def slider_for(
    settings: Settings, name: str, direction: Point = HORIZONTAL, step: float = 0, stride: int = 1
) -> Slider:
    """For a setting that is one number. By default it has the sidebar's step."""
    spec = settings.specs()[name]
    assert isinstance(spec, Real)
    return Slider(getattr(settings, name), spec.low, spec.high, step or spec.step, direction, stride)


def sliders_in_box(box: FloatArray, point: FloatArray) -> list[Slider]:
    """For a point of one or two coordinates, anywhere in a box."""
    sliders = []
    for value, (low, high), direction in zip(point, box, (HORIZONTAL, VERTICAL), strict=False):
        step = round_step((high - low) / 150)
        sliders.append(
            Slider(value, step * np.ceil(low / step), step * np.floor(high / step), step, direction, 4)
        )
    return sliders
