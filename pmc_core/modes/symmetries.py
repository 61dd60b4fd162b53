"""Candidates for other modes: a known one with its labels swapped, or crossed with another."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode, nearest
from pmc_core.modes.tuning import Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget


def _permutations(space: UnconstrainedTarget, mode: Mode) -> FloatArray:
    """Return the mode with each two coordinates exchanged. Maximising then swaps the rest."""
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
        differs = np.abs(partners[k].point - mode.point) > tuning.CROSSOVER_DISTANCE * mode.sds
        masks = np.vstack([np.eye(dim) > 0, np.tri(dim) > 0, np.tri(dim) == 0, rng.random((dim, dim)) < 0.5])
        points.append(np.where(np.unique(masks & differs, axis=0), partners[k].point, mode.point))
    return np.vstack(points)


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
    # A permutation swaps only one of a component's parameters, so it is kept however low its density.
    for strategy, points, least in (
        (Strategy.CROSSOVER, _crossovers(mode, partners, rng), high),
        (Strategy.PERMUTATION, _permutations(space, mode), -np.inf),
    ):
        if strategy not in strategies:
            continue
        spare = max(0, most_evaluations - space.evaluations)
        new = points[nearest(partners, points)[1] > tuning.DIFFERENT_MODE][:spare]
        for point, log_density in zip(new, space.logpdf(new).tolist(), strict=True):
            if log_density > least:
                found.append(_image(mode, point, log_density))
    return sorted(found, key=lambda start: -start.log_density)
