"""Malefaki and Iliopoulos's example, against values from quadrature and Laplace inversion."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.densities.tails import has_finite_variance, weight_bound
from pmc_core.densities.target import as_target
from pmc_core.jump import estimators
from pmc_core.jump.process import Process
from pmc_core.jump.regeneration import regeneration_times
from pmc_core.jump.schemes import METROPOLIS, SCHEMES
from pmc_core.jump.theory import Discretised, all_proposals_variance

TARGET = pmc.Mixture([1 / 3] * 3, [pmc.Gaussian(0, 9), pmc.Gaussian(5, 1), pmc.Gaussian(15, 4)])
CAUCHY = pmc.StudentT(0, 100, 1)
PROCESS, GRID = Process(as_target(TARGET), CAUCHY), Discretised(TARGET, CAUCHY, np.linspace(-30, 35, 1301))
TIMES, BOUND = np.array([1.0, 3, 10]), 6.90437
DISTANCES = {
    "deterministic": [0.2802, 0.0632, 0.0041],
    "exponential": [0.2181, 0.1092, 0.0173],
    "sahu-zhigljavsky": [0.1708, 0.0953, 0.0180],
    "gasemyr": [0.1921, 0.0899, 0.0127],
    METROPOLIS: [0.3815, 0.2312, 0.0511],
}
VARIANCES = {"deterministic": 142.43, "exponential": 284.86, "sahu-zhigljavsky": 328.42, "gasemyr": 249.12}


def kolmogorov(states):
    def cdf(x):
        return stats.norm([0, 5, 15], [3, 1, 2]).cdf(x[:, None]).mean(axis=1)

    return np.array([stats.ks_1samp(column, cdf, method="asymp").statistic for column in states[..., 0].T])


def distributions(scheme, times=TIMES):
    return (
        GRID.metropolis_distributions(times)
        if scheme == METROPOLIS
        else GRID.distributions(SCHEMES[scheme], 1, times)
    )


@pytest.mark.slow
@pytest.mark.parametrize("scheme", DISTANCES)
def test_exact_distributions_and_simulated_paths(scheme):
    exact = distributions(scheme)
    np.testing.assert_allclose(GRID.total_variation(exact), DISTANCES[scheme], atol=0.001)
    states = pmc.jump_states(TARGET, CAUCHY, TIMES, n_paths=100_000, scheme=scheme, seed=0)
    for distribution, column in zip(exact, states[..., 0].T, strict=True):
        shares = np.histogram(column, GRID.edges)[0] / len(column)
        assert np.abs(np.cumsum(shares - distribution[:-1])).max() < 0.007


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "distances"),
    [("deterministic", [0.2351, 0.0311, 0.002]), ("exponential", [0.1779, 0.0862, 0.0114])],
)
def test_kolmogorov_distances(scheme, distances):
    states = pmc.jump_states(TARGET, CAUCHY, TIMES, n_paths=200_000, scheme=scheme, seed=1)
    np.testing.assert_allclose(kolmogorov(states), distances, atol=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", DISTANCES)
def test_a_stationary_start_stays_stationary(scheme):
    states = pmc.jump_states(
        TARGET, CAUCHY, [0, 1, 3], n_paths=200_000, scheme=scheme, stationary=True, seed=2
    )
    assert kolmogorov(states).max() < 0.005


def test_bounds_hold_and_the_printed_one_does_not():
    assert weight_bound(TARGET, CAUCHY) == pytest.approx(BOUND, abs=1e-5)
    rates = {
        "exponential": np.exp(-1 / BOUND),
        "sahu-zhigljavsky": BOUND / (1 + BOUND),
        "gasemyr": 1 - 1 / BOUND,
    }
    for name, rate in rates.items():
        assert SCHEMES[name].rate(BOUND) == pytest.approx(rate)
        assert (rate**TIMES > DISTANCES[name]).all()
    assert (GRID.total_variation(distributions("sahu-zhigljavsky")) > (1 + BOUND) ** -TIMES).all()
    assert np.isnan(SCHEMES["deterministic"].rate(BOUND))


def test_gasemyr_is_exact_when_kappa_is_small():
    assert GRID.total_variation(GRID.distributions(SCHEMES["gasemyr"], 1 / BOUND, np.zeros(1)))[0] < 1e-6


@pytest.mark.parametrize(
    ("variance", "bounded", "finite"), [(0.4, False, False), (0.6, False, True), (1.1, True, True)]
)
def test_light_tails_have_no_bound(variance, bounded, finite):
    pair = pmc.Gaussian(0, 1), pmc.Gaussian(0, variance)
    assert (np.isfinite(weight_bound(*pair)), has_finite_variance(*pair)) == (bounded, finite)


def test_regeneration():
    times, states = regeneration_times(
        PROCESS, SCHEMES["exponential"], BOUND, 200_000, np.random.default_rng(0)
    )
    assert times.mean() == pytest.approx(3.4095, abs=0.06)
    assert GRID.mean_regeneration_time(SCHEMES["exponential"], 1, BOUND) == pytest.approx(3.4095, abs=1e-3)
    np.testing.assert_allclose((times[:, None] > TIMES).mean(axis=0), [0.5415, 0.3472, 0.0947], atol=0.005)
    assert kolmogorov(states[:, None])[0] < 0.005


@pytest.mark.parametrize("scheme", ["sahu-zhigljavsky", "gasemyr"])
def test_geometric_sojourns_regenerate_too(scheme):
    times, states = regeneration_times(PROCESS, SCHEMES[scheme], BOUND, 50_000, np.random.default_rng(0))
    assert times.mean() == pytest.approx(
        GRID.mean_regeneration_time(SCHEMES[scheme], 1, BOUND), abs=4 * stats.sem(times)
    )
    assert kolmogorov(states[:, None])[0] < 0.01


def test_exact_variances():
    for name, variance in VARIANCES.items():
        assert GRID.sojourn_variance(SCHEMES[name], 1) == pytest.approx(variance, abs=0.02)
    assert GRID.chain_variance(GRID.independence_kernel()) == pytest.approx(353.5, abs=0.2)
    assert GRID.chain_variance(GRID.walk_kernel(10)) == pytest.approx(314.8, abs=0.2)
    assert all_proposals_variance(TARGET, 20 / 3, 10, 120) == pytest.approx(97.85, abs=0.02)
    assert all_proposals_variance(TARGET, 20 / 3, 5, 120) == pytest.approx(36_000, rel=0.03)
    assert all_proposals_variance(TARGET, 20 / 3, 3.6, 120) == np.inf
    assert estimators.transition_density_variance(0.25) == pytest.approx(1.263, abs=1e-3)


@pytest.mark.slow
def test_simulated_variances():
    rng, runs, n = np.random.default_rng(0), 2000, 1000
    points = CAUCHY.sample(runs * n, rng)
    means, starts = PROCESS.means(points).reshape(n, runs), TARGET.sample(runs, rng)
    estimates = [
        estimators.by_sojourns(SCHEMES[name], points.reshape(n, runs), means, rng) for name in VARIANCES
    ]
    estimates += [
        estimators.by_independence_chain(PROCESS, starts, n, rng),
        *estimators.by_random_walk(TARGET, starts, 10, n, rng),
    ]
    np.testing.assert_allclose(np.mean(estimates, axis=1), 20 / 3, atol=0.06)
    np.testing.assert_allclose(
        n * np.var(estimates, axis=1), [*VARIANCES.values(), 353.5, 314.8, 97.85], rtol=0.15
    )
    assert n * estimators.by_transition_density(0.25, runs, n, rng).var() == pytest.approx(1.263, rel=0.15)


def test_times_may_come_in_any_order_and_targets_in_any_dimension():
    target, proposal = pmc.Gaussian([1, -1], 1), pmc.StudentT([0, 0], 4, 3)
    states = pmc.jump_states(target, proposal, [40, 0, 40], n_paths=5000, scheme="exponential", seed=0)
    np.testing.assert_array_equal(states[:, 0], states[:, 2])
    np.testing.assert_allclose(states[:, 0].mean(axis=0), [1, -1], atol=4 / np.sqrt(5000))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kappa": 1e-12}, "jumps"),
        ({"times": [1e15]}, "jumps"),
        ({"times": [1e15], "scheme": METROPOLIS}, "jumps"),
        ({"times": [np.inf]}, "finite"),
        ({"times": [-1]}, "negative"),
        ({"kappa": 0}, "kappa"),
        ({"scheme": "weibull"}, "gasemyr"),
        ({"target": stats.uniform(1e9, 1)}, "support"),
        ({"target": as_target(TARGET), "stationary": True}, "stationary start"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        pmc.jump_states(
            **{"target": TARGET, "proposal": CAUCHY, "times": [1], "n_paths": 100, "seed": 0} | options
        )
