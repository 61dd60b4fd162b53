"""What the player says of a point when it is pointed at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pmc_core.arrays import FloatArray


@dataclass(frozen=True)
class Number:
    """Stands for a point's own value in this column. It may take the colour of what it is about."""

    column: str
    colour: str = ""


@dataclass(frozen=True)
class Line:
    title: str
    parts: Sequence[str | Number]
    colour: str = ""


@dataclass(frozen=True, eq=False)
class Details:
    """`lines` are by group, with −1 for a point in none. Each column broadcasts to (frames, points).

    The columns are natural logs, since densities can be too large or small for any float.
    """

    lines: Mapping[int, Sequence[Line]]
    logs: Mapping[str, FloatArray]
