"""Fit the next mixture to all draws so far, and give it heavy enough tails."""

from itertools import compress

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.modes import tuning
from pmc_core.samplers.mixture_pmc.em import MIN_SHARE, expectation, maximisation
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.resampling import draw_indices


def grown(mixture: Mixture, points: FloatArray, weights: FloatArray, rng: np.random.Generator) -> Mixture:
    """Return the mixture without its dead components, and with new ones where the weights are largest."""
    alive = mixture.weights > tuning.DEAD_SHARES * MIN_SHARE
    shares, parts = list(mixture.weights[alive]), list(compress(mixture.stack.components, alive))
    supported = int(effective_size(weights) / (tuning.COMPONENT_POINTS * (mixture.dim + 2)))
    count = int(np.clip(min(tuning.MAX_COMPONENTS, supported) - len(parts), 0, tuning.MAX_NEW_COMPONENTS))
    for index in set(draw_indices(weights**2, count, "stratified", rng).tolist()):
        nearest = max(parts, key=lambda part: part.logpdf(points[index])[0])
        parts.append(nearest.with_parameters(points[index], nearest.matrix))
        shares.append(tuning.NEW_SHARE)
    return Mixture(np.array(shares) / sum(shares), parts)


def refined(mixture: Mixture, points: FloatArray, weights: FloatArray, rng: np.random.Generator) -> Mixture:
    """Return the mixture after a few steps of EM, on a resample of the points to keep them cheap."""
    kept, copies = np.unique(draw_indices(weights, tuning.EM_POINTS, "systematic", rng), return_counts=True)
    points, log_weights = np.asfortranarray(points[kept]), np.log(copies)
    for _ in range(tuning.EM_STEPS):
        sums = expectation(mixture.stack, points, log_weights, drawn_from_it=False)[1]
        mixture = maximisation(mixture.stack, sums, shrinkage=tuning.SHRINKAGE_POINTS * (mixture.dim + 2))[0]
    return mixture


def shared_out(mixture: Mixture, ridges: list[Mixture], points: FloatArray) -> list[tuple[float, Mixture]]:
    """Return each ridge with its share of the draws, fitted by EM to `points`, which stand for the target."""
    if not ridges:
        return []
    log_densities = np.array([part.logpdf(points) for part in [mixture, *ridges]])
    shares = np.ones(len(log_densities))
    for _ in range(tuning.EM_STEPS):
        shares = softmax(log_densities + np.log(shares)[:, None]).mean(axis=1) + 1e-6
    kept = np.maximum(shares[1:], tuning.MIN_RIDGE_SHARE)
    return list(zip(kept * min(1, tuning.MAX_RIDGE_SHARE / kept.sum()), ridges, strict=True))


def defensive_mixture(mixture: Mixture, first: Mixture, ridges: list[tuple[float, Mixture]]) -> Mixture:
    """Return the mixture with wider copies of itself, any ridges, and a little of the first proposal."""
    roots = np.sqrt(mixture.weights)
    wide = [
        StudentT(part.mean, tuning.DEFENSIVE_WIDENING * part.matrix, tuning.DEFENSIVE_DF)
        for part in mixture.stack.components
    ]
    widened = Mixture(roots / roots.sum(), wide)
    defences = [(tuning.DEFENSIVE_SHARE, widened), (tuning.FIRST_SHARE, first), *ridges]
    parts = [(1 - sum(share for share, _ in defences), mixture), *defences]
    return Mixture(
        np.concatenate([share * part.weights for share, part in parts]),
        [component for _, part in parts for component in part.components],
    )
