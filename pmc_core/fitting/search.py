"""Find the modes, and make a first proposal of them."""

import numpy as np

from pmc_core.amis.steady import steadied
from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.fitting import starts
from pmc_core.fitting.newton import Peak, climb, step_cost
from pmc_core.fitting.space import FreeSpace

DF = 5
MOST_MODES, _MOST_WAVES = 24, 12
# A peak whose mass is this far below the largest, in logs, is left out.
_NEGLIGIBLE = 15
MISSED_MODE = (
    "There are several modes, and the best one found lies against a wall: a better one may have been missed."
)
_RUNGS = 2.0 ** np.arange(-9, 10)


def _distinct(peaks: list[Peak]) -> list[Peak]:
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: -peak.height):
        if not any(max(other.distance(peak.point), peak.distance(other.point)) < 1.5 for other in kept):
            kept.append(peak)
    return kept


def _heaviest(peaks: list[Peak], most: int) -> list[Peak]:
    ranked = sorted(peaks, key=lambda peak: -peak.log_mass)[:most]
    return [peak for peak in ranked if peak.log_mass >= ranked[0].log_mass - _NEGLIGIBLE]


def _measured(space: FreeSpace, peak: Peak) -> Peak:
    """Each axis rescaled to half the distance at which the density has dropped by 2, as a Gaussian's does.

    Curvature alone misleads at a wall, a kink or a flat top.
    """
    reach = _RUNGS[:, None, None] * peak.basis.T
    high = space.logpdf(peak.point + np.stack([reach, -reach])) > peak.height - 2.5
    last = np.cumprod(high, axis=1).sum(axis=1).max(axis=0) - 1
    return Peak(peak.point, peak.height, peak.basis * _RUNGS[np.maximum(last, 0)] / 2)


def _peaks(
    space: FreeSpace, foothold: Peak, budget: int, rng: np.random.Generator
) -> tuple[list[Peak], list[Peak]]:
    """Waves of climbers: by turns from anywhere, from jolts to the best peak, and from surprising places."""
    count = int(np.clip(budget // (90 * step_cost(space.dim)), 2, 24))
    peaks: list[Peak] = []
    roomy: list[Peak] = []
    basis: FloatArray
    for wave in range(_MOST_WAVES):
        kind = wave % 3 if peaks else 0
        tries = max(8, min(1500, budget // 20)) if kind else 8 * count
        if space.evaluations + tries + 3 * step_cost(space.dim) > budget:
            break
        if kind == 0:
            points = starts.scattered(space, tries, rng)
            points[0] = points[0] if wave else foothold.point
            heights, basis = space.logpdf(points), np.eye(space.dim)
            ranking = rng.random(tries) + (np.arange(tries) == 0)
        elif kind == 1:
            points = starts.jolted(space, peaks[0], tries, rng)
            heights, basis = space.logpdf(points), peaks[0].basis
            elsewhere = (starts.surprise(peaks, points, heights) > 0.5) & (peaks[0].distance(points) > 8)
            ranking = np.where(elsewhere, heights, -np.inf)
        else:
            points = starts.suggested(space, _heaviest(peaks, MOST_MODES), tries, rng)
            heights, basis = space.logpdf(points), peaks[0].basis
            surprise = starts.surprise(peaks, points, heights)
            ranking = np.where(surprise > 0.01, surprise, -np.inf)
        alive = np.flatnonzero(np.isfinite(heights + ranking))
        best = alive[np.argsort(-ranking[alive])[:count]]
        ends, passed = climb(space, [Peak(points[k], float(heights[k]), basis) for k in best], peaks, budget)
        peaks, roomy = _distinct(peaks + ends), roomy + passed
    return peaks or [foothold], roomy


def _has_valleys(space: FreeSpace, peaks: list[Peak]) -> bool:
    """Whether the density dips on the way from the highest peak to another."""
    halfway = space.logpdf((np.array([peak.point for peak in peaks]) + peaks[0].point) / 2)
    return any(-np.inf < height < peak.height - 3 for height, peak in zip(halfway, peaks, strict=True))


def first_proposal(space: FreeSpace, budget: int, rng: np.random.Generator) -> tuple[Mixture, list[str]]:
    """A Student law on each mode found within `budget` evaluations, and any doubt about the search."""
    peaks, roomy = _peaks(space, starts.foothold(space, budget, rng), int(0.82 * budget), rng)
    cost = 2 * len(_RUNGS) * space.dim

    def measured(peak: Peak) -> Peak:
        return _measured(space, peak) if space.evaluations + cost <= budget else peak

    chosen = [measured(peaks[0])]
    doubts = []
    if inner := starts.away_from_walls(space, chosen[0], budget, rng):
        chosen.append(inner)
        if space.evaluations + len(peaks) <= budget and _has_valleys(space, peaks):
            doubts.append(MISSED_MODE)
    candidates = _heaviest(_distinct(peaks + _heaviest(roomy, 2)), MOST_MODES)
    chosen += [measured(peak) for peak in candidates if peak is not peaks[0]]
    # Half of the draws are shared equally, since these masses are rough.
    shares = (softmax(np.array([peak.log_mass for peak in chosen])) + 1 / len(chosen)) / 2
    return Mixture(
        shares,
        [StudentT(peak.point, steadied(np.eye(space.dim), peak.basis, np.inf)[0], DF) for peak in chosen],
    ), doubts
