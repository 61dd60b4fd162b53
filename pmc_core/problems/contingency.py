"""Douc et al.'s example 3: a Poisson model of a 2 × 2 table, with a flat prior and an exact posterior."""

import numpy as np
from scipy.special import betaincinv, betaln, digamma, gammaincinv, gammaln, polygamma

from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.target import Target
from pmc_core.problems.kernel_specs import KernelSpec, kernels_text
from pmc_core.problems.problem import Problem

COUNTS = np.array([[60.0, 364.0], [36.0, 240.0]])
ROWS, COLUMNS, TOTAL = COUNTS.sum(axis=1), COUNTS.sum(axis=0), COUNTS.sum()
# Each cell's log mean as a combination of (a₁, b₀, b₁).
DESIGN = np.array([[0.0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1]])
MLE = np.log([ROWS[1] / ROWS[0], *(COLUMNS * ROWS[0] / TOTAL)])
FISHER_INFORMATION = DESIGN.T * np.exp(DESIGN @ MLE) @ DESIGN
KERNEL_VARIANCES = np.geomspace(1.35e-19, 1.54e7, 10)
_LOG_FACTORIALS = float(gammaln(COUNTS + 1).sum())


def log_likelihood(points: FloatArray) -> FloatArray:
    log_means = DESIGN @ points.T
    values: FloatArray = COUNTS.ravel() @ log_means - np.exp(np.minimum(log_means, 600)).sum(axis=0)
    return values - _LOG_FACTORIALS


def _transport(uniforms: FloatArray) -> FloatArray:
    """Map uniforms to exact draws: the second row's share is Beta, and the columns' totals are Gamma."""
    share = betaincinv(ROWS[1], ROWS[0], uniforms[:, :1])
    totals = gammaincinv(COLUMNS, uniforms[:, 1:3])
    points: FloatArray = np.log(np.hstack([share / (1 - share), totals * (1 - share)]))
    return points


def contingency_table() -> Problem:
    # The paper scales its walks by the Fisher information. Its inverse is our reading.
    covariance = np.linalg.inv(FISHER_INFORMATION)
    walks = [
        KernelSpec(f"ρ = {rho:.2g}", scale=(float(np.sqrt(rho)),), shape=(1.0,)) for rho in KERNEL_VARIANCES
    ]
    mean = [digamma(ROWS[1]) - digamma(ROWS[0]), *(digamma(COLUMNS) + digamma(ROWS[0]) - digamma(TOTAL))]
    variances_of_b = polygamma(1, COLUMNS) + polygamma(1, ROWS[0]) - polygamma(1, TOTAL)
    return Problem(
        Target(log_likelihood, 3, names=["a₁", "b₀", "b₁"]),
        _transport,
        np.array(mean),
        np.sqrt([polygamma(1, ROWS).sum(), *variances_of_b]),
        StudentT(MLE, 25 * covariance, 5),
        kernels_text(walks),
        log_evidence=float(betaln(*ROWS) + gammaln(COLUMNS).sum()) - _LOG_FACTORIALS,
        shapes=[covariance],
    )
