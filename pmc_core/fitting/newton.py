"""Newton's method from many starts at once, by finite differences in each climber's own units.

Each climber keeps a basis in which the curvature is about 1, so scales and correlations do not matter.
"""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.fitting.space import FreeSpace

_PROBE, _LEAST_PROBE = 0.1, 1e-5
_LENGTHS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 1, 2, 4, 16])
_MOST_STEPS = 80
# A climber whose surroundings have lost this much mass, in logs, is going down a funnel.
_NECK = 20


@dataclass(frozen=True, eq=False)
class Peak:
    """A point, its log density, and a basis whose columns are one sd long."""

    point: FloatArray
    height: float
    basis: FloatArray

    @property
    def log_mass(self) -> float:
        return self.height + float(np.linalg.slogdet(self.basis)[1])

    def distance(self, points: FloatArray) -> FloatArray:
        values: FloatArray = np.linalg.norm(
            (points - self.point) @ np.linalg.pinv(self.basis, 1e-30).T, axis=-1
        )
        return values


def step_cost(dim: int) -> int:
    return dim * (dim + 1) + len(_LENGTHS) + 2 * dim


def _derivatives(rises: FloatArray, dim: int) -> tuple[FloatArray, FloatArray]:
    """The gradient and the negated Hessian, from rises along ± each axis and each sum of two axes."""
    bends, (i, j) = -rises.sum(axis=1), np.triu_indices(dim, 1)
    curvature = bends[:, :dim, None] * np.eye(dim)
    curvature[:, i, j] = curvature[:, j, i] = (bends[:, dim:] - bends[:, i] - bends[:, j]) / 2
    return (rises[:, 0, :dim] - rises[:, 1, :dim]) / 2, curvature


def climb(
    space: FreeSpace,
    starts: FloatArray,
    heights: FloatArray,
    bases: FloatArray,
    known: list[Peak],
    most_evaluations: int,
) -> tuple[list[Peak], list[Peak]]:
    """Where each climber ended, unless at a known peak, and the point of its path with the most mass.

    The second matters in a funnel, whose highest point lies in a neck that holds nothing.
    """
    dim, axes, (i, j) = space.dim, np.eye(space.dim), np.triu_indices(space.dim, 1)
    offsets = np.vstack([axes, axes[i] + axes[j]])
    points, heights, bases, probes = starts.copy(), heights.copy(), bases.copy(), np.full(len(starts), _PROBE)
    active, repeats = np.arange(len(starts)), set()
    idle = np.zeros(len(starts))  # steps spent against a wall since the last real gain
    roomiest: dict[int, Peak] = {}
    long_enough = space.evaluations + most_evaluations / 4
    for count in range(_MOST_STEPS):
        affordable = (most_evaluations - space.evaluations) // step_cost(dim)
        if space.evaluations > long_enough:  # leave something for later waves: only the leader goes on
            affordable = min(
                affordable,
                int(
                    heights[active].max(initial=-np.inf)
                    >= max([*heights, *(peak.height for peak in known)], default=0)
                ),
            )
        active = np.sort(active[np.argsort(-heights[active])[: max(0, affordable)]])
        if not len(active):
            break
        here, level, probe = points[active], heights[active], probes[active]
        reach = probe[:, None, None] * offsets @ bases[active].transpose(0, 2, 1)
        around = here[:, None, None] + np.stack([reach, -reach], axis=1)
        nearby = space.logpdf(around)
        rises = nearby - level[:, None, None]
        clear: BoolArray = np.isfinite(rises.sum(axis=(1, 2)))
        slope, curvature = _derivatives(np.where(np.isfinite(rises), rises, 0), dim)
        # At a wall the curvature is unknown: the basis stays, and the probe shrinks.
        bends, turns = np.linalg.eigh(
            np.where(clear[:, None, None], curvature / probe[:, None, None] ** 2, axes)
        )
        noise = 1e-14 * np.abs(level) / probe**2
        stretch = turns / np.sqrt(np.clip(np.abs(bends), np.clip(noise, 1e-3, 1)[:, None], 1e8))[:, None]
        basis, step = bases[active] @ stretch, np.einsum("sij,si->sj", stretch, slope / probe[:, None])
        # The full step at several lengths, and each axis alone, which slides along a wall.
        moves = np.concatenate(
            [_LENGTHS[:, None] * step[:, None], axes * step[:, None], axes * step[:, None] / 4], axis=1
        )
        trials = np.concatenate(
            [here[:, None] + moves @ basis.transpose(0, 2, 1), around.reshape(len(active), -1, dim)], axis=1
        )
        reached = np.hstack([space.logpdf(trials[:, : moves.shape[1]]), nearby.reshape(len(active), -1)])
        best, gain = reached.argmax(axis=1), reached.max(axis=1) - level
        points[active] = np.where(gain[:, None] > 0, trials[np.arange(len(active)), best], here)
        heights[active], bases[active] = np.maximum(level, reached.max(axis=1)), basis
        probes[active] = np.where(clear, np.minimum(2 * probe, _PROBE), probe / 5)
        idle[active] = np.where(~clear & (gain < 0.1), idle[active] + 1, idle[active] * (gain < 0.1))
        settled = (np.abs(np.log(np.maximum(np.abs(bends), 1e-9))) < 1.5).all(axis=1)
        done = (
            (clear & (gain < 0.01) & (settled | (count > 15)))
            | (probes[active] < _LEAST_PROBE)
            | (idle[active] > 5)
            | (np.abs(basis).max(axis=(1, 2)) > 1e40)
        )
        for row, k in enumerate(active.tolist()):
            now = Peak(here[row], float(level[row]), basis[row])
            if clear[row] and count > 1 and (k not in roomiest or now.log_mass > roomiest[k].log_mass):
                roomiest[k] = now
            if clear[row] and k in roomiest and now.log_mass < roomiest[k].log_mass - _NECK:
                done[row], points[k], heights[k], bases[k] = (
                    True,
                    roomiest[k].point,
                    roomiest[k].height,
                    roomiest[k].basis,
                )
            if any(peak.distance(points[k]) < 1 and heights[k] < peak.height + 0.1 for peak in known):
                done[row] = True
                repeats.add(k)
        active = active[~done]
    ends = [Peak(points[k], float(heights[k]), bases[k]) for k in range(len(starts)) if k not in repeats]
    return ends, list(roomiest.values())
