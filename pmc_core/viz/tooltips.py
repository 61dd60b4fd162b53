"""Tooltips for particles, as templates that the player fills with each particle's numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.packing import LOG_RANGE, Json, pack_16_bit


@dataclass(frozen=True)
class Number:
    """A placeholder in a tooltip, which the player fills with the point's value in `column`."""

    column: str
    colour: str = ""


@dataclass(frozen=True)
class DetailLine:
    title: str
    parts: Sequence[str | Number]
    colour: str = ""

    def json(self) -> Json:
        return vars(self) | {
            "parts": [vars(part) if isinstance(part, Number) else part for part in self.parts]
        }


@dataclass(frozen=True, eq=False)
class Details:
    """The tooltips of a mark's points.

    `lines` is the template for each group, with −1 for a point in no group. Each column of `logs` broadcasts
    to (frames, points), and holds natural logs, since a density can overflow or underflow a float.
    """

    lines: Mapping[int, Sequence[DetailLine]]
    logs: Mapping[str, FloatArray]

    def json(self) -> Json:
        return {
            "lines": {group % 256: [line.json() for line in lines] for group, lines in self.lines.items()},
            "logs": {name: _packed_logs(values) for name, values in self.logs.items()},
        }


def _packed_logs(values: FloatArray) -> Json:
    top = values[np.isfinite(values)].max(initial=-np.inf)
    return pack_16_bit(np.where(values > top - LOG_RANGE, values, np.nan))
