"""Other libraries' distributions work in every role, or are refused with the cause."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc

NORMAL = pmc.Gaussian(3, 0.25)
needs_new_style = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="an older scipy")


def importance(target, distribution, **options):
    options = {"n_particles": 20_000, "n_iterations": 1, "seed": 0} | options
    return pmc.run_pmc(target, [pmc.Independent(distribution)], distribution, **options).sample


def assert_finds(sample, mean, log_evidence=0.0):
    assert (np.abs(sample.mean() - mean) < 4 * sample.mean_error()).all()
    assert sample.log_evidence == pytest.approx(log_evidence, abs=4 * sample.log_evidence_error + 1e-9)


class Still:
    def __init__(self, initial):
        self.initial = initial

    def propagate(self, previous, rng):
        return previous

    def log_transition(self, previous, states):
        return np.zeros(len(states))

    def log_likelihood(self, states, observation):
        return np.zeros(len(states))


ROLES = {
    "start": lambda distribution: pmc.run_amis(NORMAL, distribution, sizes=[100], seed=0),
    "kernel": pmc.Independent,
    "step": pmc.RandomWalk,
    "component": lambda distribution: pmc.Mixture([1], [distribution]),
    "target": lambda distribution: importance(distribution, NORMAL),
    "jump proposal": lambda distribution: pmc.jump_states(NORMAL, distribution, [1], n_paths=5, seed=0),
    "initial": lambda distribution: pmc.run_filter(
        Still(distribution), [0], n_particles=200, proposal="experts", seed=0
    ),
}
SINGULAR = np.ones((2, 2))
WITHOUT_DENSITY = [
    (stats.poisson(3), "discrete"),
    (stats.multinomial(3, [0.5, 0.5]), "discrete"),
    (stats.dirichlet([1, 2, 3]), "sum to 1"),
    (stats.vonmises_fisher([0, 1], 2), "sphere"),
    (stats.wishart(3, np.eye(2)), "matrices"),
    (stats.matrix_normal(np.zeros((2, 2))), "matrices"),
    (stats.multivariate_normal([0, 0], SINGULAR, allow_singular=True), "singular"),
    (stats.multivariate_t([0, 0], SINGULAR, df=5, allow_singular=True), "singular"),
    (stats.vonmises(1, scale=2), "vonmises_line"),
]


@pytest.mark.parametrize("role", ROLES.values(), ids=ROLES)
@pytest.mark.parametrize(
    ("distribution", "cause"),
    [
        *WITHOUT_DENSITY,
        (stats.norm(0, -1), r"invalid parameters.*norm\(0, -1\)"),
        (stats.norm([0, 0], [1, 0]), "invalid parameters"),
        (stats.gamma(np.nan), "invalid parameters"),
        (stats.gamma, "lacks parameters"),
        (stats.dirichlet, "Check its parameters"),
        (stats.norm([0, 1], [1, 2, 3]), "do not go together"),
        (stats.norm(np.zeros((2, 2))), r"shape \(2, 2\)"),
        (pmc.Gaussian, "the class Gaussian"),
    ],
)
def test_refusals_name_their_cause(role, distribution, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        role(distribution)


@pytest.mark.parametrize("distribution", [distribution for distribution, _ in WITHOUT_DENSITY])
def test_the_bootstrap_filter_needs_only_draws_of_its_initial_distribution(distribution):
    run = pmc.run_filter(Still(distribution), [0], n_particles=4000, seed=0)
    exact = distribution.rvs(size=40_000, random_state=1).reshape(40_000, -1).mean(axis=0)
    assert (np.abs(run.means[0] - exact) < 4.2 * run.stds[0] / np.sqrt(4000)).all()


@needs_new_style
@pytest.mark.parametrize("role", ROLES.values(), ids=ROLES)
def test_refusals_of_new_style_distributions(role):
    for distribution, cause in [
        (stats.Binomial(n=4, p=0.3), "discrete"),
        (stats.Normal(mu=0, sigma=-1), "invalid parameters"),
        (stats.Normal, "the class Normal"),
        (stats.normal_inverse_gamma(), "pair of arrays"),
    ]:
        with pytest.raises(pmc.PmcError, match=cause):
            role(distribution)


@needs_new_style
def test_new_style_distributions():
    gamma = 2 * stats.make_distribution(stats.gamma)(a=2) + 1
    assert_finds(importance(gamma, stats.Mixture([stats.Normal(), gamma])), 5)
    assert_finds(importance(pmc.Gaussian([1, 4], 1), stats.Normal(mu=[0, 5], sigma=2)), [1, 4])


@pytest.mark.parametrize(
    "distribution", [stats.norm([0, 5], [2, 2]), stats.t([3, 4], [0, 5]), stats.laplace([0, 5])]
)
def test_vectors_of_parameters_are_independent_coordinates(distribution):
    target = pmc.Gaussian([1, 4], 1)
    assert_finds(importance(target, distribution), [1, 4])
    assert_finds(importance(target, pmc.Mixture([0.5, 0.5, 0], [distribution, target, distribution])), [1, 4])
    assert_finds(pmc.run_amis(target, distribution, sizes=[4000, 8000], inflation=2, seed=0).sample, [1, 4])
    assert_finds(importance(distribution, pmc.StudentT([0, 5], 4, 1)), [0, 5])


@pytest.mark.parametrize("options", [{}, {"n_iterations": 0}, {"weighting": "d-kernel"}])
@pytest.mark.parametrize(
    "distribution", [stats.vonmises(1, loc=3), stats.vonmises(1), pmc.Mixture([1], [stats.vonmises(2, 3)])]
)
def test_vonmises_is_refused_for_a_target_beyond_its_turn(distribution, options):
    with pytest.raises(pmc.PmcError, match="wraps the draws"):
        importance(NORMAL, distribution, **options)
    with pytest.raises(pmc.PmcError, match="wraps the draws"):
        pmc.jump_states(NORMAL, distribution, [1], n_paths=5)


@pytest.mark.parametrize("bounds", [None, [(-np.pi, np.pi)]])
def test_vonmises_serves_a_target_on_its_own_turn(bounds):
    target = pmc.Target(lambda x: np.log1p(np.cos(x[:, 0])), 1, bounds=bounds)
    assert_finds(importance(target, stats.vonmises(0.2, loc=1)), 0, np.log(2 * np.pi))


def test_vonmises_beside_a_distribution_that_covers_the_rest():
    distribution = stats.vonmises(1, loc=3)
    assert_finds(importance(NORMAL, pmc.Mixture([0.5, 0.5], [distribution, pmc.Gaussian(3, 4)])), 3)
    assert_finds(pmc.run_amis(NORMAL, distribution, sizes=[4000, 4000, 8000], inflation=2, seed=0).sample, 3)
    walks = [pmc.RandomWalk(stats.vonmises(1)), pmc.RandomWalk(pmc.StudentT(0, 25, 1))]
    assert_finds(
        pmc.run_pmc(
            pmc.Gaussian(3, 4), walks, distribution, n_particles=20_000, n_iterations=3, seed=0
        ).sample,
        3,
    )


def test_vonmises_as_a_target():
    assert_finds(importance(stats.vonmises(1), pmc.StudentT(0, 4, 3)), 0)
    with pytest.raises(pmc.PmcError, match="which turn"):
        importance(stats.vonmises(1, loc=3), NORMAL)


@pytest.mark.parametrize(
    "distribution", [stats.vonmises_line(1, loc=3), stats.wrapcauchy(0.2, loc=-3, scale=2)]
)
def test_distributions_whose_draws_scipy_wraps_away_from_their_density(distribution):
    assert_finds(importance(NORMAL, distribution), 3)


def test_a_distribution_of_ones_own_whose_draws_and_density_disagree():
    class Folded(pmc.Gaussian):
        def logpdf(self, points):
            return np.where(points[:, 0] > 0, super().logpdf(points) + np.log(2), -np.inf)

    with pytest.raises(pmc.PmcError, match="draws and density disagree"):
        pmc.Independent(Folded(0, 1))
    assert_finds(importance(Folded(0, 1), pmc.Gaussian(0, 2)), np.sqrt(2 / np.pi))


def test_draws_in_columns_are_refused():
    class Transposed(pmc.Gaussian):
        def sample(self, n, rng):
            return super().sample(n, rng).T

    with pytest.raises(pmc.PmcError, match=r"as shape \(\d+, d\)"):
        pmc.Independent(Transposed([0, 5], 1))


@pytest.mark.parametrize("options", [{"sizes": [500]}, {"sizes": [500, 500], "variant": "naive"}])
def test_amis_refuses_vonmises_where_its_draws_keep_their_first_weights(options):
    with pytest.raises(pmc.PmcError, match="wraps"):
        pmc.run_amis(pmc.Gaussian(3, 0.25), stats.vonmises(1, loc=3), seed=0, **options)
