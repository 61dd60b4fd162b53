"""A chart as data. A mark moves with the player if it has `reveal`, or arrays with one row per frame."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.palette import GREY, INK


@dataclass(frozen=True)
class Axis:
    """Without a `range` it spans the marks of every frame, so it holds still during playback."""

    title: str = ""
    range: ArrayLike | None = None
    _: KW_ONLY
    log: bool = False
    ticks: Mapping[float, str] | None = None
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Mark:
    """kind: line, band (from `low` up to `y`), points, box, image or regions (`cells` over `x` by `y`).

    reveal: how many points each frame shows. groups: each point's kernel, whose colour it takes.
    """

    kind: str
    x: FloatArray
    y: FloatArray
    colour: str
    name: str = ""
    _: KW_ONLY
    low: FloatArray | None = None
    cells: IntArray | None = None
    groups: IntArray | None = None
    reveal: IntArray | None = None
    size: float | FloatArray = 6.0
    symbol: str = ""
    dash: str = "solid"
    width: float = 2.0
    opacity: float = 1.0

    @property
    def moves(self) -> bool:
        arrays = (self.x, self.y, self.size, self.groups, self.cells)
        return (
            self.reveal is not None
            or self.groups is not None
            or any(np.ndim(a) > 1 for a in arrays if a is not None)
        )


@dataclass(eq=False)
class Chart:
    """`width` is in twelfths of the board and `rows` in its rows. `note` may have subscripts, as in q_{K}.

    `backdrop` holds plotly traces that lie under the marks. A `scene` is a 3-d figure that takes
    the chart's place where WebGL works.
    """

    title: str
    x: Axis
    y: Axis
    _: KW_ONLY
    width: int = 4
    rows: int = 1
    note: str = ""
    equal: bool = False
    clickable: bool = False
    starts_row: bool = False
    marks: list[Mark] = field(default_factory=list)
    backdrop: list[dict[str, Any]] = field(default_factory=list)
    labels: list[tuple[float, float, str, str]] = field(default_factory=list)
    scene: dict[str, Any] | None = None

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        """NaN breaks the line."""
        self._add("line", x, y, colour, name, style)

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        self._add("points", x, y, colour, name, {"symbol": "circle"} | style)

    def path(self, spots: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """A line through (x, y) pairs along the last axis."""
        self.line(spots[..., 0], spots[..., 1], colour, name, **style)

    def dots(self, spots: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Points from (x, y) pairs along the last axis."""
        self.points(spots[..., 0], spots[..., 1], colour, name, **style)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, name: str = "", **style: Any
    ) -> None:
        floor = np.asarray(low, dtype=float) + np.zeros(np.shape(x)[-1])
        self._add("band", x, high, colour, name, {"opacity": 0.2, "low": floor} | style)

    def histogram(
        self, edges: ArrayLike, heights: ArrayLike, colour: str, name: str = "", **style: Any
    ) -> None:
        self.band(
            _stairs(edges), 0, np.repeat(heights, 2, axis=-1), colour, name, **{"opacity": 0.45} | style
        )

    def stairs(self, edges: ArrayLike, heights: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        self.line(_stairs(edges), np.repeat(heights, 2, axis=-1), colour, name, **style)

    def bar(
        self, place: float, height: ArrayLike, colour: str, name: str = "", half: float = 0.35, **style: Any
    ) -> None:
        """One bar, whose height is a number or one number per frame."""
        heights = np.asarray(height, dtype=float)[..., None]
        self.histogram([place - half, place + half], heights, colour, name, **{"opacity": 0.85} | style)

    def box(self, place: float, values: ArrayLike, colour: str, name: str = "") -> None:
        self._add("box", np.full(np.size(values), place), values, colour, name, {})

    def segments(
        self, starts: FloatArray, ends: FloatArray, colour: str, name: str = "", **style: Any
    ) -> None:
        """Straight lines between two arrays of shape (n, 2), or (frames, n, 2)."""
        path = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=-2).reshape(
            *starts.shape[:-2], -1, 2
        )
        self.path(path, colour, name, **style)

    def level(self, y: float, x: ArrayLike, name: str = "", colour: str = INK, dash: str = "dash") -> None:
        """A reference line across the values `x`."""
        self.line([np.min(x), np.max(x)], [y, y], colour, name, dash=dash, width=1.3)

    def image(self, box: FloatArray, values: FloatArray, colour: str) -> None:
        """Shading by `values` of shape (frames, rows, columns), each frame scaled to its own peak."""
        peaks = np.maximum(values.max(axis=(1, 2), keepdims=True), 1e-300)
        self._add(
            "image", box[0], box[1], colour, "", {"cells": (255 * np.sqrt(values / peaks)).astype(np.uint8)}
        )

    def regions(self, box: FloatArray, owners: IntArray) -> None:
        """Each cell of (frames, rows, columns) in the colour of the kernel that owns it."""
        self._add("regions", box[0], box[1], GREY, "", {"cells": owners.astype(np.uint8), "opacity": 0.3})

    def key(self, name: str, colour: str, symbol: str = "", dash: str = "solid") -> None:
        """An entry in the key for marks that have no single name or colour."""
        self._add("points" if symbol else "line", [], [], colour, name, {"symbol": symbol, "dash": dash})

    def _add(
        self, kind: str, x: ArrayLike, y: ArrayLike, colour: str, name: str, style: dict[str, Any]
    ) -> None:
        self.marks.append(
            Mark(kind, np.asarray(x, dtype=float), np.asarray(y, dtype=float), colour, name, **style)
        )


def _stairs(edges: ArrayLike) -> FloatArray:
    return np.repeat(np.asarray(edges, dtype=float), 2)[1:-1]


def categories(names: Sequence[str], title: str = "") -> Axis:
    """An axis with one name at each of 0, 1, 2 …"""
    if len(names) > 4:
        names = [name.replace("-", "-\n").replace(" ", "\n") for name in names]
    return Axis(title, (-0.6, len(names) - 0.4), ticks=dict(enumerate(names)))
