import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.problems import LABELS, cir, contingency, mixture_means, named_problem
from pmc_core.problems.normals import EXAMPLE_2_COVARIANCE

mvn, norm = stats.multivariate_normal, stats.norm


def donut(x):
    radius = np.hypot(*x.T)
    return norm(3, 0.3).pdf(radius) / (2 * np.pi * 3)


def table(x):
    means = np.exp(np.stack([x[:, 1], x[:, 2], x[:, 0] + x[:, 1], x[:, 0] + x[:, 2]], axis=1))
    return np.exp(stats.poisson(means).logpmf([60, 364, 36, 240]).sum(axis=1) + 18.58022)


DENSITIES = {
    "two-modes": lambda x: (mvn([-2, 0], 0.36).pdf(x) + mvn([2, 0], 0.36).pdf(x)) / 2,
    "normal": lambda x: norm.pdf(x[:, 0]),
    "mixture-1d": lambda x: norm([-1, 0, 3], np.sqrt([0.3, 1, 2])).pdf(x) @ [0.25, 0.25, 0.5],
    "mixture-2d": lambda x: (
        0.5 * mvn([-2, -1], [[1, 0.7], [0.7, 1]]).pdf(x)
        + 0.3 * mvn([3, 0], [0.3, 1.5]).pdf(x)
        + 0.2 * mvn([0, 4], 0.2).pdf(x)
    ),
    "banana": lambda x: norm(0, 10).pdf(x[:, 0]) * norm(3 - 0.03 * x[:, 0] ** 2).pdf(x[:, 1]),
    "donut": donut,
    "funnel": lambda x: norm(0, 1.5).pdf(x[:, 1]) * norm(0, np.exp(x[:, 1] / 2)).pdf(x[:, 0]),
    "heavy-tails": stats.multivariate_t([0, 0], [[1, 0.5], [0.5, 1]], df=3).pdf,
    "douc-1": lambda x: np.mean(
        [mvn(np.zeros(5), shape).pdf(x) for shape in named_problem("douc-1").shapes], axis=0
    ),
    "douc-2": mvn(np.zeros(3), EXAMPLE_2_COVARIANCE).pdf,
    "douc-3": table,
}


@pytest.mark.parametrize("name", DENSITIES)
def test_the_normalised_density_matches_scipy(name):
    problem = named_problem(name)
    points = problem.sample(200, 0)
    np.testing.assert_allclose(np.exp(problem.logpdf(points)), DENSITIES[name](points), rtol=2e-5)


@pytest.mark.slow
@pytest.mark.parametrize("name", LABELS)
def test_exact_draws_and_moments_agree_with_the_density(name):
    problem = named_problem(name)
    proposal = pmc.StudentT(problem.mean, 1.5 * np.cov(problem.draws.T), 2)
    points = proposal.sample(100_000, 1)
    weighted = pmc.WeightedSample(points, problem.target.logpdf(points) - proposal.logpdf(points))
    assert weighted.log_evidence == pytest.approx(problem.log_evidence, abs=4.5 * weighted.log_evidence_error)
    assert (np.abs(weighted.mean() - problem.mean) < 4.5 * weighted.mean_error()).all()
    np.testing.assert_allclose(problem.draws.std(axis=0), problem.std, rtol=0.06)
    for draws in problem.pairs:
        for h in (lambda z: np.cos(z.sum(axis=1)), lambda z: np.sin(z[:, 0] * z[:, -1] + z[:, -1])):
            estimate = weighted.estimate(lambda x, h=h: h((x - problem.mean) / problem.std))
            exact = h((draws - problem.mean) / problem.std).mean()
            assert estimate == pytest.approx(exact, abs=4.5 * estimate.standard_error + 0.003)


def test_the_contingency_table():
    problem = named_problem("douc-3")
    np.testing.assert_allclose(contingency.MLE, [-0.42933, 4.06300, 5.90223], atol=1e-5)
    np.testing.assert_allclose(problem.mean, [-0.42997, 4.05732, 5.90093], atol=1e-5)
    np.testing.assert_allclose(problem.std, [0.07740, 0.10678, 0.05088], atol=1e-5)
    assert problem.log_evidence == pytest.approx(-18.58022, abs=1e-5)


def test_the_mixture_means_posterior_matches_scipy():
    data, points = np.array([9.0, 12.5, 30, 14]), np.array([[10.0, 15], [40, -3]])
    model = mixture_means.MixtureMeans(data, 0.7, sd=2, centre=11)
    likelihood = 0.7 * norm(points[:, :1], 2).pdf(data) + 0.3 * norm(points[:, 1:], 2).pdf(data)
    np.testing.assert_allclose(
        model.logpdf(points),
        np.log(likelihood).sum(axis=1) + norm(11, np.sqrt(40)).logpdf(points).sum(axis=1),
    )


def test_equal_shares_give_equal_modes():
    assert mixture_means.simulated(100, 0.5).second_mass == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("strike", "price", "excess", "variance"),
    [(0.04, 2.659e-4, 0.04, 2.98e-6), (0.08, 0.010204, 0.005, 1.83e-4)],
)
def test_the_put(strike, price, excess, variance):
    assert cir.diffusion_price(strike) == pytest.approx(price, rel=3e-4)
    euler, plain = cir.euler_moments(strike)
    assert 0 < euler / price - 1 < excess
    assert plain == pytest.approx(variance, rel=0.03)
    payoffs = cir.payoff(np.random.default_rng(0).normal(size=(100_000, cir.STEPS)), strike)
    assert payoffs.mean() == pytest.approx(euler, abs=4 * stats.sem(payoffs))
