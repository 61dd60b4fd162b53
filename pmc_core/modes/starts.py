"""Where to look for modes."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.errors import PmcError
from pmc_core.modes.mode import Peak
from pmc_core.modes.unconstrained import FreeSpace

_SCALES = np.array([1, 10, 0.1, 3, 100, 30, 1, 1000])
_LADDER = np.outer([-1, 1], 2.0 ** np.arange(-9, 7)).ravel()


def scattered(space: FreeSpace, count: int, rng: np.random.Generator) -> FloatArray:
    """Points about the origin, at many scales. Transformed coordinates need far less reach."""
    scales = np.resize(_SCALES, count)[:, None] * np.ones(space.dim)
    scales[:, space.bounds_of == 1] = np.clip(np.sqrt(scales[:, :1]), 1, 4)
    scales[:, space.bounds_of == 2] = 1.5
    return scales * rng.standard_normal((count, space.dim))


def foothold(space: FreeSpace, most_evaluations: int, rng: np.random.Generator) -> Peak:
    """Any point of the support, tried at ever more unlike scales."""
    batch, spread = max(8, min(400, most_evaluations // 8)), 0
    while space.evaluations + batch <= most_evaluations:
        points = scattered(space, batch, rng)
        points *= np.exp(spread * rng.standard_normal(points.shape) * (space.bounds_of == 0))
        # Walls that the bounds do not show most often ask for positive or ordered values.
        points[0], points[1::5], points[2::5] = (
            1e-6 * np.abs(points[0]),
            np.abs(points[1::5]),
            np.sort(points[2::5]),
        )
        heights = space.logpdf(points)
        if heights.max() > -np.inf:
            return Peak(points[heights.argmax()], float(heights.max()), np.eye(space.dim))
        spread = (spread + 1) % 4
    space.refuse_undefined(space.undefined)
    raise PmcError(
        f"The log density was -inf at all {space.evaluations:,} points tried, so the search missed the "
        "target's support. Give bounds that enclose it closely."
    )


def jolted(space: FreeSpace, peak: Peak, count: int, rng: np.random.Generator) -> FloatArray:
    """The peak with a coordinate or two moved far: one component of a mixture may be in the wrong place."""
    shape = (count, space.dim)
    noise, moved = rng.standard_normal(shape), rng.random(shape) < 0.7 / space.dim
    moved[np.arange(count), rng.integers(space.dim, size=count)] = True
    far = np.choose(space.bounds_of, [peak.point * (1 + 0.7 * noise), peak.point + 1.5 * noise, 1.7 * noise])
    return np.where(moved, far, peak.point)


def around(space: FreeSpace, peak: Peak, count: int, rng: np.random.Generator) -> FloatArray:
    """Tens to hundreds of sds away, in opposite pairs, so that one of each faces any other mode."""
    half = -(-count // 2)
    offsets = np.geomspace(300, 10, half)[:, None] * rng.standard_normal((half, space.dim)) @ peak.basis.T
    # A transformed coordinate is pressed against its bound long before that.
    offsets /= np.maximum(1, np.abs(offsets * (space.bounds_of > 0)).max(axis=1, keepdims=True) / 3)
    return peak.point + np.vstack([offsets, -offsets])[:count]


def suggested(space: FreeSpace, peaks: list[Peak], count: int, rng: np.random.Generator) -> FloatArray:
    """Where known modes hint at others: their mirror images and surroundings, axes and diagonals."""
    n, dim = max(1, count // 8), space.dim
    chosen = [peaks[k] for k in rng.integers(len(peaks), size=n)]
    points, bases = np.array([peak.point for peak in chosen]), np.array([peak.basis for peak in chosen])
    lengths = np.exp(rng.uniform(np.log(3), np.log(300), (n, 1)))
    signs = np.where(rng.random((n, dim)) < rng.random((n, 1)) * 1.2, -1, 1)
    lines = np.vstack([np.eye(dim), np.ones((1 + dim // 3, dim))])
    along = lines[rng.integers(len(lines), size=n)] * rng.choice([-1, 1], (n, 1)) * lengths
    size = np.sqrt((points**2).mean(axis=1, keepdims=True))
    families = [
        signs * points,
        rng.permuted(points, axis=1),
        points + lengths * np.einsum("nij,nj->ni", bases, rng.standard_normal((n, dim))),
        points + along * np.linalg.norm(bases, axis=2),
        along,
        size * rng.choice([-1, 1], (n, dim)),
        size * rng.standard_normal((n, dim)),
        scattered(space, n, rng),
    ]
    # Far along a transformed coordinate, rounding alone can make a peak.
    reach = np.where(space.bounds_of > 0, np.abs(points).max(axis=0) + 6, np.inf)
    return np.unique(np.clip(np.vstack(families), -reach, reach), axis=0)


def surprise(peaks: list[Peak], points: FloatArray, heights: FloatArray) -> FloatArray:
    """How much higher each point is than Gaussians on the known peaks predict, from 0 to about 1."""
    predicted = np.max([peak.height - peak.distance(points) ** 2 / 2 for peak in peaks], axis=0)
    values: FloatArray = (heights - predicted) / (max(peak.height for peak in peaks) - predicted + 10)
    return values


def away_from_walls(
    space: FreeSpace, peak: Peak, most_evaluations: int, rng: np.random.Generator
) -> Peak | None:
    """A typical point near a peak that sits against a wall, where Newton's method stalls; or None.

    Coordinates move one at a time, to a rung of a ladder drawn by the mass that the rung stands for.
    """
    sweeps = min(12, (most_evaluations - space.evaluations) // (space.dim * (len(_LADDER) + 2)))
    if (
        sweeps < 2
        or np.isfinite(space.logpdf(peak.point + 0.05 * np.vstack([peak.basis.T, -peak.basis.T]))).all()
    ):
        return None
    point, height, scales = peak.point, peak.height, np.linalg.norm(peak.basis, axis=1)
    for j in np.tile(np.arange(space.dim), sweeps):
        offsets = scales[j] * _LADDER * 2 ** rng.random()
        rungs = point + np.outer(offsets, np.eye(space.dim)[j])
        heights = space.logpdf(rungs)
        if heights.max() > -np.inf:
            masses = softmax(heights + np.log(np.abs(offsets)))
            chosen = rng.choice(len(rungs), p=masses)
            point, height, scales[j] = rungs[chosen], float(heights[chosen]), masses @ np.abs(offsets)
    return Peak(point, height, np.diag(scales))
