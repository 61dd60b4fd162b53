"""The update of α: a criterion scores each particle, and the kernels share out the scores."""

import numpy as np

from pmc_core.arrays import FloatArray, Integrand, softmax
from pmc_core.checks import evaluate_integrand
from pmc_core.errors import PmcError
from pmc_core.samplers.pmc.move import Move
from pmc_core.weights.sample import WeightedSample

CRITERIA = ("kl", "variance", "h-divergence", "plain-variance")


def scores(sample: WeightedSample, criterion: str, h: Integrand | None) -> FloatArray:
    """Return ω̄ for KL, ω̄² (h − ĥ)² for the variance, and ω̄ |h − ĥ| for the h-divergence.

    The plain variance is that of the mean of ωh, with no division by Σω, so its scores are ω̄² h².
    """
    if criterion == "kl" or h is None:
        return sample.weights
    alive = sample.weights > 0
    values = evaluate_integrand(h, sample.points[alive])
    if np.ptp(values) <= 1e-14 * np.abs(values).max():
        raise PmcError(
            f"h is constant on all {len(values)} weighted particles, so the {criterion} criterion has "
            "nothing to reduce. Choose an h that varies; for a rare event, "
            "use more particles or a wider kernel."
        )
    errors = np.zeros(len(sample))
    centre = 0.0 if criterion == "plain-variance" else sample.weights[alive] @ values
    errors[alive] = sample.weights[alive] * np.abs(values - centre)
    errors /= errors.max()
    return errors if criterion == "h-divergence" else errors**2


def next_alpha(move: Move, particle_scores: FloatArray, weighting: str, criterion: str) -> FloatArray:
    """Return α_d ∝ the scores credited to kernel d. A kernel that reaches 0 stays there."""
    if weighting == "double-rao-blackwell":
        credit = softmax(move.log_marginal_terms) @ particle_scores
    elif weighting == "rao-blackwell" and criterion == "h-divergence":
        credit = softmax(move.log_terms) @ particle_scores
    else:
        # Step (d) of both of Douc et al.'s algorithms: a particle credits the kernel that moved it.
        credit = np.bincount(move.chosen, particle_scores, minlength=len(move.alpha)).astype(float)
    alpha: FloatArray = credit / credit.sum()
    return alpha
