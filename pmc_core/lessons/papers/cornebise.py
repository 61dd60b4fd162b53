"""Cornebise, Moulines and Olsson on mixture-of-experts proposals: what needs no adaptation to check."""

from functools import partial

import numpy as np

from pmc_core.arrays import log_sum_exp, softmax
from pmc_core.filtering.adaptation import Proposal
from pmc_core.filtering.experts import ExpertKernel, Features
from pmc_core.filtering.online_em import gate_derivatives
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.lessons.papers.claim import (
    CheckContext,
    Claim,
    Finding,
    Measured,
    Status,
    listed,
    near,
    round_figure,
)
from pmc_core.weights.diagnostics import share_carrying

# Every share of the particles in the paper's text is a multiple of this.
SHARE_STEP = 0.05


def _prior_shares(model: str, masses: list[float], printed: list[float], context: CheckContext) -> Finding:
    def measure(rng: np.random.Generator) -> list[float]:
        estimator = KldEstimator(model, rng, pairs=1000)
        log_weights = estimator.prior.log_weights
        excess = np.exp(log_weights).mean() - np.exp(estimator.log_predictive).mean()
        return [*(share_carrying(softmax(log_weights), mass) for mass in masses), excess]

    rows = context.reruns(200 if context.full else 24, measure)
    ours = Measured.of(rows[:, :-1])
    status = round_figure(ours.mean, printed, SHARE_STEP, ours.tolerance_for_one_run)
    # The mean weight estimates p(y), which is known.
    return Finding("", ours.text(), status, Measured.of(rows[:, -1]).agrees(0))


def best_linear_experts() -> ExpertKernel:
    """Return the optimal experts, centred on (x + (1, ±1) + y) / 2, with log odds −10 x₂ for +."""
    slopes = np.array([[[0.5, 0, 1], [0, 0.5, sign / 2]] for sign in (1, -1)])
    gates, covs = np.array([[0, -10.0, 0], [0, 0, 0]]), np.array([0.05 * np.eye(2)] * 2)
    return ExpertKernel(Features(np.zeros(2), np.ones(2)), np.zeros(2), gates, slopes, covs, None)


def _in_family(context: CheckContext) -> Finding:
    estimator = KldEstimator("linear", np.random.default_rng(context.seed))
    gap = abs(estimator.kernel_term(Proposal(estimator.step, best_linear_experts())))
    inside = near(gap, 0, 0)
    remark = "Two Gaussian experts with a logistic gate give it exactly."
    return Finding("a KLD of 0 from two experts", f"{gap:.9f}", Status.of(not inside), inside, remark)


def _halved(context: CheckContext) -> Finding:
    def ratio(rng: np.random.Generator) -> float:
        estimator = KldEstimator("tobit", rng, pairs=5000)
        return estimator.optimal_kld / estimator.kld(Proposal(estimator.step))

    ours = Measured.of(context.reruns(100 if context.full else 20, ratio))
    # The paper prints no run here, only a word, which we read to the nearest tenth.
    status = round_figure(ours.mean, 0.5, 0.1, ours.tolerance)
    return Finding("", ours.text(), status)


def _hessian(context: CheckContext) -> Finding:
    """Check the Hessian for two experts and a constant feature, of the objective β/2 − log(1 + exp β)."""
    step = 1e-3
    objective = -log_sum_exp(np.array([[0, 0, 0], [-step, 0, step]]))
    exact, error = np.diff(objective, 2)[0] / step**2, step**2
    ours = -gate_derivatives(np.zeros((2, 1)), np.ones((1, 1)), np.full((2, 1), 0.5))[1][0, 0]
    remark = "Finite differences agree with our corrected formula."
    return Finding(
        listed(exact), listed(ours), Status.of(near(0, exact, error)), near(ours, exact, error), remark
    )


CLAIMS = (
    Claim(
        "hessian",
        "Equation 5.25: the gates' Hessian for two experts at β = 0",
        "0",
        "filter?preset=linear",
        _hessian,
    ),
    Claim(
        "linear-prior",
        "Linear, prior kernel: particles with 80% and 99% of the mass",
        "0.25, 0.40",
        "filter?preset=linear",
        partial(_prior_shares, "linear", [0.8, 0.99], [0.25, 0.4]),
    ),
    Claim(
        "in-family",
        "Linear: the optimal kernel",
        "is outside the experts' family",
        "filter?preset=linear",
        _in_family,
    ),
    Claim(
        "halved", "Tobit: the optimal kernel's KLD over the prior's", "a half", "filter?preset=tobit", _halved
    ),
    Claim(
        "range-prior",
        "Range only, prior kernel: particles with 90% and 99% of the mass",
        "0.15, 0.20",
        "filter?preset=range",
        partial(_prior_shares, "range", [0.9, 0.99], [0.15, 0.2]),
    ),
)
