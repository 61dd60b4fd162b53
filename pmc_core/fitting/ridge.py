"""Repair a thin tail: follow one coordinate into it, with a Laplace approximation of the rest at each step.

EM only learns where draws have been. In a funnel or round a bend, this walk goes on from there.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.modes.mode import Peak
from pmc_core.modes.newton import newton_step, step_cost
from pmc_core.modes.unconstrained import FreeSpace

# From one slice to the next: the change in the log sds, the centre and the log mass, as one length.
_CHANGE = 1.3
_MOST_SLICES, _MOST_NEWTON_STEPS = 48, 3
# The walk ends where a slice counts this much less than the best, in logs.
_FAINT = 9
# A coordinate is a scale if two of its sds change the others' log curvatures by this much, as one length.
_SCALING = 1.5
_SUSPECTS = 60


def scales(space: FreeSpace, bulk: Peak, most_evaluations: int) -> list[int]:
    """The coordinates that set the spread of two or more others, the strongest first."""
    dim = space.dim
    if dim < 3 or space.evaluations + 2 * dim * (2 * dim + 1) > most_evaluations:
        return []
    ends = bulk.point + np.multiply.outer([-1, 1], np.diag(bulk.sds))
    nudges = np.diag(0.3 / np.linalg.norm(bulk.whitener, axis=0))
    heights = space.logpdf(ends[:, :, None] + np.vstack([nudges, -nudges, np.zeros(dim)]))
    with np.errstate(all="ignore"):
        bends = 2 * heights[..., -1:] - heights[..., :dim] - heights[..., dim:-1]
        changes = np.abs(np.diff(np.log(np.where(bends > 1e-9, bends, np.nan)), axis=0)[0])
    changes = np.sort(np.where(np.isfinite(changes) & (np.eye(dim) == 0), changes, 0))
    strengths = np.linalg.norm(changes[:, :-1], axis=1)
    return [j for j in np.argsort(-strengths).tolist() if strengths[j] > _SCALING]


def thinnest(free: FloatArray, weights: FloatArray, influence: FloatArray, tried: list[int]) -> int:
    """The coordinate in whose tails the most influential draws lie."""
    suspects = free[np.argsort(-influence)[:_SUSPECTS]]
    below = np.array([weights @ (free < point) for point in suspects])
    rarity = -np.log(np.maximum(np.minimum(below, 1 - below), 1e-4)).mean(axis=0)
    rarity[tried] = 0
    return int(rarity.argmax())


@dataclass(frozen=True, eq=False)
class _Slice:
    """The density through a point, along the `moving` coordinates alone."""

    space: FreeSpace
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

    def peak(self, basis: FloatArray) -> Peak:
        guess = self.through[self.moving]
        peak = Peak(guess, float(self.logpdf(guess[None])[0]), basis)
        for _ in range(_MOST_NEWTON_STEPS if peak.height > -np.inf else 0):
            before, peak = peak.height, newton_step(self, peak)
            if peak.height < before + 1:
                break
        return peak


def _walk(space: FreeSpace, bulk: Peak, j: int, held: list[int], side: int, stride: float) -> Iterator[Peak]:
    """One peak a slice, leaning along the ridge and as thick as the step."""
    fixed = [j, *held]
    moving = np.setdiff1d(np.arange(space.dim), fixed)
    across = np.linalg.svd(bulk.basis[fixed] / bulk.sds[fixed, None])[2][len(fixed) :].T
    last = Peak(bulk.point[moving], 0, bulk.basis[moving] @ across)
    point, lean = bulk.point, side * bulk.basis @ bulk.basis[j] / bulk.sds[j] ** 2
    lean[held] = 0
    step, slopes = bulk.sds[j] / 4, list[float]()
    while True:
        cut = _Slice(space, point + step * lean, moving)
        peak = cut.peak(last.basis)
        if not np.isfinite(peak.log_mass):
            return
        if point is not bulk.point:
            lean = (cut.whole(peak.point) - point) / step
            slopes.append((peak.log_mass - last.log_mass) / step)
            stretches = np.log(np.linalg.svd(last.whitener @ peak.basis, compute_uv=False) + 1e-30)
            bend = 3 * abs(slopes[-1] - slopes[-2]) * step if len(slopes) > 1 else 0
            change = np.sqrt(stretches @ stretches + peak.distance(cut.through[moving]) ** 2 / 4 + bend)
            step *= np.clip(stride / (change + 1e-9), 0.5, 1.7)
        point, last, basis = cut.whole(peak.point), peak, np.diag(bulk.sds)
        basis[np.ix_(moving, moving)], basis[:, j] = peak.basis, 0.6 * step * lean
        yield Peak(point, peak.height, basis)


def ridge(
    space: FreeSpace,
    bulk: Peak,
    j: int,
    other_scales: Sequence[int],
    score: Callable[[Peak], float],
    most_evaluations: int,
) -> tuple[list[Peak], bool]:
    """Peaks along coordinate j, both ways from `bulk`, always going on where the `score` is higher.

    Other scales are held still, since Newton's method would slide down their funnels. The flag says that the
    evaluations ran out while an end still mattered.
    """
    held = [k for k in other_scales if k != j][: space.dim - 2]
    affordable = max(1, most_evaluations - space.evaluations) / step_cost(space.dim)
    stride = _CHANGE * float(np.clip(_MOST_SLICES / affordable, 1, 2))
    ends = {_walk(space, bulk, j, held, side, stride): np.inf for side in (1, -1)}
    peaks: list[Peak] = []
    best, cost = -np.inf, _MOST_NEWTON_STEPS * step_cost(space.dim)
    while ends and len(peaks) < _MOST_SLICES and space.evaluations + cost <= most_evaluations:
        walk = max(ends, key=ends.__getitem__)
        if ends[walk] < best - _FAINT or (peak := next(walk, None)) is None:
            del ends[walk]
            continue
        peaks.append(peak)
        ends[walk] = score(peak)
        best = max(best, ends[walk])
    return peaks, any(end > best - _FAINT / 3 for end in ends.values())
