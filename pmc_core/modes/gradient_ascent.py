"""Ascents from many starts. They borrow a known mode's curvature, so a step costs d evaluations, not d²."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode, nearest
from pmc_core.modes.unconstrained import UnconstrainedTarget


def ascent_cost(dim: int) -> int:
    return 1 + tuning.ASCENT_STEPS * (dim + len(tuning.ASCENT_LENGTHS))


def ascended(
    space: UnconstrainedTarget, points: FloatArray, guide: Mode, known: list[Mode], steps: int
) -> list[Mode]:
    """Return the ends of the ascents that did not reach a known mode, highest first."""
    log_densities = space.logpdf(points)
    away = np.isfinite(log_densities)
    for _ in range(steps):
        points, log_densities = points[away], log_densities[away]
        if not len(points):
            return []
        probes = points[:, None] + tuning.ASCENT_DIFFERENCE * guide.basis.T
        rises = space.logpdf(probes) - log_densities[:, None]
        slopes = np.clip(np.where(np.isfinite(rises), rises, 0) / tuning.ASCENT_DIFFERENCE, -1e30, 1e30)
        # On a steep wall the slope says nothing of how far to go, so the distance to `guide` caps a step.
        most = 2 * guide.distance(points) / np.maximum(np.linalg.norm(slopes, axis=1), 1e-100)
        moves = np.minimum(most, 1)[:, None] * slopes @ guide.basis.T
        trials = points + np.multiply.outer(tuning.ASCENT_LENGTHS, moves)
        tried = np.vstack([log_densities, space.logpdf(trials)])
        trials = np.concatenate([points[None], trials])
        points, log_densities = trials[tried.argmax(axis=0), np.arange(len(points))], tried.max(axis=0)
        away = nearest(known, points)[1] > tuning.DIFFERENT_MODE
    return [
        Mode(points[k], float(log_densities[k]), guide.basis) for k in np.argsort(-log_densities) if away[k]
    ]
