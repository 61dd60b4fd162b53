"""Where one mode suggests others: with its labels swapped, its signs changed, or crossed with another."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes.mode import NEGLIGIBLE, Peak, nearest
from pmc_core.modes.unconstrained import FreeSpace

_MOST_PARTNERS = 6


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


def _mirrors(peak: Peak) -> FloatArray:
    """The peak with the signs changed of some neighbours, or of coordinates that interact, as loadings do."""
    dim, lengths = len(peak.point), np.linalg.norm(peak.whitener, axis=0)
    ties = np.abs((peak.whitener / lengths).T @ (peak.whitener / lengths))
    first, last = np.triu_indices(dim)
    runs = (np.arange(dim) >= first[:, None]) & (np.arange(dim) <= last[:, None])
    groups = np.vstack([runs, *(ties > least for least in (0.002, 0.02, 0.1, 0.3))])
    return np.where(np.unique(groups & (np.abs(peak.point) > 2 * peak.sds), axis=0), -peak.point, peak.point)


def beyond_valleys(space: FreeSpace, starts: list[Peak], known: list[Peak]) -> list[Peak]:
    """The starts from which the density falls on the way to the nearest known peak. Costs two points each."""
    if not starts:
        return []
    points = np.array([start.point for start in starts])
    homes, distances = nearest(known, points)
    between = space.logpdf(np.array([points + share * (homes - points) for share in (0.25, 0.5)])).min(axis=0)
    return [
        start
        for start, low, distance in zip(starts, between, distances, strict=True)
        if distance > 3 and low < start.height - 0.5
    ]


def _image(peak: Peak, point: FloatArray, height: float) -> Peak:
    """With the peak's shape carried along, where its coordinates have only changed places or signs."""
    sources = np.arange(len(point))
    for j in np.flatnonzero(np.abs(point) != np.abs(peak.point)):
        sources[j] = next(iter(np.flatnonzero(peak.point == point[j])), j)
    if len(set(sources)) < len(point):
        return Peak(point, height, peak.basis)
    return Peak(point, height, np.where(point == -peak.point, -1, 1)[:, None] * peak.basis[sources])


def relatives(
    space: FreeSpace, peak: Peak, partners: list[Peak], most_evaluations: int, rng: np.random.Generator
) -> list[Peak]:
    """Those that are no known peak, highest first. Only a swap may be low as it stands."""
    found, high = [], peak.height - 2 * NEGLIGIBLE - space.dim
    for points, least in (
        (_crossings(peak, partners, rng), high),
        (_mirrors(peak), high),
        (_swaps(space, peak), -np.inf),
    ):
        new = points[nearest(partners, points)[1] > 3][: max(0, most_evaluations - space.evaluations)]
        heights = space.logpdf(new)
        found += [_image(peak, new[k], float(heights[k])) for k in np.flatnonzero(heights > least)]
    return sorted(found, key=lambda start: -start.height)
