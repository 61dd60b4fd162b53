"""Candidates for other modes: a known one with its labels swapped, or crossed with another."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode, nearest
from pmc_core.modes.tuning import Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget


def _permutations(space: UnconstrainedTarget, mode: Mode) -> FloatArray:
    """Return the mode with each two coordinates exchanged. Maximising brings the rest of a label."""
    i, j = np.triu_indices(space.dim, 1)
    alike = (space.target.bounds[i] == space.target.bounds[j]).all(axis=1)
    i, j, rows = i[alike], j[alike], np.arange(alike.sum())
    points = np.tile(mode.point, (len(rows), 1))
    points[rows, i], points[rows, j] = mode.point[j], mode.point[i]
    return points


def _crossovers(mode: Mode, partners: list[Mode], rng: np.random.Generator) -> FloatArray:
    """Return the mode with one coordinate from a partner, or the first few, or a random half."""
    dim = len(mode.point)
    points = [np.empty((0, dim))]
    for k in rng.permutation(len(partners))[: tuning.MAX_PARTNERS]:
        differs = np.abs(partners[k].point - mode.point) > 2 * mode.sds
        masks = np.vstack([np.eye(dim) > 0, np.tri(dim) > 0, np.tri(dim) == 0, rng.random((dim, dim)) < 0.5])
        points.append(np.where(np.unique(masks & differs, axis=0), partners[k].point, mode.point))
    return np.vstack(points)


def beyond_valleys(space: UnconstrainedTarget, starts: list[Mode], known: list[Mode]) -> list[Mode]:
    """Return the starts that a valley separates from the nearest known mode. Each costs two evaluations."""
    if not starts:
        return []
    points = np.array([start.point for start in starts])
    closest, distances = nearest(known, points)
    between = space.logpdf(np.array([points + share * (closest - points) for share in (0.25, 0.5)])).min(
        axis=0
    )
    return [
        start
        for start, low, distance in zip(starts, between, distances, strict=True)
        if distance > tuning.DIFFERENT_MODE and low < start.log_density - tuning.VALLEY
    ]


def _image(mode: Mode, point: FloatArray, log_density: float) -> Mode:
    """Return a mode at `point`. If coordinates have only changed places, its shape changes with them."""
    sources = np.arange(len(point))
    for j in np.flatnonzero(point != mode.point):
        sources[j] = next(iter(np.flatnonzero(mode.point == point[j])), j)
    return Mode(point, log_density, mode.basis[sources] if len(set(sources)) == len(point) else mode.basis)


def candidates(
    space: UnconstrainedTarget,
    mode: Mode,
    partners: list[Mode],
    most_evaluations: int,
    strategies: Strategy,
    rng: np.random.Generator,
) -> list[Mode]:
    """Return the candidate points that are not at a known mode, best first."""
    found, high = [], mode.log_density - 2 * tuning.NEGLIGIBLE - space.dim
    # A permutation moves only part of a label, so it may be low as it stands.
    for strategy, points, least in (
        (Strategy.CROSSOVER, _crossovers(mode, partners, rng), high),
        (Strategy.PERMUTATION, _permutations(space, mode), -np.inf),
    ):
        if strategy not in strategies:
            continue
        new = points[nearest(partners, points)[1] > tuning.DIFFERENT_MODE][
            : max(0, most_evaluations - space.evaluations)
        ]
        log_densities = space.logpdf(new)
        found += [
            _image(mode, new[k], float(log_densities[k])) for k in np.flatnonzero(log_densities > least)
        ]
    return sorted(found, key=lambda start: -start.log_density)
