"""A chart as data. A mark moves with the player if it has `reveal`, or arrays with one row per frame."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.details import Details
from pmc_core.viz.handles import Handle, Sway
from pmc_core.viz.palette import GREY, INK, SHADE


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
class Lineage:
    """For each particle of each frame: its ancestor's (x, y), and the copies that resampling makes of it.

    With `copies`, the player acts out a whole iteration in each step.
    """

    origins: FloatArray
    copies: IntArray | None = None


@dataclass(frozen=True, eq=False)
class Mark:
    """kind: line, band (from `low` up to `y`), area, points, arrow, image or regions (of `cells`).

    reveal: how many points each frame shows. groups: each point's kernel, whose colour it takes.
    strength: from 0 to 1 by frame, shown as boldness. around: the point whose proposal this outlines.
    glides: it travels to its next frame, and does not jump. during: the part of a step in which it changes.
    clock: each frame's row, for arrays with rows between the frames too.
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
    size: float | FloatArray = 7.0
    symbol: str = ""
    dash: str = "solid"
    width: float = 2.0
    opacity: float = 1.0
    strength: FloatArray | None = None
    around: tuple[float, float | None] | None = None
    glides: bool = False
    during: tuple[float, float] | None = None
    clock: IntArray | None = None
    sways: Sequence[Sway] = ()
    lineage: Lineage | None = None
    details: Details | None = None


@dataclass(eq=False)
class Chart:
    """`width` is in twelfths of its screen and `rows` in its rows.

    note: may have subscripts, as in q_{K}, and a part to stress, as in [[this]].
    about: what it shows, for those who cannot see it. owner: the colour of the one algorithm that it is of.
    equal: both axes have one scale; it then fills its place only if the axes may be `roomy`.
    backdrop: marks under the others that are no data of the run.
    labels: x, y, text, side and colour. A side is "on", "right", "below-start" or "below-end".
    names: words that light up a colour from the prose, beyond the marks' own names.
    scene: a 3-d plotly figure that takes the chart's place where WebGL works.
    """

    title: str
    x: Axis
    y: Axis
    _: KW_ONLY
    width: int = 4
    rows: int = 1
    note: str = ""
    about: str = ""
    owner: str = ""
    equal: bool = False
    roomy: bool = False
    clickable: bool = False
    starts_row: bool = False
    marks: list[Mark] = field(default_factory=list)
    backdrop: list[Mark] = field(default_factory=list)
    labels: list[tuple[float, float, str, str, str]] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    scene: dict[str, Any] | None = None

    def underlay(self, kind: str, spots: FloatArray, colour: str, **style: Any) -> None:
        self.backdrop.append(Mark(kind, spots[:, 0], spots[:, 1], colour, **style))

    def shade(self, regions: Sequence[FloatArray], opacity: float = 0.18) -> None:
        """Nested regions, darker where they overlap. Lines are left to mean proposals."""
        for region in regions:
            self.underlay("area", region, SHADE, opacity=opacity)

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
        """The quartiles, whiskers over the values within 1.5 boxes of them, and any values beyond."""
        values = np.asarray(values, dtype=float)
        low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
        near = np.abs(values - (low + high) / 2) <= 2 * (high - low)
        sides = [place - 0.3, place + 0.3]
        self.band(sides, low, [high, high], colour, name, opacity=0.45)
        self.line(sides, [median, median], colour, width=3)
        self.line([place, place], [values[near].min(), values[near].max()], colour, width=1.5)
        self.points(np.full((~near).sum(), place), values[~near], colour, size=5)

    def area(self, spots: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """The inside of a path of (x, y) pairs. NaN begins another piece."""
        self._add("area", spots[..., 0], spots[..., 1], colour, name, style)

    def arrows(self, tails: FloatArray, tips: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Between two arrays of shape (frames, n, 2). With the symbol "x" each ends on a cross."""
        spots = np.stack([tails, tips], axis=2).reshape(len(tails), -1, 2)
        self._add("arrow", spots[..., 0], spots[..., 1], colour, name, style)

    def segments(
        self, starts: FloatArray, ends: FloatArray, colour: str, name: str = "", **style: Any
    ) -> None:
        """Straight lines between two arrays of shape (n, 2), or (frames, n, 2)."""
        path = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=-2).reshape(
            *starts.shape[:-2], -1, 2
        )
        self.path(path, colour, name, **style)

    def uprights(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **style: Any) -> None:
        """A vertical line at each `x`."""
        starts, ends = (np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float) for y in (low, high))
        self.segments(starts, ends, colour, **style)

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
    if len(names) > 3:
        names = [name.replace("-", "-\n").replace(" ", "\n") for name in names]
    return Axis(title, (-0.6, len(names) - 0.4), ticks=dict(enumerate(names)))
