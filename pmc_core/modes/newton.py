"""Newton's method from many starts at once, by finite differences in each path's own units.

Each path keeps a basis in which the curvature is about 1, so scales and correlations do not matter.
"""

import math
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode
from pmc_core.modes.unconstrained import FARTHEST, CountedDensity


def step_cost(dim: int) -> int:
    return dim * (dim + 1) + len(tuning.NEWTON_LENGTHS) + 2 * dim


def _derivatives(rises: FloatArray, dim: int) -> tuple[FloatArray, FloatArray]:
    """Return the gradient and the negated Hessian, from rises along ± each axis and each sum of two axes."""
    bends, (i, j) = -rises.sum(axis=1), np.triu_indices(dim, 1)
    curvature = bends[:, :dim, None] * np.eye(dim)
    curvature[:, i, j] = curvature[:, j, i] = (bends[:, dim:] - bends[:, i] - bends[:, j]) / 2
    return (rises[:, 0, :dim] - rises[:, 1, :dim]) / 2, curvature


@dataclass(eq=False)
class _Path:
    """One run of Newton's method. `idle` counts its steps against a wall since the last real gain."""

    at: Mode
    probe: float = tuning.NEWTON_DIFFERENCE
    steps: int = 0
    idle: int = 0
    most_massive: Mode | None = None
    done: bool = False

    def advance(self, to: Mode, clear: bool, settled: bool) -> None:
        """Move to `to`. The step is `clear` if no probe hit a wall, `settled` if the basis hardly changed."""
        left, gain = Mode(self.at.point, self.at.log_density, to.basis), to.log_density - self.at.log_density
        probe = 2 * self.probe if clear else self.probe / tuning.WALL_SHRINKAGE
        self.at, self.probe = to, min(probe, tuning.NEWTON_DIFFERENCE)
        if gain >= tuning.TIE:
            self.idle = 0
        elif not clear:
            self.idle += 1
        arrived = clear and gain < tuning.CONVERGED_GAIN and (settled or self.steps > tuning.SETTLING_STEPS)
        stuck = self.probe < tuning.MIN_DIFFERENCE or self.idle > tuning.MAX_IDLE_STEPS
        diverged = np.abs(to.basis).max() > FARTHEST
        is_heaviest = self.most_massive is None or left.log_mass > self.most_massive.log_mass
        if clear and self.steps > 1 and is_heaviest:
            self.most_massive = left
        self.steps += 1
        self.done = arrived or stuck or diverged or self.steps == tuning.MAX_NEWTON_STEPS
        if clear and self.most_massive and left.log_mass < self.most_massive.log_mass - tuning.NECK:
            self.at, self.done = self.most_massive, True

    def is_at(self, modes: list[Mode]) -> bool:
        return any(
            mode.distance(self.at.point) < tuning.SAME_MODE
            and self.at.log_density < mode.log_density + tuning.TIE
            for mode in modes
        )


def _step(space: CountedDensity, paths: list[_Path]) -> None:
    """Take one Newton step on each path, with two calls of the target in all."""
    dim, axes, (i, j) = space.dim, np.eye(space.dim), np.triu_indices(space.dim, 1)
    here, level, bases, probe = map(
        np.array, zip(*((c.at.point, c.at.log_density, c.at.basis, c.probe) for c in paths), strict=True)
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
    moves = np.concatenate([tuning.NEWTON_LENGTHS[:, None] * step, axes * step, axes * step / 4], axis=1)
    trials = here[:, None] + moves @ bases.transpose(0, 2, 1)
    log_densities = np.hstack([level[:, None], space.logpdf(trials), nearby.reshape(len(here), -1)])
    points = np.concatenate([here[:, None], trials, around.reshape(len(here), -1, dim)], axis=1)
    for k, (path, best) in enumerate(zip(paths, log_densities.argmax(axis=1), strict=True)):
        settled = bool((np.abs(np.log(np.maximum(np.abs(bends[k]), 1e-9))) < tuning.SETTLED_CURVATURE).all())
        path.advance(Mode(points[k, best], float(log_densities[k, best]), bases[k]), bool(clear[k]), settled)


def newton_step(space: CountedDensity, start: Mode) -> Mode:
    path = _Path(start)
    _step(space, [path])
    return path.at


def maximise(
    space: CountedDensity, starts: list[Mode], known: list[Mode], most_evaluations: int
) -> tuple[list[Mode], list[Mode]]:
    """Return where each path ended, unless at a known mode, and the point with the most mass on each.

    The latter matter in a funnel, whose highest density lies in a neck that has almost no mass.
    """
    active = paths = [_Path(start) for start in starts]
    long_enough = space.evaluations + tuning.ALL_PATHS_SHARE * most_evaluations
    while active:
        active = sorted(active, key=lambda path: -path.at.log_density)
        if space.evaluations > long_enough:  # only the highest path goes on, to leave some for later waves
            highest = max(mode.log_density for mode in [*known, *(path.at for path in paths)])
            active = active[: active[0].at.log_density >= highest]
        # With few steps left, one path that arrives is worth more than several that do not.
        steps_left = max(0, (most_evaluations - space.evaluations) // step_cost(space.dim))
        if active := active[: math.ceil(steps_left / tuning.STEPS_PER_PATH)]:
            _step(space, active)
        active = [path for path in active if not (path.done or path.is_at(known))]
    ends = [path.at for path in paths if not path.is_at(known)]
    return ends, [path.most_massive for path in paths if path.most_massive]
