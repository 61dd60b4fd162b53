"""AMIS's learning step: give the proposal the weighted moments (Marin et al., update 4, self-normalised)."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Elliptical, StudentT, regularised_covariance
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import tempered, weighted_moments

MIN_ESS = 20
MIN_SD_PER_WIDTH = 1e-4
# A start of any other family is followed by Student proposals with this df, as in Cornuet et al. (2012).
DEFAULT_DF = 3


def match_moments(
    proposal: Distribution, points: FloatArray, log_weights: FloatArray, inflation: float
) -> tuple[Distribution, list[str]]:
    """Return the next proposal, of the same family, with a note for each guard that was needed."""
    if log_weights.max() == -np.inf:
        return proposal, ["every weight was zero, so the proposal was kept."]
    weights, power = tempered(log_weights, min(max(MIN_ESS, 2 * proposal.dim + 3), len(points) / 2))
    notes = []
    if power < 1:
        notes.append(f"the ESS was low, so the weights were raised to the power {power:.2g} for the fit.")
    mean, cov = weighted_moments(points, weights)
    if isinstance(proposal, TruncatedGaussian):
        previous = np.diag(proposal.sd)
    else:
        if not isinstance(proposal, Elliptical):
            proposal = StudentT(mean, np.maximum(points.var(axis=0), 1e-200), DEFAULT_DF)
        previous = proposal.root
    whitener = np.linalg.inv(previous)
    cov, repaired = regularised_covariance(whitener @ cov @ whitener.T, previous, effective_size(weights))
    if isinstance(proposal, TruncatedGaussian):
        floors = np.nan_to_num(MIN_SD_PER_WIDTH * np.ptp(proposal.bounds, axis=1), posinf=0) ** 2
        repaired |= bool((np.diag(cov) < floors).any())
        variances = inflation * np.maximum(np.diag(cov), floors)
        fitted: Distribution = TruncatedGaussian(mean, variances, proposal.bounds)
    else:
        fitted = proposal.with_parameters(mean, inflation * cov)
    if repaired:
        notes.append("the covariance was regularised.")
    return fitted, notes
