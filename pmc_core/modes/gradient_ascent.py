"""Many cheap climbs. A scout borrows a known peak's curvature, so a step costs d evaluations and not d²."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes.mode import Peak, nearest
from pmc_core.modes.unconstrained import FreeSpace

_STEPS, _PROBE = 5, 0.01
_LENGTHS = np.array([0.03, 0.15, 0.5, 1, 3, 12])
# A scout this many sds from a known peak has only found that again.
_HOME = 4


def scout_cost(dim: int) -> int:
    return 1 + _STEPS * (dim + len(_LENGTHS))


def scouted(space: FreeSpace, points: FloatArray, guide: Peak, known: list[Peak]) -> list[Peak]:
    """Where the scouts ended that did not come home, highest first."""
    heights = space.logpdf(points)
    away = np.isfinite(heights)
    for _ in range(_STEPS):
        points, heights = points[away], heights[away]
        if not len(points):
            return []
        rises = space.logpdf(points[:, None] + _PROBE * guide.basis.T) - heights[:, None]
        slopes = np.clip(np.where(np.isfinite(rises), rises, 0) / _PROBE, -1e30, 1e30)
        # Far down a steep wall the slope says nothing of the distance, so no step outruns the way home.
        most = 2 * guide.distance(points) / np.maximum(np.linalg.norm(slopes, axis=1), 1e-100)
        trials = points + np.multiply.outer(_LENGTHS, np.minimum(most, 1)[:, None] * slopes @ guide.basis.T)
        trials, tried = np.concatenate([points[None], trials]), np.vstack([heights, space.logpdf(trials)])
        points, heights = trials[tried.argmax(axis=0), np.arange(len(points))], tried.max(axis=0)
        away = nearest(known, points)[1] > _HOME
    return [Peak(points[k], float(heights[k]), guide.basis) for k in np.argsort(-heights) if away[k]]
