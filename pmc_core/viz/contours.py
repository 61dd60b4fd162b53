"""Contour lines and filled contours, as paths that the player can draw."""

from collections.abc import Iterable

import numpy as np
from contourpy import contour_generator

from pmc_core.arrays import FloatArray, evenly, midpoints

_MASSES = (0.25, 0.5, 0.75, 0.9, 0.99)


def join_paths(paths: Iterable[FloatArray]) -> FloatArray:
    """Join paths of (x, y) pairs into one, with NaN between them."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(piece for path in paths for piece in (path, gap))])[1:]


def cell_centres(box: FloatArray, side: int) -> FloatArray:
    """Return the centres of `side` cells along each axis of a box, as points, with x varying fastest."""
    axes = (midpoints(evenly(span, side + 1)) for span in box)
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(box))


def contour_lines(xs: FloatArray, ys: FloatArray, values: FloatArray, levels: Iterable[float]) -> FloatArray:
    """Return the contours at `levels` as one path. `values` has shape (len(ys), len(xs))."""
    tracer = contour_generator(xs, ys, values, line_type="Separate")
    return join_paths(np.asarray(line) for level in levels for line in tracer.lines(level))


def _by_mass(density: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the log density, and the levels that enclose 25, 50, 75, 90 and 99% of the mass."""
    ordered = np.sort(density, axis=None)[::-1]
    levels = ordered[np.searchsorted(np.cumsum(ordered) / ordered.sum(), _MASSES)]
    floor = max(float(levels[-1]) / 1e3, 1e-300)
    return np.log(np.maximum(density, floor)), np.log(np.maximum(levels, floor))


def mass_contours(xs: FloatArray, ys: FloatArray, density: FloatArray) -> FloatArray:
    return contour_lines(xs, ys, *_by_mass(density))


def mass_regions(xs: FloatArray, ys: FloatArray, density: FloatArray) -> list[FloatArray]:
    return regions_above(xs, ys, *_by_mass(density))


def regions_above(
    x: FloatArray, y: FloatArray, values: FloatArray, levels: Iterable[float]
) -> list[FloatArray]:
    """Return, for each level, the outline of where `values` exceed it. The grid may be curvilinear."""
    tracer = contour_generator(x, y, values, fill_type="OuterOffset")
    return [
        join_paths(
            ring
            for points, offsets in zip(*tracer.filled(level, np.inf)[:2], strict=True)
            for ring in np.split(np.asarray(points), np.asarray(offsets)[1:-1])
        )
        for level in levels
    ]
