"""Starting points for the search."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.errors import PmcError
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode
from pmc_core.modes.unconstrained import UnconstrainedTarget


def scattered(space: UnconstrainedTarget, count: int, rng: np.random.Generator) -> FloatArray:
    """Return points about the origin, at many scales. Transformed coordinates need a far smaller range."""
    scales = np.resize(tuning.SCALES, count)[:, None] * np.ones(space.dim)
    scales[:, space.n_bounds == 1] = np.clip(np.sqrt(scales[:, :1]), *tuning.LOG_SCALES)
    scales[:, space.n_bounds == 2] = tuning.LOGIT_SCALE
    return scales * rng.standard_normal((count, space.dim))


def feasible_point(space: UnconstrainedTarget, most_evaluations: int, rng: np.random.Generator) -> Mode:
    """Return a point of the support. Later batches give the coordinates more widely differing scales."""
    batch, spread = int(np.clip(most_evaluations // tuning.SUPPORT_PARTS, *tuning.SUPPORT_BATCH)), 0
    while space.evaluations + batch <= most_evaluations:
        points = scattered(space, batch, rng)
        points *= np.exp(spread * rng.standard_normal(points.shape) * (space.n_bounds == 0))
        # A constraint that the bounds do not state is most often that values are positive, or in order.
        points[0] = 1e-6 * np.abs(points[0])
        points[1::5] = np.abs(points[1::5])
        points[2::5] = np.sort(points[2::5])
        log_densities = space.logpdf(points)
        if log_densities.max() > -np.inf:
            return Mode(points[log_densities.argmax()], float(log_densities.max()), np.eye(space.dim))
        spread = (spread + 1) % 4
    space.refuse_undefined(space.undefined)
    raise PmcError(
        f"The log density was -inf at all {space.evaluations:,} points tried, so the search missed the "
        "target's support. Give bounds that enclose it closely."
    )


def patterns(space: UnconstrainedTarget, mode: Mode, count: int, rng: np.random.Generator) -> FloatArray:
    """Return points around the mode, the mode with random signs, and points on the axes and the diagonal."""
    n, dim, (shortest, longest) = max(1, count // 6), space.dim, tuning.PATTERN_DISTANCES
    # Short lengths are drawn more often, since a near mode has the smaller basin.
    lengths = shortest * (longest / shortest) ** rng.random((4 * n, 1)) ** 1.5
    around = lengths[n:] * rng.standard_normal((3 * n, dim)) @ mode.basis.T
    lines = np.vstack([np.eye(dim), np.ones((1 + dim // 3, dim))])
    along = lines[rng.integers(len(lines), size=n)] * rng.choice([-1, 1], (n, 1)) * lengths[:n]
    signs = np.where(rng.random((n, dim)) < 1.2 * rng.random((n, 1)), -1, 1)
    points = np.vstack([mode.point + around, signs * mode.point, mode.point + along * mode.sds, along])
    # Far along a transformed coordinate, rounding alone can make a mode.
    farthest = np.where(space.n_bounds > 0, np.abs(mode.point) + tuning.BOUNDED_MARGIN, np.inf)
    return np.unique(np.clip(points, -farthest, farthest), axis=0)


def excess(modes: list[Mode], points: FloatArray, log_densities: FloatArray) -> FloatArray:
    """Return how much higher each point is than Gaussians on the known modes predict, from 0 to about 1."""
    predicted = np.max([mode.log_density - mode.distance(points) ** 2 / 2 for mode in modes], axis=0)
    highest = max(mode.log_density for mode in modes)
    values: FloatArray = (log_densities - predicted) / (highest - predicted + tuning.EXCESS_OFFSET)
    return values


def away_from_walls(
    space: UnconstrainedTarget, mode: Mode, most_evaluations: int, rng: np.random.Generator
) -> Mode | None:
    """Return a typical point near a mode that lies against a wall, where Newton's method stalls; or None.

    This is a Gibbs sampler on a grid: each coordinate in turn moves to an offset drawn by its mass.
    """
    affordable = (most_evaluations - space.evaluations) // (space.dim * (len(tuning.WALL_OFFSETS) + 2))
    probes = mode.point + tuning.WALL_DISTANCE * np.vstack([mode.basis.T, -mode.basis.T])
    if affordable < 2 or np.isfinite(space.logpdf(probes)).all():
        return None
    point, log_density, scales = mode.point, mode.log_density, np.linalg.norm(mode.basis, axis=1)
    for j in np.tile(np.arange(space.dim), min(affordable, tuning.MAX_WALL_SWEEPS)):
        offsets = scales[j] * tuning.WALL_OFFSETS * 2 ** rng.random()
        trials = point + np.outer(offsets, np.eye(space.dim)[j])
        log_densities = space.logpdf(trials)
        if log_densities.max() > -np.inf:
            masses = softmax(log_densities + np.log(np.abs(offsets)))
            chosen = rng.choice(len(trials), p=masses)
            point, log_density = trials[chosen], float(log_densities[chosen])
            scales[j] = masses @ np.abs(offsets)
    return Mode(point, log_density, np.diag(scales))
