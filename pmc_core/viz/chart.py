"""A chart as data: its axes, and the methods that add its marks."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.handles import Handle
from pmc_core.viz.marks.fills import Area, Band
from pmc_core.viz.marks.grids import Image, Regions
from pmc_core.viz.marks.lines import Arrows, ArrowStyle, Line, LineStyle
from pmc_core.viz.marks.mark import GrowingStyle, Mark, ShapeStyle
from pmc_core.viz.marks.points import Particles, Points, PointStyle
from pmc_core.viz.palette import GREY, INK, SHADE
from pmc_core.viz.scene import Scene
from pmc_core.viz.tooltips import Details


@dataclass(frozen=True)
class Axis:
    """An axis. Without a `range` it covers the marks of every frame, so it stays fixed during playback."""

    title: str = ""
    range: ArrayLike | None = None
    _: KW_ONLY
    log: bool = False
    ticks: Mapping[float, str] | None = None
    hidden: bool = False

    def limits(self, arrays: Sequence[FloatArray]) -> tuple[float, float]:
        """Return the axis's own range, or else the arrays' with a margin. A log axis gives it as log₁₀."""
        is_free = self.range is None
        values = (
            np.concatenate([np.empty(0), *map(np.ravel, arrays)])
            if self.range is None
            else np.ravel(self.range)
        )
        values = np.log10(values[values > 0]) if self.log else values
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        margin = (0.04 * (high - low) if is_free else 0) if high > low else max(0.5, abs(low) / 10)
        return low - margin, high + margin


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
    scene: Scene | None = None

    @property
    def is_animated(self) -> bool:
        return any(mark.is_animated for mark in self.marks)

    def limits(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Return the limits of the x axis and of the y axis, which are the same at every frame."""
        ys = [array for mark in self.marks for array in mark.y_values()]
        return self.x.limits([mark.x for mark in self.marks]), self.y.limits(ys)

    def shade(self, regions: Sequence[FloatArray], opacity: float = 0.18) -> None:
        """Fill nested regions in the background, so that they are darker where they overlap."""
        for region in regions:
            self.background.append(Area(*_coordinates(region), SHADE, opacity=opacity))

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Unpack[LineStyle]
    ) -> None:
        """Add a line. A NaN leaves a gap in it."""
        self.marks.append(Line(_floats(x), _floats(y), colour, name, **style))

    def points(
        self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Unpack[PointStyle]
    ) -> None:
        self.marks.append(Points(_floats(x), _floats(y), colour, name, **style))

    def path(self, xy: FloatArray, colour: str, name: str = "", **style: Unpack[LineStyle]) -> None:
        """Add a line through (x, y) pairs, which lie along the last axis."""
        self.line(*_coordinates(xy), colour, name, **style)

    def scatter(self, xy: FloatArray, colour: str, name: str = "", **style: Unpack[PointStyle]) -> None:
        """Add points from (x, y) pairs, which lie along the last axis."""
        self.points(*_coordinates(xy), colour, name, **style)

    def particles(
        self,
        xy: FloatArray,
        origins: FloatArray,
        colour: str,
        *,
        copies: IntArray | None = None,
        details: Details | None = None,
        **style: Unpack[PointStyle],
    ) -> None:
        """Add points from (x, y) pairs, each of which has moved from its ancestor's pair in `origins`."""
        self.marks.append(
            Particles(*_coordinates(xy), colour, origins=origins, copies=copies, details=details, **style)
        )

    def band(
        self,
        x: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        colour: str,
        name: str = "",
        **style: Unpack[GrowingStyle],
    ) -> None:
        floor = _floats(low) + np.zeros(np.shape(x)[-1])
        self.marks.append(Band(_floats(x), _floats(high), colour, name, low=floor, **style))

    def histogram(
        self, edges: ArrayLike, heights: ArrayLike, colour: str, name: str = "", **style: Unpack[GrowingStyle]
    ) -> None:
        style.setdefault("opacity", 0.45)
        self.band(_stairs(edges), 0, np.repeat(heights, 2, axis=-1), colour, name, **style)

    def stairs(
        self, edges: ArrayLike, heights: ArrayLike, colour: str, name: str = "", **style: Unpack[LineStyle]
    ) -> None:
        self.line(_stairs(edges), np.repeat(heights, 2, axis=-1), colour, name, **style)

    def bar(
        self,
        position: float,
        height: ArrayLike,
        colour: str,
        name: str = "",
        half_width: float = 0.35,
        **style: Unpack[GrowingStyle],
    ) -> None:
        """Add one bar, whose height is a number or one number per frame."""
        style.setdefault("opacity", 0.85)
        edges = [position - half_width, position + half_width]
        self.histogram(edges, _floats(height)[..., None], colour, name, **style)

    def box(self, position: float, values: ArrayLike, colour: str, name: str = "") -> None:
        """Add a box plot, with whiskers up to 1.5 interquartile ranges long and outliers as points."""
        values = _floats(values)
        low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
        near = np.abs(values - (low + high) / 2) <= 2 * (high - low)
        sides = [position - 0.3, position + 0.3]
        self.band(sides, low, [high, high], colour, name, opacity=0.45)
        self.line(sides, [median, median], colour, width=3)
        self.line([position, position], [values[near].min(), values[near].max()], colour, width=1.5)
        self.points(np.full((~near).sum(), position), values[~near], colour, size=5)

    def area(self, xy: FloatArray, colour: str, name: str = "", **style: Unpack[ShapeStyle]) -> None:
        """Fill a polygon of (x, y) pairs. A NaN starts another polygon."""
        self.marks.append(Area(*_coordinates(xy), colour, name, **style))

    def arrows(
        self, tails: FloatArray, tips: FloatArray, colour: str, name: str = "", **style: Unpack[ArrowStyle]
    ) -> None:
        """Add arrows between two arrays of shape (frames, n, 2). The symbol "x" ends each on a cross."""
        xy = np.stack([tails, tips], axis=2).reshape(len(tails), -1, 2)
        self.marks.append(Arrows(*_coordinates(xy), colour, name, **style))

    def segments(
        self, starts: FloatArray, ends: FloatArray, colour: str, name: str = "", **style: Unpack[LineStyle]
    ) -> None:
        """Add line segments between two arrays of shape (n, 2), or (frames, n, 2)."""
        path = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=-2).reshape(
            *starts.shape[:-2], -1, 2
        )
        self.path(path, colour, name, **style)

    def vlines(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **style: Unpack[LineStyle]
    ) -> None:
        """Add a vertical line at each `x`."""
        starts, ends = (np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float) for y in (low, high))
        self.segments(starts, ends, colour, **style)

    def hline(self, y: float, x: ArrayLike, name: str = "", colour: str = INK, dash: str = "dash") -> None:
        """Add a horizontal reference line that spans the values `x`."""
        self.line([np.min(x), np.max(x)], [y, y], colour, name, dash=dash, width=1.3)

    def image(self, box: FloatArray, values: FloatArray, colour: str) -> None:
        """Add a heat map of shape (frames, rows, columns), with each frame scaled to its own maximum."""
        self.marks.append(Image(_floats(box[0]), _floats(box[1]), colour, cells=values))

    def regions(self, box: FloatArray, groups: IntArray) -> None:
        """Colour each cell of a (frames, rows, columns) grid by the index of the kernel that it holds."""
        self.marks.append(Regions(_floats(box[0]), _floats(box[1]), GREY, cells=groups.astype(np.uint8)))

    def legend_entry(self, name: str, colour: str, symbol: str = "", dash: str = "solid") -> None:
        """Add a legend entry, for marks that have no single name or colour."""
        if symbol:
            self.points([], [], colour, name, symbol=symbol)
        else:
            self.line([], [], colour, name, dash=dash)


def _floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=float)


def _coordinates(xy: FloatArray) -> tuple[FloatArray, FloatArray]:
    return _floats(xy[..., 0]), _floats(xy[..., 1])


def _stairs(edges: ArrayLike) -> FloatArray:
    return np.repeat(_floats(edges), 2)[1:-1]


def categories(names: Sequence[str], title: str = "") -> Axis:
    """Return a categorical axis, with one name at each of 0, 1, 2 …"""
    if len(names) > 3:
        names = [name.replace("-", "-\n").replace(" ", "\n") for name in names]
    return Axis(title, (-0.6, len(names) - 0.4), ticks=dict(enumerate(names)))
