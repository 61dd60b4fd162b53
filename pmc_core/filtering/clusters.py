"""Weighted k-means, which gives the experts a start from which EM does not stall."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.weights.resampling import pointed_at

_TRIES, _LLOYD_STEPS = 3, 10


def _squared_distances(points: FloatArray, centres: FloatArray) -> FloatArray:
    """Return shape (tries, centres, n), less each point's own squared length."""
    values: FloatArray = (centres**2).sum(axis=2)[..., None] - 2 * centres @ points.T
    return values


def cluster_labels(points: FloatArray, weights: FloatArray, count: int, rng: np.random.Generator) -> IntArray:
    """Return the labels from the best of a few k-means++ starts, which run side by side."""
    points = points - weights @ points
    heavy = weights > 1e-3 / len(weights)
    kept, masses = points[heavy], weights[heavy]
    lengths = (kept**2).sum(axis=1)
    centres, nearest = np.empty((_TRIES, count, points.shape[1])), np.ones((_TRIES, len(kept)))
    for k in range(count):
        centres[:, k] = [kept[pointed_at(masses * (row + 1e-12), rng.random(1))[0]] for row in nearest]
        distances = np.maximum(_squared_distances(kept, centres[:, k : k + 1])[:, 0] + lengths, 0)
        nearest = np.minimum(nearest, distances) if k else distances
    for _ in range(_LLOYD_STEPS):
        closest = _squared_distances(kept, centres).argmin(axis=1)
        members = (closest[:, None] == np.arange(count)[:, None]) * masses
        sizes = members.sum(axis=2, keepdims=True)
        centres = np.where(sizes > 0, members @ kept / np.maximum(sizes, 1e-300), centres)
    best = (_squared_distances(kept, centres).min(axis=1) @ masses).argmin()
    labels: IntArray = _squared_distances(points, centres[best][None])[0].argmin(axis=0)
    return labels
