"""Marks that colour the cells of a grid: heat maps, and regions that each belong to a kernel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmc_core.arrays import evenly
from pmc_core.viz.marks.mark import Mark, row_of
from pmc_core.viz.packing import Json, StaticLayers, pack
from pmc_core.viz.palette import KERNEL_COLOURS, translucent

_LEAST_PEAK = 1e-300


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid(Mark):
    """Cells of shape (frames, rows, columns), which fill the box whose ends are `x` and `y`."""

    cells: NDArray[Any]

    def __post_init__(self) -> None:
        if self.x.shape != (2,) or self.y.shape != (2,) or self.cells.ndim != 3:
            raise ValueError(
                f"{type(self).__name__} needs two ends on each axis, and cells by frame, row and column. "
                f"The shapes are x {self.x.shape}, y {self.y.shape}, cells {self.cells.shape}."
            )

    @property
    def is_animated(self) -> bool:
        return len(self.cells) > 1

    def _heatmap(self, frame: int) -> Json:
        _, rows, columns = self.cells.shape
        edges = {"x": evenly(self.x, columns + 1), "y": evenly(self.y, rows + 1)}
        return {"type": "heatmap", "z": row_of(self.cells, frame), "showscale": False} | edges


@dataclass(frozen=True, eq=False, kw_only=True)
class Image(Grid):
    """A heat map. A cell's opacity is the square root of its value over the largest in its frame."""

    kind = "image"

    def layer(self, static_layers: StaticLayers) -> Json:
        peaks = np.maximum(self.cells.max(axis=(1, 2), keepdims=True), _LEAST_PEAK)
        levels = (255 * np.sqrt(self.cells / peaks)).astype(np.uint8)
        return super().layer(static_layers) | {"cells": pack(levels)}

    def trace(self, frame: int) -> Json:
        found = self._heatmap(frame)
        scale = [(level**2, translucent(self.colour, level)) for level in np.linspace(0, 1, 17).tolist()]
        limits = {"zmin": 0, "zmax": max(float(found["z"].max()), _LEAST_PEAK)}
        return found | limits | {"colorscale": scale, "zsmooth": "best", "opacity": self.opacity}


@dataclass(frozen=True, eq=False, kw_only=True)
class Regions(Grid):
    """A map in which each cell holds the index of a kernel, and takes that kernel's colour."""

    kind = "regions"

    opacity: float = 0.3

    def layer(self, static_layers: StaticLayers) -> Json:
        return super().layer(static_layers) | {"cells": pack(self.cells.astype(np.uint8))}

    def trace(self, frame: int) -> Json:
        found, last = self._heatmap(frame), len(KERNEL_COLOURS) - 1
        scale = [(index / last, colour) for index, colour in enumerate(KERNEL_COLOURS)]
        colours = {"z": found["z"] % len(KERNEL_COLOURS), "zmin": 0, "zmax": last, "colorscale": scale}
        return found | colours | {"opacity": self.opacity}
