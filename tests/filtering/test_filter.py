import copy

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.problems import records
from pmc_core.problems.state_spaces import RangeOnly, Tobit

NILE, FLOWS = records.NILE_MODEL, records.nile_flows()
every_proposal = pytest.mark.parametrize("proposal", ["bootstrap", "optimal", "experts"])


def test_the_kalman_filter_on_the_nile():
    exact = NILE.kalman(FLOWS)
    np.testing.assert_allclose(
        [exact.log_likelihood, exact.means[-1, 0], exact.covs[-1, 0, 0]],
        [-639.3007, 798.370, 4032.158],
        atol=1e-3,
    )
    fitted = records.fitted_level(FLOWS)
    np.testing.assert_allclose(
        [fitted.state_cov[0, 0], fitted.observation_cov[0, 0]], [1469.1, 15099], rtol=0.12
    )


@pytest.mark.slow
@every_proposal
def test_the_nile_with_gaps(proposal):
    flows = np.where(np.isin(range(100), [0, 20, 21, 99]), np.nan, FLOWS)
    run, exact = (
        pmc.run_filter(NILE, flows, n_particles=10_000, proposal=proposal, seed=0),
        NILE.kalman(flows),
    )
    assert run.log_likelihood == pytest.approx(exact.log_likelihood, abs=0.4)
    assert np.sqrt(np.mean((run.means - exact.means) ** 2 / exact.covs[:, 0])) < 0.05
    assert run.log_increments[20] == 0 and run.stds[21] > run.stds[19]


def test_the_experts_against_kalman_in_two_dimensions():
    rng, model = np.random.default_rng(0), Tobit.uncensored
    states = [model.initial.sample(1, rng)]
    for _ in range(49):
        states.append(model.propagate(states[-1], rng))
    seen = rng.normal(np.vstack(states).sum(axis=1), np.sqrt(0.1))
    run, exact = (
        pmc.run_filter(model, seen, n_particles=5000, proposal=pmc.Experts(n_experts=2, df=None), seed=0),
        model.kalman(seen),
    )
    assert run.log_likelihood == pytest.approx(exact.log_likelihood, abs=0.2)
    assert np.sqrt(np.mean((run.means - exact.means) ** 2 / np.einsum("tii->ti", exact.covs))) < 0.1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
def test_the_likelihood_estimate_is_unbiased_although_adaptation_draws_are_reused():
    model, seen = pmc.LinearGaussianModel(1, 1, 1, 0.05, 0, 4), [1.0, 3.0]
    ratios = np.exp(
        [
            pmc.run_filter(model, seen, n_particles=120, proposal="experts", seed=seed).log_likelihood
            - model.kalman(seen).log_likelihood
            for seed in range(300)
        ]
    )
    assert ratios.mean() == pytest.approx(1, abs=4 * stats.sem(ratios))


def test_the_optimal_filter_copes_with_a_diffuse_start_and_a_mask():
    model, seen = pmc.LinearGaussianModel(1, 1, 1, 0.01, 0, 1e7), np.ma.masked_equal([0.3, 1, -999, 2], -999)
    run = pmc.run_filter(model, seen, n_particles=4000, proposal="optimal", seed=0)
    assert run.log_likelihood == pytest.approx(model.kalman([0.3, 1, np.nan, 2]).log_likelihood, abs=0.1)


def test_units_do_not_matter():
    runs = []
    for unit in (np.ones(2), np.array([1e-6, 1e5])):
        model = pmc.LinearGaussianModel(1, unit**2, 1, 0.1 * unit**2, 50 * unit, unit**2)
        runs.append(
            pmc.run_filter(
                model, unit * [[50, 51], [51, np.nan], [50, 52]], n_particles=3000, proposal="experts", seed=0
            )
        )
    np.testing.assert_allclose(runs[0].ess, runs[1].ess, rtol=1e-3)


@pytest.mark.slow
def test_on_range_only_the_experts_beat_bootstrap_at_equal_draws():
    errors, ess = {}, {}
    for proposal in ("bootstrap", "experts"):
        made = [
            records.simulated_record(RangeOnly(), "", 50, np.random.default_rng(seed)) for seed in range(4)
        ]
        runs = [
            pmc.run_filter(one.model, one.observations, n_particles=10_000, proposal=proposal, seed=0)
            for one in made
        ]
        errors[proposal] = np.std(
            [run.log_increments - one.log_increments for run, one in zip(runs, made, strict=True)]
        )
        ess[proposal] = np.median([run.ess for run in runs])
    assert ess["experts"] > 1.4 * ess["bootstrap"] and errors["experts"] < errors["bootstrap"] < 0.06


def test_the_optimal_tobit_filter_matches_its_grid():
    record = records.simulated_record(Tobit(), "", 30, np.random.default_rng(0))
    run = pmc.run_filter(record.model, record.observations, n_particles=40_000, proposal="optimal", seed=0)
    assert (record.observations == 0).any() and run.ess[1:].min() == pytest.approx(40_000)
    assert run.log_likelihood == pytest.approx(record.log_increments.sum(), abs=0.1)
    assert np.abs((run.means.sum(axis=1) - record.means) / record.stds).max() < 0.06


class Boxed:
    """A user's own model, whose observations are never further than 1 from the state."""

    initial = stats.norm()

    def propagate(self, previous, rng):
        return previous + rng.standard_normal(previous.shape)

    def log_transition(self, previous, states):
        return stats.norm.logpdf(states - previous)[:, 0]

    def log_likelihood(self, states, observation):
        return stats.uniform(-1, 2).logpdf(observation - states)[:, 0]


@pytest.mark.parametrize("proposal", ["bootstrap", "experts"])
def test_an_observation_that_nothing_explains_names_its_step(proposal):
    with pytest.raises(pmc.PmcError, match=r"step 2 .*No particle"):
        pmc.run_filter(Boxed(), [0, 1, 500], n_particles=500, proposal=proposal, seed=0)


@pytest.mark.parametrize("n", [2, 90, 1000])
def test_a_wild_outlier_does_not_break_the_experts(n):
    with pytest.warns(pmc.PmcWarning, match="step"):
        run = pmc.run_filter(NILE, [1000, 1e7, 1000], n_particles=n, proposal="experts", seed=0)
    assert np.isfinite(run.log_likelihood)


@pytest.mark.parametrize(
    ("model", "seen", "proposal", "cause"),
    [
        (Boxed(), [0], "optimal", "log_predictive"),
        (NILE, [], "bootstrap", "shape"),
        (NILE, [1, np.inf], "bootstrap", "step 1"),
        (NILE, [[1, 2]], "bootstrap", "coordinates"),
        (NILE, [1], "best", "experts"),
        (pmc.LinearGaussianModel(1, 0, 1, 1, 0, 1), [1, 2], "experts", "transition density"),
    ],
)
def test_refusals(model, seen, proposal, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        pmc.run_filter(model, seen, n_particles=200, proposal=proposal, seed=0)


@pytest.mark.parametrize(
    ("method", "proposal"),
    [
        ("propagate", "bootstrap"),
        ("log_likelihood", "bootstrap"),
        ("log_transition", "experts"),
        ("log_predictive", "optimal"),
        ("optimal_draws", "optimal"),
    ],
)
@pytest.mark.parametrize(
    "spoil", [lambda good: None, lambda good: good * np.nan, lambda good: good[:-1], lambda good: (good, 1)]
)
def test_a_bad_result_names_its_method(method, proposal, spoil):
    model = copy.copy(NILE)
    setattr(model, method, lambda *given: spoil(getattr(NILE, method)(*given)))
    with pytest.raises(pmc.PmcError, match=f"At step .*{method}"):
        pmc.run_filter(model, FLOWS[:3], n_particles=200, proposal=proposal, seed=0)


@every_proposal
def test_a_seed_fixes_the_run_and_the_global_state_is_left_alone(proposal):
    first = pmc.run_filter(NILE, FLOWS[:5], n_particles=500, proposal=proposal, seed=5)
    np.random.seed(1)  # noqa: NPY002
    second = pmc.run_filter(NILE, FLOWS[:5], n_particles=500, proposal=proposal, seed=5)
    np.testing.assert_array_equal(first.means, second.means)
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002
