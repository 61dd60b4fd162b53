"""Marks that are markers: points, and particles that know their ancestors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.viz.marks.mark import DEFAULT_SIZE, Growing, GrowingStyle, packed_sizes
from pmc_core.viz.packing import Json, StaticLayers, pack, pack_16_bit
from pmc_core.viz.palette import kernel_style
from pmc_core.viz.tooltips import Details


class PointStyle(GrowingStyle, total=False):
    symbol: str
    size: float | FloatArray
    groups: IntArray | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Points(Growing):
    """A marker at each point.

    size: the markers' diameter in pixels, or each one's own.
    groups: the index of each point's kernel, whose colour and symbol the point takes, or −1 for none.
    """

    kind = "points"

    symbol: str = "circle"
    size: float | FloatArray = DEFAULT_SIZE
    groups: IntArray | None = None

    def style(self) -> Json:
        return super().style() | {"symbol": self.symbol}

    def layer(self, static_layers: StaticLayers) -> Json:
        found = super().layer(static_layers) | {"sizes": packed_sizes(self.size)}
        if self.groups is not None:
            found["groups"] = pack(self.groups.astype(np.uint8))  # −1 wraps to 255
        return found

    def trace(self, frame: int) -> Json:
        size = self._at(self.size, frame) if isinstance(self.size, np.ndarray) else self.size
        marker: Json = {"color": self.colour, "symbol": self.symbol, "size": size}
        if self.groups is not None:
            own = (self.colour, self.symbol)
            styles = [own if group < 0 else kernel_style(group) for group in self._at(self.groups, frame)]
            marker |= {"color": [colour for colour, _ in styles], "symbol": [symbol for _, symbol in styles]}
        marker |= {"opacity": self.opacity, "line": {"width": 0}}
        return self._scatter(frame) | {"mode": "markers", "marker": marker}

    def _by_point(self) -> dict[str, NDArray[Any]]:
        own = {"size": self.size, "groups": self.groups}
        return super()._by_point() | {
            name: each for name, each in own.items() if isinstance(each, np.ndarray)
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Particles(Points):
    """Points with their ancestry, by frame and particle.

    origins: the (x, y) of each particle's ancestor.
    copies: the number of copies that resampling makes of each. With it, the player animates the resampling,
        move and weighting between frames.
    details: the tooltip of each particle.
    """

    origins: FloatArray
    copies: IntArray | None = None
    details: Details | None = None

    def layer(self, static_layers: StaticLayers) -> Json:
        found = super().layer(static_layers)
        found["fromX"], found["fromY"] = map(pack_16_bit, np.moveaxis(self.origins, -1, 0))
        if self.copies is not None:
            found["copies"] = pack(np.minimum(self.copies, 255).astype(np.uint8))
        if self.details is not None:
            found["details"] = self.details.json()
        return found

    def _by_point(self) -> dict[str, NDArray[Any]]:
        copies = {} if self.copies is None else {"copies": self.copies}
        return super()._by_point() | {"origins": self.origins[..., 0]} | copies
