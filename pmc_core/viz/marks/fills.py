"""Marks that are filled: bands and areas."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmc_core.arrays import FloatArray
from pmc_core.viz.marks.mark import Growing, Shape
from pmc_core.viz.packing import Json, StaticLayers, pack
from pmc_core.viz.palette import translucent


def _filled(colour: str, opacity: float) -> Json:
    return {"mode": "none", "fill": "toself", "fillcolor": translucent(colour, opacity), "hoverinfo": "skip"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Band(Growing):
    """The region from `low` up to `y`, along `x`. Histograms and bars are bands too."""

    kind = "band"

    low: FloatArray
    opacity: float = 0.2

    def layer(self, static_layers: StaticLayers) -> Json:
        return super().layer(static_layers) | {"low": pack(self.low)}

    def trace(self, frame: int) -> Json:
        """Return a polygon that runs along `y`, and back along `low`."""
        x, high, low = (self._at(array, frame) for array in (self.x, self.y, self.low))
        x, y = np.append(x, x[::-1]), np.append(high, low[::-1])
        # A gap would split the polygon in two.
        known = np.isfinite(x) & np.isfinite(y)
        return {"type": "scatter", "x": x[known], "y": y[known]} | _filled(self.colour, self.opacity)

    def y_values(self) -> list[FloatArray]:
        return [self.y, self.low]

    def _by_point(self) -> dict[str, NDArray[Any]]:
        return super()._by_point() | {"low": self.low}


@dataclass(frozen=True, eq=False, kw_only=True)
class Area(Shape):
    """A filled polygon. A NaN starts another polygon, or a hole if that runs the other way round."""

    kind = "area"

    def trace(self, frame: int) -> Json:
        return self._scatter(frame) | _filled(self.colour, self.opacity)
