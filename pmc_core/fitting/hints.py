"""Where one mode suggests others: along its axes, with its labels swapped, and crossed with another."""

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray, midpoints
from pmc_core.fitting.peaks import NEGLIGIBLE, Peak
from pmc_core.fitting.space import FreeSpace
from pmc_core.fitting.units import origin_and_unit

SCAN_POINTS = 64
# A line with this many bumps is rugged, and is scanned more finely where it has under so many points a bump.
_RUGGED, _POINTS_PER_BUMP = 4, 8
_MOST_PARTNERS = 6


def _bumps(heights: FloatArray) -> BoolArray:
    """Local maxima that stand out from rounding."""
    rises, least = np.diff(np.maximum(heights, -1e200)), 1e-3 + 1e-9 * np.abs(heights[1:-1])
    return np.pad((rises[:-1] > 0) & (rises[1:] <= 0) & (rises[:-1] - rises[1:] > least), 1)


def _scan_axis(
    space: FreeSpace, peak: Peak, j: int, offsets: FloatArray, most_evaluations: int
) -> tuple[list[Peak], bool]:
    """The bumps along one line through the peak, and whether some lie too close to be told apart."""
    axis = np.eye(space.dim)[j]
    heights = space.logpdf(peak.point + np.outer(offsets, axis))
    while True:
        places = np.flatnonzero(_bumps(heights))
        crowded = np.zeros(len(offsets) - 1, dtype=bool)
        if len(places) >= _RUGGED:
            for first, last in zip(places, places[2:], strict=False):
                if last - first < 2 * _POINTS_PER_BUMP:
                    crowded[max(0, first - _POINTS_PER_BUMP) : last + _POINTS_PER_BUMP] = True
        more = midpoints(offsets)[crowded]
        if not len(more) or space.evaluations + len(more) > most_evaluations:
            bumps = [Peak(peak.point + offsets[k] * axis, float(heights[k]), peak.basis) for k in places]
            return bumps, bool(len(more))
        order = np.argsort(np.append(offsets, more))
        heights = np.append(heights, space.logpdf(peak.point + np.outer(more, axis)))[order]
        offsets = np.append(offsets, more)[order]


def scanned(
    space: FreeSpace, peak: Peak, most_evaluations: int, rng: np.random.Generator
) -> tuple[list[Peak], bool]:
    """The other bumps along each axis, highest first, and whether a line was too rugged to be covered."""
    widths, size = 1 / np.linalg.norm(peak.whitener, axis=0), np.abs(peak.point)
    unit = origin_and_unit(space, peak)[1]
    reach = np.where(space.bounds_of > 0, size + 6, np.max([300 * widths, 3 * size, 50 * unit], axis=0))
    found, unresolved = list[Peak](), False
    for j in range(space.dim):
        spare = most_evaluations - (space.dim - 1 - j) * SCAN_POINTS
        if space.evaluations + SCAN_POINTS > spare or not 0 < widths[j] < reach[j]:
            continue
        side = np.geomspace(widths[j], reach[j] * (1 + 0.3 * rng.random()), SCAN_POINTS // 2)
        bumps, rugged = _scan_axis(space, peak, j, np.append(-side[::-1], side), spare)
        found, unresolved = found + bumps, unresolved or rugged
    others = [bump for bump in found if peak.distance(bump.point) > 3]
    return sorted(others, key=lambda bump: -bump.height), unresolved


def _swaps(space: FreeSpace, peak: Peak) -> FloatArray:
    """The peak with two coordinates exchanged. A climb from there brings the rest of each label along."""
    i, j = np.triu_indices(space.dim, 1)
    alike = (space.target.bounds[i] == space.target.bounds[j]).all(axis=1)
    i, j, rows = i[alike], j[alike], np.arange(alike.sum())
    points = np.tile(peak.point, (len(rows), 1))
    points[rows, i], points[rows, j] = peak.point[j], peak.point[i]
    return points


def _crossings(peak: Peak, partners: list[Peak], rng: np.random.Generator) -> FloatArray:
    """The peak with one coordinate from a partner, or the first few, or a random half."""
    dim = len(peak.point)
    points = [np.empty((0, dim))]
    for k in rng.permutation(len(partners))[:_MOST_PARTNERS]:
        differs = np.abs(partners[k].point - peak.point) > 2 * peak.sds
        masks = np.vstack([np.eye(dim) > 0, np.tri(dim) > 0, np.tri(dim) == 0, rng.random((dim, dim)) < 0.5])
        points.append(np.where(np.unique(masks & differs, axis=0), partners[k].point, peak.point))
    return np.vstack(points)


def _nearest(peaks: list[Peak], points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The nearest peak to each point, and its distance in sds."""
    distances = np.array([peak.distance(points) for peak in peaks])
    return np.array([peak.point for peak in peaks])[distances.argmin(axis=0)], distances.min(axis=0)


def beyond_valleys(space: FreeSpace, starts: list[Peak], known: list[Peak]) -> list[Peak]:
    """The starts from which the density falls on the way to the nearest known peak. Costs two points each."""
    if not starts:
        return []
    points = np.array([start.point for start in starts])
    nearest, distances = _nearest(known, points)
    between = space.logpdf(np.array([points + share * (nearest - points) for share in (0.25, 0.5)])).min(
        axis=0
    )
    return [
        start
        for start, low, distance in zip(starts, between, distances, strict=True)
        if distance > 3 and low < start.height - 0.5
    ]


def relatives(
    space: FreeSpace, peak: Peak, partners: list[Peak], most_evaluations: int, rng: np.random.Generator
) -> list[Peak]:
    """Swaps and crossings that are no known peak, highest first. A crossing must be high as it stands."""
    found = []
    for points, least in (
        (_crossings(peak, partners, rng), peak.height - 2 * NEGLIGIBLE - space.dim),
        (_swaps(space, peak), -np.inf),
    ):
        new = points[_nearest(partners, points)[1] > 3][: max(0, most_evaluations - space.evaluations)]
        heights = space.logpdf(new)
        found += [Peak(new[k], float(heights[k]), peak.basis) for k in np.flatnonzero(heights > least)]
    return sorted(found, key=lambda start: -start.height)
