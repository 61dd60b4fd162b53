"""Newton's method from many starts at once, by finite differences in each climber's own units.

Each climber keeps a basis in which the curvature is about 1, so scales and correlations do not matter.
"""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.modes.mode import Peak
from pmc_core.modes.unconstrained import FARTHEST, Surface

_PROBE, _LEAST_PROBE = 0.1, 1e-5
_LENGTHS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 1, 2, 4, 16])
_MOST_STEPS = 80
# A climber whose surroundings have lost this much mass, in logs, is going down a funnel.
_NECK = 20


def step_cost(dim: int) -> int:
    return dim * (dim + 1) + len(_LENGTHS) + 2 * dim


def _derivatives(rises: FloatArray, dim: int) -> tuple[FloatArray, FloatArray]:
    """The gradient and the negated Hessian, from rises along ± each axis and each sum of two axes."""
    bends, (i, j) = -rises.sum(axis=1), np.triu_indices(dim, 1)
    curvature = bends[:, :dim, None] * np.eye(dim)
    curvature[:, i, j] = curvature[:, j, i] = (bends[:, dim:] - bends[:, i] - bends[:, j]) / 2
    return (rises[:, 0, :dim] - rises[:, 1, :dim]) / 2, curvature


@dataclass(eq=False)
class _Climber:
    """`idle` counts steps against a wall since the last real gain. `roomiest` had the most mass so far."""

    at: Peak
    probe: float = _PROBE
    steps: int = 0
    idle: int = 0
    roomiest: Peak | None = None
    done: bool = False

    def advance(self, to: Peak, clear: bool, settled: bool) -> None:
        """`clear` if no probe hit a wall, and `settled` if the basis hardly changed."""
        left, gain = Peak(self.at.point, self.at.height, to.basis), to.height - self.at.height
        self.at, self.probe = to, min(2 * self.probe, _PROBE) if clear else self.probe / 5
        if gain >= 0.1:
            self.idle = 0
        elif not clear:
            self.idle += 1
        arrived = clear and gain < 0.01 and (settled or self.steps > 15)
        stuck = self.probe < _LEAST_PROBE or self.idle > 5 or np.abs(to.basis).max() > FARTHEST
        if clear and self.steps > 1 and (self.roomiest is None or left.log_mass > self.roomiest.log_mass):
            self.roomiest = left
        self.steps += 1
        self.done = arrived or stuck or self.steps == _MOST_STEPS
        if clear and self.roomiest and left.log_mass < self.roomiest.log_mass - _NECK:
            self.at, self.done = self.roomiest, True

    def is_at(self, peaks: list[Peak]) -> bool:
        return any(peak.distance(self.at.point) < 1 and self.at.height < peak.height + 0.1 for peak in peaks)


def _step(space: Surface, climbers: list[_Climber]) -> None:
    """One Newton step for each, with two calls of the target in all."""
    dim, axes, (i, j) = space.dim, np.eye(space.dim), np.triu_indices(space.dim, 1)
    here, level, bases, probe = map(
        np.array, zip(*((c.at.point, c.at.height, c.at.basis, c.probe) for c in climbers), strict=True)
    )
    # Far down a slope, a short probe is lost in the rounding of the log density.
    probe = probe * np.sqrt(np.maximum(1, 1e-10 * np.abs(level)))
    reach = probe[:, None, None] * np.vstack([axes, axes[i] + axes[j]]) @ bases.transpose(0, 2, 1)
    around = here[:, None, None] + np.stack([reach, -reach], axis=1)
    nearby = space.logpdf(around)
    rises = nearby - level[:, None, None]
    clear: BoolArray = np.isfinite(rises.sum(axis=(1, 2)))
    slope, curvature = _derivatives(np.where(np.isfinite(rises), rises, 0), dim)
    # At a wall the curvature is unknown, so the basis stays.
    bends, turns = np.linalg.eigh(np.where(clear[:, None, None], curvature / probe[:, None, None] ** 2, axes))
    rounding = np.clip(1e-14 * np.abs(level) / probe**2, 1e-3, 1)
    stretch = turns / np.sqrt(np.clip(np.abs(bends), rounding[:, None], 1e8))[:, None]
    bases, step = bases @ stretch, np.einsum("sij,si->sj", stretch, slope / probe[:, None])[:, None]
    # The full step at several lengths, and each axis alone, which slides along a wall.
    moves = np.concatenate([_LENGTHS[:, None] * step, axes * step, axes * step / 4], axis=1)
    trials = here[:, None] + moves @ bases.transpose(0, 2, 1)
    heights = np.hstack([level[:, None], space.logpdf(trials), nearby.reshape(len(here), -1)])
    points = np.concatenate([here[:, None], trials, around.reshape(len(here), -1, dim)], axis=1)
    for k, (climber, best) in enumerate(zip(climbers, heights.argmax(axis=1), strict=True)):
        settled = bool((np.abs(np.log(np.maximum(np.abs(bends[k]), 1e-9))) < 1.5).all())
        climber.advance(Peak(points[k, best], float(heights[k, best]), bases[k]), bool(clear[k]), settled)


def newton_step(space: Surface, start: Peak) -> Peak:
    climber = _Climber(start)
    _step(space, [climber])
    return climber.at


def climb(
    space: Surface, starts: list[Peak], known: list[Peak], most_evaluations: int
) -> tuple[list[Peak], list[Peak]]:
    """Where each climber ended, unless at a known peak, and the point of its path with the most mass.

    The second matters in a funnel, whose highest point lies in a neck that holds nothing.
    """
    active = climbers = [_Climber(start) for start in starts]
    long_enough = space.evaluations + most_evaluations / 4
    while active:
        active = sorted(active, key=lambda climber: -climber.at.height)
        if space.evaluations > long_enough:  # only a leader goes on, so that later waves get their turn
            highest = max(peak.height for peak in [*known, *(climber.at for climber in climbers)])
            active = active[: active[0].at.height >= highest]
        # With few steps left, one climber that arrives is worth more than several that do not.
        steps_left = max(0, (most_evaluations - space.evaluations) // step_cost(space.dim))
        if active := active[: -(-steps_left // 4)]:
            _step(space, active)
        active = [climber for climber in active if not (climber.done or climber.is_at(known))]
    ends = [climber.at for climber in climbers if not climber.is_at(known)]
    return ends, [climber.roomiest for climber in climbers if climber.roomiest]
