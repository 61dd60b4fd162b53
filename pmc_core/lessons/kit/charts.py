"""The interface of a lesson's charts.py, and the sliders that tie a handle to a setting."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import Experiment, O, S
from pmc_core.lessons.kit.settings import Real, Settings
from pmc_core.text import numbers_text
from pmc_core.viz.board import Board
from pmc_core.viz.handles import HORIZONTAL, VERTICAL, Point, Slider, round_step


class StaleDragError(Exception):
    """A handle was released after a change of settings had removed what it controls, such as its kernel."""


def set_dragged_value(settings: Settings, setting: str, part: str, values: Sequence[float]) -> dict[str, Any]:
    """Return the change that a drag makes by default: the handle's setting takes the handle's values."""
    return {setting: values[0] if len(values) == 1 else numbers_text(values)}


@dataclass(frozen=True, eq=False)
class Charts(Generic[S, O]):
    """How a lesson shows its outcome, and responds to the pointer.

    Attributes
    ----------
    experiment
        The experiment whose outcomes it draws.
    draw
        Returns the charts and tables of an outcome.
    names
        The names of the panels that `draw` can return. Where the settings decide which of a kind there are,
        as with "marginal-1" and "marginal-2", it has the name that selects them all: "marginal".
    on_click
        Returns the changes of settings for a click at (x, y) on a clickable chart.
    on_drag
        Returns the changes of settings for a released handle, given the handle's setting, part and values.
        It raises `StaleDragError` if the settings no longer have that part.
    """

    experiment: Experiment[S, O]
    draw: Callable[[O], Board]
    _: KW_ONLY
    names: Sequence[str] = ()
    on_click: Callable[[S, float, float], Mapping[str, Any]] = lambda settings, x, y: {}
    on_drag: Callable[[S, str, str, Sequence[float]], Mapping[str, Any]] = set_dragged_value


def slider_for(
    settings: Settings, name: str, direction: Point = HORIZONTAL, step: float = 0, stride: int = 1
) -> Slider:
    """Return a slider for a numeric setting, by default with the sidebar's step."""
    spec = settings.specs()[name]
    assert isinstance(spec, Real)
    return Slider(getattr(settings, name), spec.low, spec.high, step or spec.step, direction, stride)


def sliders_in_box(box: FloatArray, point: FloatArray) -> list[Slider]:
    """Return a slider for each of a point's one or two coordinates, limited to a box."""
    sliders = []
    for value, (low, high), direction in zip(point, box, (HORIZONTAL, VERTICAL), strict=False):
        step = round_step((high - low) / 150)
        sliders.append(
            Slider(value, step * np.ceil(low / step), step * np.floor(high / step), step, direction, 4)
        )
    return sliders
