"""A chart as data. A mark is animated if it has `reveal`, or arrays with one row per frame."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.handles import DragPreview, Handle
from pmc_core.viz.palette import GREY, INK, SHADE


@dataclass(frozen=True)
class Number:
    """A placeholder in a tooltip, which the player fills with the point's value in `column`."""

    column: str
    colour: str = ""


@dataclass(frozen=True)
class Line:
    title: str
    parts: Sequence[str | Number]
    colour: str = ""


@dataclass(frozen=True, eq=False)
class Details:
    """The tooltips of a mark's points.

    `lines` is the template for each group, with −1 for a point in no group. Each column of `logs` broadcasts
    to (frames, points), and holds natural logs, since a density can overflow or underflow a float.
    """

    lines: Mapping[int, Sequence[Line]]
    logs: Mapping[str, FloatArray]


@dataclass(frozen=True)
class Axis:
    """An axis. Without a `range` it covers the marks of every frame, so it stays fixed during playback."""

    title: str = ""
    range: ArrayLike | None = None
    _: KW_ONLY
    log: bool = False
    ticks: Mapping[float, str] | None = None
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Lineage:
    """The ancestry of a mark's particles, by frame and particle.

    `origins` is each ancestor's (x, y), and `copies` the number of copies that resampling makes of the
    particle. With `copies`, the player animates the resampling, move and weighting between frames.
    """

    origins: FloatArray
    copies: IntArray | None = None


@dataclass(frozen=True, eq=False)
class Mark:
    """One graphical element of a chart, such as a line or a set of points.

    kind: line, band (from `low` up to `y`), area, points, arrow, image or regions (of `cells`).
    groups: the index of each point's kernel, whose colour the point takes.
    reveal: the number of points shown at each frame.
    strength: a value from 0 to 1 at each frame, shown by the line's width and opacity.
    anchor: for a random walk's outline, the particle that it is drawn around.
    tween: interpolate between frames, instead of jumping.
    during: the interval of a transition, within (0, 1), in which the mark changes.
    keyframes: the row shown at each frame, for arrays that also have rows between the frames.
    previews: how the mark changes while a handle is dragged.
    details: the tooltip of each point.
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
    anchor: tuple[float, float | None] | None = None
    tween: bool = False
    during: tuple[float, float] | None = None
    keyframes: IntArray | None = None
    previews: Sequence[DragPreview] = ()
    lineage: Lineage | None = None
    details: Details | None = None


@dataclass(eq=False)
class Chart:
    """A chart, to which its methods add marks.

    name: what documents and `figures` call it, in lower case with hyphens. No setting or title changes it.
    width, rows: its size, in twelfths of the screen's width and in grid rows.
    note: a subtitle. It may have subscripts, as in q_{K}, and a highlighted part, as in [[this]].
    alt_text: a sentence for screen readers.
    accent: the colour of the algorithm shown, if the chart shows only one.
    equal_aspect: use one scale for both axes. The plot shrinks to keep it, unless `expand_axes` is set.
    background: marks under the others, which do not depend on the run's random numbers.
    labels: tuples of x, y, text, side and colour. A side is "on", "right", "below-start" or "below-end".
    names: more words to colour in the lesson's text, with their colours. Marks' names are included already.
    scene: a 3-d plotly figure that replaces the chart where WebGL works.
    """

    name: str
    title: str
    x: Axis
    y: Axis
    _: KW_ONLY
    width: int = 4
    rows: int = 1
    note: str = ""
    alt_text: str = ""
    accent: str = ""
    equal_aspect: bool = False
    expand_axes: bool = False
    clickable: bool = False
    starts_row: bool = False
    marks: list[Mark] = field(default_factory=list)
    background: list[Mark] = field(default_factory=list)
    labels: list[tuple[float, float, str, str, str]] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    scene: dict[str, Any] | None = None

    def add_background(self, kind: str, xy: FloatArray, colour: str, **style: Any) -> None:
        self.background.append(Mark(kind, xy[:, 0], xy[:, 1], colour, **style))

    def shade(self, regions: Sequence[FloatArray], opacity: float = 0.18) -> None:
        """Fill nested regions in the background, so that they are darker where they overlap."""
        for region in regions:
            self.add_background("area", region, SHADE, opacity=opacity)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        """Add a line. A NaN leaves a gap in it."""
        self._add("line", x, y, colour, name, style)

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        self._add("points", x, y, colour, name, {"symbol": "circle"} | style)

    def path(self, xy: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Add a line through (x, y) pairs, which lie along the last axis."""
        self.line(xy[..., 0], xy[..., 1], colour, name, **style)

    def scatter(self, xy: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Add points from (x, y) pairs, which lie along the last axis."""
        self.points(xy[..., 0], xy[..., 1], colour, name, **style)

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
        self,
        position: float,
        height: ArrayLike,
        colour: str,
        name: str = "",
        half_width: float = 0.35,
        **style: Any,
    ) -> None:
        """Add one bar, whose height is a number or one number per frame."""
        heights = np.asarray(height, dtype=float)[..., None]
        self.histogram(
            [position - half_width, position + half_width], heights, colour, name, **{"opacity": 0.85} | style
        )

    def box(self, position: float, values: ArrayLike, colour: str, name: str = "") -> None:
        """Add a box plot, with whiskers up to 1.5 interquartile ranges long and outliers as points."""
        values = np.asarray(values, dtype=float)
        low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
        near = np.abs(values - (low + high) / 2) <= 2 * (high - low)
        sides = [position - 0.3, position + 0.3]
        self.band(sides, low, [high, high], colour, name, opacity=0.45)
        self.line(sides, [median, median], colour, width=3)
        self.line([position, position], [values[near].min(), values[near].max()], colour, width=1.5)
        self.points(np.full((~near).sum(), position), values[~near], colour, size=5)

    def area(self, xy: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Fill a polygon of (x, y) pairs. A NaN starts another polygon."""
        self._add("area", xy[..., 0], xy[..., 1], colour, name, style)

    def arrows(self, tails: FloatArray, tips: FloatArray, colour: str, name: str = "", **style: Any) -> None:
        """Add arrows between two arrays of shape (frames, n, 2). The symbol "x" ends each on a cross."""
        xy = np.stack([tails, tips], axis=2).reshape(len(tails), -1, 2)
        self._add("arrow", xy[..., 0], xy[..., 1], colour, name, style)

    def segments(
        self, starts: FloatArray, ends: FloatArray, colour: str, name: str = "", **style: Any
    ) -> None:
        """Add line segments between two arrays of shape (n, 2), or (frames, n, 2)."""
        path = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=-2).reshape(
            *starts.shape[:-2], -1, 2
        )
        self.path(path, colour, name, **style)

    def vlines(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **style: Any) -> None:
        """Add a vertical line at each `x`."""
        starts, ends = (np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float) for y in (low, high))
        self.segments(starts, ends, colour, **style)

    def hline(self, y: float, x: ArrayLike, name: str = "", colour: str = INK, dash: str = "dash") -> None:
        """Add a horizontal reference line that spans the values `x`."""
        self.line([np.min(x), np.max(x)], [y, y], colour, name, dash=dash, width=1.3)

    def image(self, box: FloatArray, values: FloatArray, colour: str) -> None:
        """Add a heat map of shape (frames, rows, columns), with each frame scaled to its own maximum."""
        peaks = np.maximum(values.max(axis=(1, 2), keepdims=True), 1e-300)
        self._add(
            "image", box[0], box[1], colour, "", {"cells": (255 * np.sqrt(values / peaks)).astype(np.uint8)}
        )

    def regions(self, box: FloatArray, groups: IntArray) -> None:
        """Colour each cell of a (frames, rows, columns) grid by the index of the kernel that it holds."""
        self._add("regions", box[0], box[1], GREY, "", {"cells": groups.astype(np.uint8), "opacity": 0.3})

    def legend_entry(self, name: str, colour: str, symbol: str = "", dash: str = "solid") -> None:
        """Add a legend entry, for marks that have no single name or colour."""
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
    """Return a categorical axis, with one name at each of 0, 1, 2 …"""
    if len(names) > 3:
        names = [name.replace("-", "-\n").replace(" ", "\n") for name in names]
    return Axis(title, (-0.6, len(names) - 0.4), ticks=dict(enumerate(names)))
