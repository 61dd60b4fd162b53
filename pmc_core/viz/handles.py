"""Draggable handles on a chart, and the previews that marks show during a drag."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.packing import LOG_RANGE, Json, pack, pack_16_bit
from pmc_core.viz.palette import INK

Point = tuple[float, float]
HORIZONTAL, VERTICAL = (1.0, 0.0), (0.0, 1.0)


@dataclass(frozen=True)
class Slider:
    """One number that a handle controls.

    It is rounded to `step`, and an arrow key changes it by `stride` steps. Raising it by 1 moves the handle
    by `direction`, in the chart's units.
    """

    value: float
    low: float
    high: float
    step: float
    direction: Point = HORIZONTAL
    stride: int = 1


@dataclass(frozen=True)
class Handle:
    """A draggable point that changes `setting`.

    It has one slider, or two if it moves in the plane.
    part: distinguishes the handles of one setting. Those with the same setting and part move together.
    parent: another handle, which moves this one when it is dragged.
    tag: a label that is always shown beside it.
    on_simplex: the sliders are all but the first of some fractions that sum to 1.
    is_control_only: its place and tag say nothing about the run, so a printed figure leaves it out.
    """

    setting: str
    label: str
    at: Point
    sliders: Sequence[Slider]
    _: KW_ONLY
    colour: str = INK
    part: str = ""
    parent: "Handle | None" = None
    tag: str = ""
    on_simplex: bool = False
    is_control_only: bool = False

    @property
    def key(self) -> str:
        return f"{self.setting}/{self.part}"

    def move_previews(self) -> list["DragPreview"]:
        """Return the previews of a mark that moves with the handle."""
        grid = [np.array([slider.low, slider.high]) for slider in self.sliders]
        values = np.stack(np.meshgrid(*grid, indexing="ij"), axis=-1)
        return self.shift_previews(
            grid, (values @ np.array([slider.direction for slider in self.sliders]))[..., None, :]
        )

    def scale_previews(self, offsets: FloatArray) -> list["DragPreview"]:
        """Return the previews of an outline whose `offsets` from its centre scale with the one slider."""
        (slider,) = self.sliders
        ends = np.array([slider.low, slider.high])
        return self.shift_previews([ends], np.multiply.outer(ends / slider.value, offsets))

    def shift_previews(self, grid: Sequence[FloatArray], xy: FloatArray) -> list["DragPreview"]:
        """Return the previews of a mark that moves as far as `xy` does, given at each node of `grid`."""
        x, y = np.moveaxis(xy, -1, 0)
        return [DragPreview(self, "x", grid, x, "shift"), DragPreview(self, "y", grid, y, "shift")]


@dataclass(frozen=True, eq=False)
class DragPreview:
    """A lookup table for one field of a mark, in which the player interpolates during a drag.

    The table has an axis for each array of `grid`, then optionally one for the frames, and one for the
    points. For a handle on the simplex with values (a, b), the grid is over a / (1 − b) and b.
    mode: the table holds the field's "value" or its "log", or the field makes the same "shift" as the table.
    """

    handle: Handle
    field: Literal["x", "y", "strength"]
    grid: Sequence[FloatArray]
    table: FloatArray
    mode: Literal["value", "log", "shift"] = "value"

    def json(self) -> Json:
        table = np.clip(self.table, -LOG_RANGE, LOG_RANGE) if self.mode == "log" else self.table
        return {
            "handle": self.handle.key,
            "field": self.field,
            "mode": self.mode,
            "grid": [axis.tolist() for axis in self.grid],
            "table": pack(table) if table.size < 500 else pack_16_bit(table),
        }


def round_step(size: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is not above `size`."""
    power = 10.0 ** np.floor(np.log10(size))
    return float(f"{power * max(lead for lead in (1, 2, 5) if lead * power <= size * 1.001):.0e}")


def slider_grid(slider: Slider, most: int = 130) -> FloatArray:
    """Return every value that a slider can take, or `most` evenly spaced ones if there are more."""
    return np.linspace(
        slider.low, slider.high, min(most, round((slider.high - slider.low) / slider.step) + 1)
    )
