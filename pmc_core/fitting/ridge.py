"""Repair a thin tail: follow one coordinate into it, with a Laplace approximation of the rest at each step.

EM learns only where there are draws. This walk goes beyond them, down a funnel or round a bend.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode
from pmc_core.modes.newton import newton_step, step_cost
from pmc_core.modes.unconstrained import UnconstrainedTarget


def scale_coordinates(space: UnconstrainedTarget, bulk: Mode, most_evaluations: int) -> list[int]:
    """Return the coordinates that set the spread of two or more others, the strongest first."""
    dim = space.dim
    if dim < 3 or space.evaluations + 2 * dim * (2 * dim + 1) > most_evaluations:
        return []
    ends = bulk.point + np.multiply.outer([-1, 1], np.diag(bulk.sds))
    differences = np.diag(tuning.SCALING_DIFFERENCE / np.linalg.norm(bulk.whitener, axis=0))
    log_densities = space.logpdf(ends[:, :, None] + np.vstack([differences, -differences, np.zeros(dim)]))
    with np.errstate(all="ignore"):
        bends = 2 * log_densities[..., -1:] - log_densities[..., :dim] - log_densities[..., dim:-1]
        changes = np.abs(np.diff(np.log(np.where(bends > 1e-9, bends, np.nan)), axis=0)[0])
    changes = np.sort(np.where(np.isfinite(changes) & (np.eye(dim) == 0), changes, 0))
    strengths = np.linalg.norm(changes[:, :-1], axis=1)
    return [j for j in np.argsort(-strengths).tolist() if strengths[j] > tuning.SCALING]


def thinnest_coordinate(
    free: FloatArray, weights: FloatArray, influence: FloatArray, tried: list[int]
) -> int:
    """Return the coordinate in whose tails the most influential draws lie."""
    suspects = free[np.argsort(-influence)[: tuning.INFLUENTIAL_DRAWS]]
    below = np.array([weights @ (free < point) for point in suspects])
    rarity = -np.log(np.maximum(np.minimum(below, 1 - below), 1e-4)).mean(axis=0)
    rarity[tried] = 0
    return int(rarity.argmax())


@dataclass(frozen=True, eq=False)
class _Slice:
    """The density through a point, along the `moving` coordinates alone."""

    space: UnconstrainedTarget
    through: FloatArray
    moving: IntArray

    @property
    def dim(self) -> int:
        return len(self.moving)

    @property
    def evaluations(self) -> int:
        return self.space.evaluations

    def whole(self, free: FloatArray) -> FloatArray:
        points = np.tile(self.through, (*free.shape[:-1], 1))
        points[..., self.moving] = free
        return points

    def logpdf(self, free: FloatArray) -> FloatArray:
        return self.space.logpdf(self.whole(free))

    def mode(self, basis: FloatArray) -> Mode:
        guess = self.through[self.moving]
        mode = Mode(guess, float(self.logpdf(guess[None])[0]), basis)
        for _ in range(tuning.SLICE_NEWTON_STEPS if mode.log_density > -np.inf else 0):
            before, mode = mode.log_density, newton_step(self, mode)
            if mode.log_density < before + tuning.SLICE_GAIN:
                break
        return mode


def _walk(
    space: UnconstrainedTarget, bulk: Mode, j: int, held: list[int], side: int, stride: float
) -> Iterator[Mode]:
    """Yield the mode of each slice, with a shape that follows the ridge and is as thick as the step."""
    fixed = [j, *held]
    moving = np.setdiff1d(np.arange(space.dim), fixed)
    across = np.linalg.svd(bulk.basis[fixed] / bulk.sds[fixed, None])[2][len(fixed) :].T
    last = Mode(bulk.point[moving], 0, bulk.basis[moving] @ across)
    point, direction = bulk.point, side * bulk.basis @ bulk.basis[j] / bulk.sds[j] ** 2
    direction[held] = 0
    step, slopes = tuning.FIRST_SLICE_STEP * bulk.sds[j], list[float]()
    while True:
        cut = _Slice(space, point + step * direction, moving)
        mode = cut.mode(last.basis)
        if not np.isfinite(mode.log_mass):
            return
        if point is not bulk.point:
            direction = (cut.whole(mode.point) - point) / step
            slopes.append((mode.log_mass - last.log_mass) / step)
            stretches = np.log(np.linalg.svd(last.whitener @ mode.basis, compute_uv=False) + 1e-30)
            bend = 3 * abs(slopes[-1] - slopes[-2]) * step if len(slopes) > 1 else 0
            change = np.sqrt(stretches @ stretches + mode.distance(cut.through[moving]) ** 2 / 4 + bend)
            step *= np.clip(stride / (change + 1e-9), *tuning.SLICE_STEP_GROWTH)
        point, last, basis = cut.whole(mode.point), mode, np.diag(bulk.sds)
        basis[np.ix_(moving, moving)], basis[:, j] = mode.basis, tuning.SLICE_THICKNESS * step * direction
        yield Mode(point, mode.log_density, basis)


def ridge(
    space: UnconstrainedTarget,
    bulk: Mode,
    j: int,
    other_scales: Sequence[int],
    score: Callable[[Mode], float],
    most_evaluations: int,
) -> tuple[list[Mode], bool]:
    """Return modes along coordinate j, both ways from `bulk`, always going on where the `score` is higher.

    Other scales are held still, since Newton's method would slide down their funnels. The flag says that the
    evaluations ran out while an end still mattered.
    """
    held = [k for k in other_scales if k != j][: space.dim - 2]
    affordable = max(1, most_evaluations - space.evaluations) / step_cost(space.dim)
    stride = tuning.SLICE_CHANGE * float(np.clip(tuning.MAX_SLICES / affordable, 1, 2))
    ends = {_walk(space, bulk, j, held, side, stride): np.inf for side in (1, -1)}
    modes: list[Mode] = []
    best, cost = -np.inf, tuning.SLICE_NEWTON_STEPS * step_cost(space.dim)
    while ends and len(modes) < tuning.MAX_SLICES and space.evaluations + cost <= most_evaluations:
        walk = max(ends, key=ends.__getitem__)
        if ends[walk] < best - tuning.FAINT or (mode := next(walk, None)) is None:
            del ends[walk]
            continue
        modes.append(mode)
        ends[walk] = score(mode)
        best = max(best, ends[walk])
    return modes, any(end > best - tuning.UNFINISHED for end in ends.values())
