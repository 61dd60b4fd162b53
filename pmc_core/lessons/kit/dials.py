"""Handles' dials that keep to a setting's own range."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.settings import Real, Settings
from pmc_core.viz.handles import ACROSS, UP, Dial, Spot, round_step


def dial_of(
    settings: Settings, name: str, direction: Spot = ACROSS, step: float = 0, stride: int = 1
) -> Dial:
    """For a setting that is one number. By default it has the sidebar's step."""
    spec = settings.specs()[name]
    assert isinstance(spec, Real)
    return Dial(getattr(settings, name), spec.low, spec.high, step or spec.step, direction, stride)


def dials_over(box: FloatArray, point: FloatArray) -> list[Dial]:
    """For a point of one or two coordinates, anywhere in a box."""
    dials = []
    for value, (low, high), direction in zip(point, box, (ACROSS, UP), strict=False):
        step = round_step((high - low) / 150)
        dials.append(
            Dial(value, step * np.ceil(low / step), step * np.floor(high / step), step, direction, 4)
        )
    return dials
