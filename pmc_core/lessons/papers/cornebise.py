"""Cornebise, Moulines and Olsson on mixture-of-experts proposals."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pmc_core.arrays import log_sum_exp
from pmc_core.filtering.adaptation import Proposal
from pmc_core.filtering.experts import ExpertKernel, Features
from pmc_core.filtering.online_em import gate_derivatives
from pmc_core.lessons.papers.claim import Claim, Effort, Finding, listed, near
from pmc_core.weights.summary import PARTICLE_SHARES, Summary


def _step(preset: str, effort: Effort, **changes: Any) -> Any:
    return effort.run(f"filter-step/{preset}", **changes)


def _carrying(summary: Summary, mass: float) -> float:
    return float(np.interp(mass, summary.proportions, PARTICLE_SHARES))


def _prior_shares(preset: str, masses: list[float], printed: list[float]) -> Callable[[Effort], Finding]:
    def check(effort: Effort) -> Finding:
        ours = [_carrying(_step(preset, effort).prior, mass) for mass in masses]
        return Finding("", listed(ours), near(ours, printed, 0.05), roughly=not near(ours, printed, 0.015))

    return check


def _adapted_share(index: int, printed: float) -> Callable[[Effort], Finding]:
    def check(effort: Effort) -> Finding:
        run = _step("range", effort)
        ours = _carrying(run.history[index], 0.9)
        return Finding(
            f"{_carrying(run.optimal, 0.9):.2f} with the optimal kernel", f"{ours:.2f}", ours > printed - 0.03
        )

    return check


def _near_zero(effort: Effort) -> Finding:
    run = _step("range", effort)
    return Finding(
        f"floor {run.judge.floor:.2f}",
        f"{run.klds[1]:.2f}, and {run.klds[9]:.2f} after ten",
        bool(run.klds[1] < 0.15),
    )


def _in_family(effort: Effort) -> Finding:
    run = _step("linear", effort)
    # Expert ± is centred on (x + (1, ±1) + y) / 2, and the log odds of + are −10 x₂.
    slopes = np.array([[[0.5, 0, 1], [0, 0.5, sign / 2]] for sign in (1, -1)])
    gates, covs = np.array([[0, -10.0, 0], [0, 0, 0]]), np.array([0.05 * np.eye(2)] * 2)
    best = ExpertKernel(Features(np.zeros(2), np.ones(2)), np.zeros(2), gates, slopes, covs, None)
    gap = abs(run.judge.gap(Proposal(run.judge.step, best)))
    return Finding(
        f"the best experts miss it by {gap:.6f}", f"by {run.klds[-1] - run.judge.floor:.3f}", gap > 1e-6
    )


def _halved(effort: Effort) -> Finding:
    run = _step("tobit", effort)
    ratio = run.judge.floor / run.prior_kld
    return Finding("", f"{ratio:.2f}", near(ratio, 0.5, 0.1), roughly=not near(ratio, 0.5, 0.02))


def _tails(effort: Effort) -> Finding:
    iterations = 5000 if effort.full else 1000
    runs = [_step("tobit", effort, tails=tails, iterations=iterations) for tails in ("gaussian", "student")]
    gaps = [run.klds[-1] - run.judge.floor for run in runs]
    return Finding("", f"gaps {listed(gaps)} after {iterations:,} iterations", bool(gaps[0] < gaps[1]))


def _whole_record(effort: Effort) -> Finding:
    run = effort.run("filter-record", steps=50, n=10_000 if effort.full else 4000)
    plain, adaptive = run.filters.values()
    ess, entropy = np.median([[adaptive.ess, plain.ess], [adaptive.entropy, plain.entropy]], axis=2)
    ours = f"ESS {ess[0]:.0%} against {ess[1]:.0%}; entropy {entropy[0]:.2f} against {entropy[1]:.2f}"
    return Finding("", ours, bool(ess[0] > ess[1] and entropy[0] < entropy[1]))


def _hessian(effort: Effort) -> Finding:
    """With two experts, one constant feature and β = 0, the objective is β/2 − log(1 + exp β)."""
    objective = -log_sum_exp(np.array([[0, 0, 0], [-1e-3, 0, 1e-3]]))
    exact = np.diff(objective, 2)[0] / 1e-6
    ours = -gate_derivatives(np.zeros((2, 1)), np.ones((1, 1)), np.full((2, 1), 0.5))[1][0, 0]
    return Finding(listed(exact), listed(ours), near(0, exact, 1e-3), near(ours, exact, 1e-3))


CLAIMS = (
    Claim(
        "Equation 5.25: the gates' Hessian for two experts at β = 0",
        "0",
        "filter?preset=linear",
        _hessian,
        "It has a stray denominator, so algorithm 2 fails as printed. We use the corrected one.",
    ),
    Claim(
        "Linear, prior kernel: particles with 80% and 99% of the mass",
        "0.25, 0.40",
        "filter?preset=linear",
        _prior_shares("linear", [0.8, 0.99], [0.25, 0.4]),
    ),
    Claim(
        "Linear: the optimal kernel",
        "is outside the experts' family",
        "filter?preset=linear",
        _in_family,
        "Two Gaussian experts with a logistic gate give it exactly.",
    ),
    Claim(
        "Range only, prior kernel: particles with 90% and 99%",
        "0.15, 0.20",
        "filter",
        _prior_shares("range", [0.9, 0.99], [0.15, 0.2]),
    ),
    Claim(
        "Range only: particles with 90%, after one iteration",
        "0.70",
        "filter",
        _adapted_share(0, 0.7),
        "One iteration gets only part of the way, even from our better start.",
    ),
    Claim(
        "Range only: the same, once settled",
        "0.80",
        "filter",
        _adapted_share(-1, 0.8),
        "That is more than the optimal kernel itself achieves.",
    ),
    Claim(
        "Range only: the KLD after two iterations",
        "near 0",
        "filter",
        _near_zero,
        "It falls more slowly, and its floor is not 0.",
    ),
    Claim(
        "Figure 7: adaptive against bootstrap",
        "better ESS and entropy",
        "filter?view=filter-record&preset=figure-7",
        _whole_record,
    ),
    Claim("Tobit: the optimal kernel's KLD over the prior's", "a half", "filter?preset=tobit", _halved),
    Claim(
        "Figure 9: Gaussian against Student experts on tobit",
        "Gaussian gets closer",
        "filter?preset=tobit&iterations=1000",
        _tails,
    ),
)
