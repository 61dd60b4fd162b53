"""One step of each of the paper's models, against values from quadrature."""

from functools import cache
from itertools import islice

import numpy as np
import pytest

import pmc_core as pmc
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.experts import log_gates
from pmc_core.filtering.online_em import gate_derivatives
from pmc_core.lessons.beyond.filter_step.experiment import weighted
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.weights.diagnostics import share_carrying

# Z; then for the prior and optimal kernels, KLD, ESS ÷ N, and the particles with 80, 90 and 99% of the mass.
REFERENCE = {
    "linear": (0.2656, [1.1210, 0.2784, 0.208, 0.269, 0.395], [0.0709, 0.8901, 0.659, 0.786, 0.955]),
    "range": (0.3809, [1.8549, 0.1346, 0.097, 0.125, 0.194], [0.0819, 0.8746, 0.648, 0.776, 0.951]),
    "tobit": (0.3486, [0.9795, 0.3654, 0.279, 0.315, 0.371], [0.5555, 0.4981, 0.362, 0.463, 0.690]),
}


@cache
def estimator(model):
    return KldEstimator(model, np.random.default_rng(0), 20_000)


def adapted(model, seed, **options):
    rng, step = np.random.default_rng(seed), estimator(model).step
    options = {
        "n_experts": 8 if model == "range" else 2,
        "df": None,
        "multipliers": False,
        "defensive": 0,
    } | options
    return next(
        islice(adapt(step, pmc.Experts(**options), Proposal(step).draw(1000, rng), 200, rng), 29, None)
    )[1]


@pytest.mark.parametrize("model", REFERENCE)
def test_the_prior_and_optimal_kernels(model):
    z, *rows = REFERENCE[model]
    one = estimator(model)
    samples = weighted(one.prior), pmc.WeightedSample(one.step.ancestors, one.log_predictive)
    for sample, kld, row in zip(samples, (one.kld(Proposal(one.step)), one.optimal_kld), rows, strict=True):
        assert np.exp(sample.log_evidence) == pytest.approx(z, rel=0.07)
        assert kld == pytest.approx(row[0], abs=0.065)
        np.testing.assert_allclose(
            [sample.ess / len(sample), *(share_carrying(sample.weights, m) for m in (0.8, 0.9, 0.99))],
            row[1:],
            atol=0.015,
        )


@pytest.mark.parametrize("model", ["linear", "tobit"])
def test_optimal_draws_follow_prior_times_likelihood(model):
    step, rng = estimator(model).step, np.random.default_rng(0)
    previous = np.tile([0.3, 0.1], (100_000, 1))
    states = step.prior_draws(previous, rng)
    sample, draws = (
        pmc.WeightedSample(states, step.log_likelihood(states)),
        step.model.optimal_draws(previous, step.observation, rng),
    )
    assert (np.abs(draws.mean(axis=0) - sample.mean()) < 6 * sample.mean_error()).all()
    assert (np.abs(draws.std(axis=0) - sample.std()) < 6 * sample.std_error()).all()


def test_gate_derivatives_against_finite_differences():
    rng = np.random.default_rng(0)
    gates, features, shares = rng.normal(size=(4, 3)), rng.normal(size=(3, 50)), rng.random((4, 50)) / 100
    gradient, curvature = gate_derivatives(gates, features, shares)
    for k, nudge in enumerate(1e-5 * np.eye(12)[:9].reshape(9, 4, 3)):
        rise = (shares * (log_gates(gates + nudge, features) - log_gates(gates - nudge, features))).sum()
        bend = (
            gate_derivatives(gates - nudge, features, shares)[0]
            - gate_derivatives(gates + nudge, features, shares)[0]
        )
        assert rise / 2e-5 == pytest.approx(gradient.ravel()[k], abs=1e-6)
        np.testing.assert_allclose(bend.ravel() / 2e-5, curvature[k], atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "worst", "median", "ess"),
    [("linear", 0.02, 0.02, 0.85), ("range", 0.25, 0.13, 0.55), ("tobit", 0.25, 0.13, 0)],
)
def test_the_gap_after_thirty_iterations(model, worst, median, ess):
    proposals = [adapted(model, seed) for seed in range(20)]
    gaps = [estimator(model).kernel_term(proposal) for proposal in proposals]
    assert max(gaps) <= worst and np.median(gaps) <= median
    assert (
        min(weighted(proposal.draw(20_000, np.random.default_rng(0))).ess for proposal in proposals)
        >= ess * 20_000
    )


@pytest.mark.slow
def test_multipliers_beat_the_floor_on_tobit():
    assert max(estimator("tobit").kld(adapted("tobit", seed, multipliers=True)) for seed in range(20)) < 0.25


@pytest.mark.parametrize(
    "options",
    [
        {"df": 4},
        {"gates": "constant"},
        {"pooled": True},
        {"step_size": 0.2, "step_decay": 0},
        {"multipliers": True, "defensive": 0.3},
    ],
)
def test_every_option_gives_proper_weights_and_beats_the_prior(options):
    proposal = adapted("range", 0, **options)
    sample = weighted(proposal.draw(50_000, np.random.default_rng(1)))
    assert sample.log_evidence == pytest.approx(
        np.log(np.exp(estimator("range").log_predictive).mean()), abs=4 * sample.log_evidence_error
    )
    assert estimator("range").kernel_term(proposal) < 0.9
