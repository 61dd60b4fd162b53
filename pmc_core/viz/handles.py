"""What can be dragged on a chart, and how marks answer before any new run arrives."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.palette import INK

Spot = tuple[float, float]
ACROSS, UP = (1.0, 0.0), (0.0, 1.0)


@dataclass(frozen=True)
class Dial:
    """One number of a handle. It is rounded to `step`, and an arrow key moves it by `stride` steps.

    One unit of it moves the handle by `direction`, in the chart's units.
    """

    value: float
    low: float
    high: float
    step: float
    direction: Spot = ACROSS
    stride: int = 1


@dataclass(frozen=True)
class Handle:
    """A knob `at` a place, which sets `setting` from one dial or two.

    part: tells a setting's several handles apart. Handles with one setting and part move together.
    rides: a handle that carries this one along. tag: words that always stand beside it.
    shares: the dials are the last of some shares that sum to 1.
    """

    setting: str
    label: str
    at: Spot
    dials: Sequence[Dial]
    _: KW_ONLY
    colour: str = INK
    part: str = ""
    rides: "Handle | None" = None
    tag: str = ""
    shares: bool = False

    @property
    def key(self) -> str:
        return f"{self.setting}/{self.part}"

    def carrying(self) -> list["Sway"]:
        """For a mark that moves as the handle does."""
        grid = [np.array([dial.low, dial.high]) for dial in self.dials]
        values = np.stack(np.meshgrid(*grid, indexing="ij"), axis=-1)
        return self.shifting(grid, (values @ np.array([dial.direction for dial in self.dials]))[..., None, :])

    def stretching(self, offsets: FloatArray) -> list["Sway"]:
        """For an outline whose (x, y) `offsets` from its centre grow in proportion to the one dial."""
        (dial,) = self.dials
        ends = np.array([dial.low, dial.high])
        return self.shifting([ends], np.multiply.outer(ends / dial.value, offsets))

    def shifting(self, grid: Sequence[FloatArray], spots: FloatArray) -> list["Sway"]:
        """For a mark that moves as far as these (x, y) pairs do, which are given at each node of `grid`."""
        return [
            Sway(self, "x", grid, spots[..., 0], "shift"),
            Sway(self, "y", grid, spots[..., 1], "shift"),
        ]


@dataclass(frozen=True, eq=False)
class Sway:
    """One field of a mark while a handle is off its place, as a table in which the player interpolates.

    The table has an axis for each of `grid`, then perhaps one for the frames, and one for the points.
    With shares, the grid is over the first dial's part of what the second leaves, and over the second.
    how: the table is the field's "value" or its "log", or the field makes the same "shift" as it does.
    """

    handle: Handle
    field: Literal["x", "y", "strength"]
    grid: Sequence[FloatArray]
    table: FloatArray
    how: Literal["value", "log", "shift"] = "value"


def round_step(size: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is not above `size`."""
    power = 10.0 ** np.floor(np.log10(size))
    return float(f"{power * max(lead for lead in (1, 2, 5) if lead * power <= size * 1.001):.0e}")


def nodes(dial: Dial, most: int = 130) -> FloatArray:
    """A grid for a table: every value that the dial can take, unless they are too many."""
    return np.linspace(dial.low, dial.high, min(most, round((dial.high - dial.low) / dial.step) + 1))
