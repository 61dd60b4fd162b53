"""The tooltip that the player shows for a particle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pmc_core.arrays import FloatArray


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
