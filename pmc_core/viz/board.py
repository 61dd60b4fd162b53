"""A board: all the charts and tables of one run, which the player animates together."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, Self

from pmc_core.arrays import IntArray, spread_indices
from pmc_core.viz.chart import Chart

MAX_FRAMES = 61


@dataclass(frozen=True)
class Link:
    """A link in a table's cell. `address` is relative to the app's root."""

    text: str
    address: str


class Rounded(float):
    """A float whose `text` is rounded to its error.

    It stops at the error's first significant digit, or at the second if the first is 1.
    """

    text: str

    def __new__(cls, value: float, error: float = 0.0) -> Self:
        number = super().__new__(cls, value)
        number.text = cell_text(float(value))
        if math.isfinite(value) and 0 < error < math.inf:
            last = math.floor(math.log10(error / 2))
            shown = round(float(value), -last) + 0
            if last > -7 and max(abs(shown), error) < 1e12:
                number.text = f"{shown:,.{max(0, -last)}f}".replace("-", "−")
            else:
                digits = math.floor(math.log10(abs(shown))) - last if shown else 0
                number.text = f"{shown:.{min(max(digits, 0), 16)}e}".replace("-", "−")
        return number


Cell = str | float | Link | None


@dataclass(frozen=True, eq=False)
class Table:
    """A table on a board, with a `name` like a chart's.

    `width` is in twelfths of the screen. `rows` is its height in grid rows, and 0 fits the content.
    `by_frame`, if given, has the cells to show at each frame.
    """

    name: str
    title: str
    columns: Sequence[str]
    cells: Sequence[Sequence[Cell]]
    _: KW_ONLY
    width: int = 12
    rows: int = 0
    note: str = ""
    by_frame: Sequence[Sequence[Sequence[Cell]]] = ()

    @property
    def is_animated(self) -> bool:
        return bool(self.by_frame)


Panel = Chart | Table


@dataclass(frozen=True, eq=False)
class Board:
    """The charts and tables of one run, grouped in screens that each fit a projector.

    screens: the first answers the lesson's question.
    captions: one per frame. With none, the board is not animated.
    narration: a sentence about each frame.
    opening: whether it opens at the "end", at the "start", or "playing" from the start.
    top_share: the fraction of the first screen's height that its first row takes.
    """

    screens: Sequence[Sequence[Panel]]
    captions: Sequence[str] = ()
    _: KW_ONLY
    narration: Sequence[str] = ()
    opening: Literal["end", "start", "playing"] = "end"
    top_share: float = 0.5

    def __post_init__(self) -> None:
        counts = Counter(panel.name for panel in self.panels)
        if repeated := [name for name, count in counts.items() if count > 1]:
            raise ValueError(f"Each panel of a board needs a name of its own, and these repeat: {repeated}.")

    def selected(self, selectors: Iterable[str]) -> list[Panel]:
        """Return the panels that the names select, once each, in the order of those names."""
        found = (panel for each in selectors for panel in self.panels if selects(each, panel.name))
        return list(dict.fromkeys(found))

    @property
    def panels(self) -> list[Panel]:
        return [panel for screen in self.screens for panel in screen]

    @property
    def opens_at_start(self) -> bool:
        return self.opening != "end"

    @property
    def tables(self) -> list[Table]:
        return [panel for panel in self.panels if isinstance(panel, Table)]

    @property
    def charts(self) -> list[Chart]:
        return [panel for panel in self.panels if isinstance(panel, Chart)]


def selects(selector: str, name: str) -> bool:
    """Return whether a selector picks a panel's name: "alpha" picks "alpha" and "alpha-d-kernel"."""
    return name == selector or name.startswith(f"{selector}-")


def frames_of(count: int) -> IntArray:
    """Return the steps that get a frame: all of a short run, or an even spread of a long one."""
    return spread_indices(count, MAX_FRAMES)


def cell_text(cell: Cell) -> str:
    if cell is None or cell != cell:
        return "–"
    if isinstance(cell, Link | Rounded):
        return cell.text
    if isinstance(cell, str):
        return cell
    if 1000 <= abs(cell) < 1e9:
        return f"{cell:,.0f}".replace("-", "−")
    return f"{cell:.4g}".replace("-", "−").replace("inf", "∞")


def iteration_captions(frames: IntArray) -> list[str]:
    return [f"Iteration {t} of {frames[-1]}" if t else "The first draws" for t in frames]
