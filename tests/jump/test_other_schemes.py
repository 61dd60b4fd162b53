"""Markov draws, Gåsemyr's family, and gamma and Poisson sojourns."""

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import pmc_core as pmc
from pmc_core.jump.markov import mirrored_distributions
from pmc_core.jump.schemes import SCHEMES, Gamma, gasemyr_family
from pmc_core.jump.theory import Discretised
from pmc_core.lessons.basics.jump_setup import TARGET, Example, cell_frequencies, kolmogorov, sampling_noise
from tests.lessons.outcomes import outcome

CAUCHY, TIMES = pmc.StudentT(0, 100, 1), np.array([1.0, 3, 10])
EXAMPLE = Example(CAUCHY, 1)


@pytest.mark.slow
@pytest.mark.parametrize("beta", [0.05, 0.4])
def test_markov_draws_follow_their_exact_distribution_within_doeblins_bound(beta):
    example, times = Example(CAUCHY, 1, beta), np.array([1.0, 5, 40])
    exact = example.distributions("exponential", times)
    simulated = cell_frequencies(example.states("exponential", times, 50_000, np.random.default_rng(0)))
    assert kolmogorov(simulated, exact).max() < sampling_noise(50_000)
    assert kolmogorov(simulated, EXAMPLE.distributions("exponential", times)).max() > 3 * sampling_noise(
        50_000
    )
    assert (example.grid.total_variation(exact) < np.exp(-beta * times / 6.90437)).all()
    assert example.rate("exponential") == pytest.approx(np.exp(-beta / 6.90437))


def test_the_bound_for_independent_draws_fails_for_markov_ones():
    example = Example(CAUCHY, 1, 0.05)
    assert example.grid.total_variation(example.distributions("exponential", np.array([40.0]))) > np.exp(
        -40 / 6.90437
    )


def test_the_markov_distribution_is_the_generators_exponential():
    grid = Discretised(TARGET, CAUCHY, np.linspace(-12, 12, 25))
    jumps = 0.3 * grid.proposal + 0.7 * np.eye(25)[[*range(23, -1, -1), 24]] - np.eye(25)
    generator = jumps / np.maximum(2 * grid.weights, 1e-7)[:, None]
    exact = [grid.proposal @ linalg.expm(t * generator) for t in TIMES]
    np.testing.assert_allclose(mirrored_distributions(grid, 0.3, 2, TIMES), exact, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gamma", "poisson"])
def test_a_size_biased_start_is_stationary_and_an_ordinary_one_is_not(name):
    states = pmc.jump_states(TARGET, CAUCHY, TIMES, n_paths=50_000, scheme=name, seed=0)[..., 0].T
    assert kolmogorov(cell_frequencies(states), EXAMPLE.distributions(name, TIMES)).max() < sampling_noise(
        50_000
    )
    result = outcome(f"stationary/{name}-start")
    assert result.gaps[0].max() < result.noise < result.gaps[1].max()


def test_the_remainder_of_a_poisson_sojourn():
    left = SCHEMES["poisson"].stationary_sojourns(np.full(100_000, 2.0), np.random.default_rng(0))
    chances = stats.poisson.sf(np.arange(6), 2) / 2
    counts = np.bincount(np.minimum(left, 7).astype(int))[1:]
    assert stats.chisquare(counts, len(left) * np.append(chances, 1 - chances.sum())).pvalue > 0.001


def test_time_held():
    gamma = integrate.quad(lambda s: stats.gamma.sf(s, 2, scale=1.5), 0, 4)[0]
    assert Gamma(2).time_held(np.array(3.0), np.array(4.0)) == pytest.approx(gamma)
    poisson = [stats.poisson.sf(np.arange(t), 3).sum() for t in range(5)]
    assert SCHEMES["poisson"].time_held(np.array(3.0), np.arange(5.0)) == pytest.approx(poisson)


@pytest.mark.slow
def test_variances_for_any_distribution_and_across_gasemyrs_family():
    result = outcome("jump-variances", n=2000, runs=1000)
    assert result.by_scheme[:, 0] == pytest.approx(
        142.43 * np.array([1, 1, 1.5, 2, 3]) + [0, 43.556, 0, 0, 0], abs=0.1
    )
    assert result.family[2, 0] == pytest.approx(328.42, abs=0.05) and (np.diff(result.family[:, 0]) < 0).all()
    assert EXAMPLE.grid.sojourn_variance(gasemyr_family(500), 1) == pytest.approx(249.12, abs=0.05)
    for exact, measured, error in (*result.by_scheme, *result.family):
        assert measured == pytest.approx(exact, abs=4 * error)
