"""Find the modes, and make a first proposal of them."""

import numpy as np

from pmc_core.amis.steady import steadied
from pmc_core.arrays import softmax
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.fitting import starts
from pmc_core.fitting.newton import Peak, climb, step_cost
from pmc_core.fitting.space import FreeSpace

DF = 5
MOST_MODES, _MOST_WAVES = 24, 9
# A peak whose mass is this far below the largest, in logs, is left out.
_NEGLIGIBLE = 15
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
    """Waves of climbers: by turns from anywhere, and from the places that the known peaks explain worst."""
    count = int(np.clip(budget // (60 * step_cost(space.dim)), 2, 24))
    peaks: list[Peak] = []
    roomy: list[Peak] = []
    for wave in range(_MOST_WAVES):
        guided = bool(wave % 3 and peaks)
        tries = max(8, min(1500, budget // 15)) if guided else 8 * count
        if space.evaluations + tries + 3 * step_cost(space.dim) > budget:
            break
        known = _heaviest(peaks, MOST_MODES)
        points = starts.suggested(space, known, tries, rng) if guided else starts.scattered(space, tries, rng)
        if wave == 0:
            points[0] = foothold.point
        heights = space.logpdf(points)
        ranking = (
            starts.surprise(peaks, points, heights) if guided else rng.random(tries) + (np.arange(tries) == 0)
        )
        alive = np.flatnonzero((heights > -np.inf) & (ranking > 0.01))
        best = alive[np.argsort(-ranking[alive])[:count]]
        bases = np.tile(known[0].basis if guided else np.eye(space.dim), (len(best), 1, 1))
        ends, passed = climb(space, points[best], heights[best], bases, peaks, budget)
        peaks, roomy = _distinct(peaks + ends), roomy + passed
    return peaks or [foothold], roomy


def first_proposal(space: FreeSpace, budget: int, rng: np.random.Generator) -> Mixture:
    """A Student law on each mode found within `budget` evaluations."""
    peaks, roomy = _peaks(space, starts.foothold(space, budget, rng), int(0.78 * budget), rng)
    cost = 2 * len(_RUNGS) * space.dim

    def measured(peak: Peak) -> Peak:
        return _measured(space, peak) if space.evaluations + cost <= budget else peak

    chosen = [measured(peaks[0])]
    chosen += filter(None, [starts.away_from_walls(space, chosen[0], budget, rng)])
    candidates = _heaviest(_distinct(peaks + _heaviest(roomy, 2)), MOST_MODES)
    chosen += [measured(peak) for peak in candidates if peak is not peaks[0]]
    # Half of the draws are shared equally, since these masses are rough.
    shares = (softmax(np.array([peak.log_mass for peak in chosen])) + 1 / len(chosen)) / 2
    return Mixture(
        shares,
        [StudentT(peak.point, steadied(np.eye(space.dim), peak.basis, np.inf)[0], DF) for peak in chosen],
    )
