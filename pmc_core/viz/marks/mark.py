"""What all marks share. A mark is animated if it has `reveal`, or arrays with one row per frame."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, TypedDict

import numpy as np
from numpy.typing import NDArray

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.handles import DragPreview
from pmc_core.viz.packing import Json, StaticLayers, pack

# A marker's size is sent as one byte, in eighths of a pixel.
_SIZE_STEPS = 8
DEFAULT_SIZE = 7.0


def packed_sizes(sizes: float | FloatArray) -> Json:
    return pack((np.atleast_1d(sizes) * _SIZE_STEPS).clip(0, 255).astype(np.uint8)) | {
        "step": 1 / _SIZE_STEPS
    }


def row_of(array: NDArray[Any], row: int) -> NDArray[Any]:
    """Return one row of an array. An array with a single row serves every frame."""
    found: NDArray[Any] = array[min(row, len(array) - 1)]
    return found


@dataclass(frozen=True, eq=False)
class Mark(ABC):
    """One graphical element of a chart.

    name: its entry in the legend, if it has one.
    is_control_only: it only accompanies a handle, so a printed figure leaves it out.
    """

    kind: ClassVar[str]

    x: FloatArray
    y: FloatArray
    colour: str
    name: str = ""
    _: KW_ONLY
    opacity: float = 1.0
    is_control_only: bool = False

    @property
    @abstractmethod
    def is_animated(self) -> bool:
        """Whether the mark depends on the frame."""

    @abstractmethod
    def trace(self, frame: int) -> Json:
        """Return the mark at one frame, as a plotly trace."""

    def style(self) -> Json:
        """Return the mark's entry in the player's legend, which has the same keys for every kind."""
        own = {"name": self.name, "kind": self.kind, "colour": self.colour, "opacity": self.opacity}
        return own | {"symbol": "", "dash": "solid", "width": 2.0}

    def layer(self, static_layers: StaticLayers) -> Json:
        """Return the mark at all frames, as the layer of JSON that the player paints."""
        return self.style() | {"x": pack(self.x), "y": pack(self.y), "sizes": packed_sizes(DEFAULT_SIZE)}

    def y_values(self) -> list[FloatArray]:
        """Return the values that the y axis should cover."""
        return [self.y]


class ShapeStyle(TypedDict, total=False):
    opacity: float
    is_control_only: bool
    tween: bool
    during: tuple[float, float] | None
    keyframes: IntArray | None
    previews: Sequence[DragPreview]


@dataclass(frozen=True, eq=False, kw_only=True)
class Shape(Mark):
    """A mark that is made of points. `x` and `y` have shape (points,) or (frames, points).

    tween: interpolate between frames, instead of jumping.
    during: the interval of a transition, within (0, 1), in which the mark changes.
    keyframes: the row shown at each frame, for arrays that also have rows between the frames.
    previews: how the mark changes while a handle is dragged.
    """

    tween: bool = False
    during: tuple[float, float] | None = None
    keyframes: IntArray | None = None
    previews: Sequence[DragPreview] = ()

    def __post_init__(self) -> None:
        by_point, by_frame = self._by_point(), self._by_frame()
        rows = {len(array) for array in by_point.values() if array.ndim == 2} - {1}
        frames = {array.size for array in by_frame.values()} - {1}
        if self.keyframes is None:
            rows, frames = rows | frames, set()
        if (
            any(
                array.ndim not in {1, 2} or array.shape[-1:] != self.x.shape[-1:]
                for array in by_point.values()
            )
            or any(array.ndim != 1 for array in by_frame.values())
            or max(len(rows), len(frames)) > 1
        ):
            shapes = ", ".join(f"{name} {array.shape}" for name, array in (by_point | by_frame).items())
            raise ValueError(f"The arrays of a {type(self).__name__} disagree in shape: {shapes}.")

    @property
    def is_animated(self) -> bool:
        return bool(self._by_frame()) or any(
            len(np.atleast_2d(each)) > 1 for each in self._by_point().values()
        )

    def layer(self, static_layers: StaticLayers) -> Json:
        optional = {
            "keyframes": self.keyframes is not None and self.keyframes.tolist(),
            "tween": self.tween,
            "during": self.during,
            "previews": [static_layers.add(preview.json()) for preview in self.previews],
        }
        return super().layer(static_layers) | {name: value for name, value in optional.items() if value}

    def _by_point(self) -> dict[str, NDArray[Any]]:
        """Return the arrays that have a value for each point, and perhaps a row for each frame."""
        return {"x": self.x, "y": self.y}

    def _by_frame(self) -> dict[str, NDArray[Any]]:
        """Return the arrays that have one value for each frame."""
        return {} if self.keyframes is None else {"keyframes": self.keyframes}

    def _at(self, array: NDArray[Any], frame: int) -> NDArray[Any]:
        """Return the values of the points that one frame shows."""
        row = frame if self.keyframes is None else int(row_of(self.keyframes, frame))
        return row_of(np.atleast_2d(array), row)

    def _scatter(self, frame: int) -> Json:
        return {"type": "scatter", "x": self._at(self.x, frame), "y": self._at(self.y, frame)}


class GrowingStyle(ShapeStyle, total=False):
    reveal: IntArray | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Growing(Shape):
    """A shape whose points can appear in turn. `reveal` is the number of points shown at each frame."""

    reveal: IntArray | None = None

    def layer(self, static_layers: StaticLayers) -> Json:
        return super().layer(static_layers) | (
            {} if self.reveal is None else {"reveal": self.reveal.tolist()}
        )

    def _by_frame(self) -> dict[str, NDArray[Any]]:
        return super()._by_frame() | ({} if self.reveal is None else {"reveal": self.reveal})

    def _at(self, array: NDArray[Any], frame: int) -> NDArray[Any]:
        return super()._at(array, frame)[: None if self.reveal is None else int(row_of(self.reveal, frame))]
