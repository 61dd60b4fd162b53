"""Marks that are stroked: lines and arrows."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pmc_core.arrays import FloatArray
from pmc_core.viz.marks.mark import Growing, GrowingStyle, Shape, ShapeStyle, row_of
from pmc_core.viz.packing import Json, StaticLayers, pack

# These match web/marks/, so that a figure looks like the player's chart.
_DASH_PATTERNS = {"dash": (7, 5), "dot": (2, 4), "dashdot": (8, 4, 2, 4)}
_MAX_MARKERS, _MARKER_SIZE, _LAST_MARKER_SIZE, _HEAD_SIZE = 20, 5.6, 11.0, 11.0


def _stroke(colour: str, width: float, dash: str) -> Json:
    lengths = [f"{length * max(1, width / 2.5):.3g}px" for length in _DASH_PATTERNS.get(dash, ())]
    return {"color": colour, "width": width, "dash": ",".join(lengths) or "solid"}


def _markers(marker: Json, indices: list[int]) -> Json:
    """Return markers on some of a line's points. A size of 0 for the rest would shrink the legend's too."""
    hidden = {"selectedpoints": indices, "unselected": {"marker": {"opacity": 0}}}
    return {"mode": "lines+markers", "marker": marker | {"opacity": 1}} | hidden


class LineStyle(GrowingStyle, total=False):
    symbol: str
    dash: str
    width: float
    strength: FloatArray | None
    anchor: tuple[float, float | None] | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Line(Growing):
    """A line through points, in which a NaN leaves a gap.

    symbol: a marker on some of the points, which is larger on the last.
    strength: a value from 0 to 1 at each frame, shown by the line's width and opacity.
    anchor: for a random walk's outline, the particle that it is drawn around.
    """

    kind = "line"

    symbol: str = ""
    dash: str = "solid"
    width: float = 2.0
    strength: FloatArray | None = None
    anchor: tuple[float, float | None] | None = None

    def style(self) -> Json:
        return super().style() | {"symbol": self.symbol, "dash": self.dash, "width": self.width}

    def layer(self, static_layers: StaticLayers) -> Json:
        found = super().layer(static_layers)
        if self.strength is not None:
            found["strength"] = pack(self.strength[:, None])
        if self.anchor is not None:
            found["anchor"] = self.anchor
        return found

    def trace(self, frame: int) -> Json:
        width, opacity = self.width, self.opacity
        if self.strength is not None:
            strength = float(row_of(self.strength, frame).clip(0, 1))
            width, opacity = width * (0.65 + 1.9 * strength), opacity * (0.3 + 0.7 * strength**0.3)
        found = self._scatter(frame)
        found |= {"mode": "lines", "line": _stroke(self.colour, width, self.dash), "opacity": opacity}
        if self.symbol:
            count, stride = len(found["x"]), math.ceil(self.x.shape[-1] / _MAX_MARKERS) or 1
            sizes = np.full(count, _MARKER_SIZE)
            sizes[-1:] = _LAST_MARKER_SIZE
            marker = {"color": self.colour, "symbol": self.symbol, "size": sizes, "line": {"width": 0}}
            found |= _markers(marker, [i for i in range(count) if i % stride == 0 or i == count - 1])
        return found

    def _by_frame(self) -> dict[str, NDArray[Any]]:
        return super()._by_frame() | ({} if self.strength is None else {"strength": self.strength})


class ArrowStyle(ShapeStyle, total=False):
    symbol: Literal["", "x"]
    dash: str
    width: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Arrows(Shape):
    """Arrows, whose tails and tips alternate in `x` and `y`. The symbol "x" ends each on a cross."""

    kind = "arrow"

    symbol: Literal["", "x"] = ""
    dash: str = "solid"
    width: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.x.shape[-1] % 2:
            raise ValueError(f"Each arrow needs a tail and a tip, but x has shape {self.x.shape}.")

    def style(self) -> Json:
        return super().style() | {"symbol": self.symbol, "dash": self.dash, "width": self.width}

    def trace(self, frame: int) -> Json:
        pairs = np.array([self._at(array, frame).reshape(-1, 2) for array in (self.x, self.y)])
        shown = np.isfinite(pairs).all(axis=(0, 2))
        x, y = (np.pad(ends[shown], [(0, 0), (0, 1)], constant_values=np.nan).ravel() for ends in pairs)
        head = {
            "symbol": "x-thin" if self.symbol else "arrow",
            "angleref": "previous",
            "size": _HEAD_SIZE,
            "color": self.colour,
            "line": {"color": self.colour, "width": self.width if self.symbol else 0},
        }
        look = {"line": _stroke(self.colour, self.width, self.dash), "opacity": self.opacity}
        return {"type": "scatter", "x": x, "y": y} | look | _markers(head, [*range(1, len(x), 3)])
