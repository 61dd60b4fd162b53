"""Fit the next mixture to all draws so far, and give it heavy enough tails."""

import numpy as np

from pmc_core.amis.em import LEAST_SHARE, expectation, maximisation
from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import Elliptical, StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.resampling import draw_indices

MOST_COMPONENTS = 16
_EM_STEPS, _EM_POINTS = 6, 8000
_WIDE_SHARE, _WIDENING, _FIRST_SHARE = 0.2, 3.0, 0.03


def _thinned(
    points: FloatArray, weights: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    kept, copies = np.unique(draw_indices(weights, _EM_POINTS, "systematic", rng), return_counts=True)
    return np.asfortranarray(points[kept]), np.log(copies)


def _grown(mixture: Mixture, points: FloatArray, weights: FloatArray, rng: np.random.Generator) -> Mixture:
    """Without its dead components, and with new ones where the weights are largest, as the ESS allows."""
    alive = mixture.weights > 1.5 * LEAST_SHARE
    shares = list(mixture.weights[alive])
    parts: list[Elliptical] = [
        part for part, lives in zip(mixture.stack.components, alive, strict=True) if lives
    ]
    room = min(MOST_COMPONENTS, int(effective_size(weights) / (12 * (mixture.dim + 2))))
    for index in set(
        draw_indices(weights**2, int(np.clip(room - len(parts), 0, 2)), "stratified", rng).tolist()
    ):
        nearest = max(parts, key=lambda part: part.logpdf(points[index])[0])
        parts.append(nearest.with_parameters(points[index], nearest.matrix))
        shares.append(0.1)
    return Mixture(np.array(shares) / sum(shares), parts)


def refined(mixture: Mixture, points: FloatArray, weights: FloatArray, rng: np.random.Generator) -> Mixture:
    mixture, (points, log_weights) = _grown(mixture, points, weights, rng), _thinned(points, weights, rng)
    for _ in range(_EM_STEPS):
        sums = expectation(mixture.stack, points, log_weights, drawn_from_it=False)[1]
        mixture = maximisation(mixture.stack, sums, shrinkage=3 * (mixture.dim + 2))[0]
    return mixture


def defended(mixture: Mixture, first: Mixture) -> Mixture:
    """With wider copies of its components, and a little of the first proposal so that no mode is lost."""
    wide = [StudentT(part.mean, _WIDENING * part.matrix, 2) for part in mixture.stack.components]
    roots = np.sqrt(mixture.weights)
    shares = [
        (1 - _WIDE_SHARE - _FIRST_SHARE) * mixture.weights,
        _WIDE_SHARE * roots / roots.sum(),
        _FIRST_SHARE * first.weights,
    ]
    return Mixture(np.concatenate(shares), [*mixture.components, *wide, *first.components])
