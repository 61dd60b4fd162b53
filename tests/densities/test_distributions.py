import numpy as np
import pytest
from scipy import integrate, stats

import pmc_core as pmc
from pmc_core.densities.product import Product, TwoSidedRayleigh

MEAN, COV = np.array([1.0, -2.0, 0.5]), np.array([[2.0, 0.9, -0.3], [0.9, 1.0, 0.1], [-0.3, 0.1, 0.5]])
POINTS = np.random.default_rng(0).normal(size=(20_000, 3)) * 3


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (pmc.Gaussian(MEAN, COV), stats.multivariate_normal(MEAN, COV)),
        (pmc.Gaussian(MEAN, [1, 2, 3]), stats.multivariate_normal(MEAN, np.diag([1, 2, 3]))),
        (pmc.StudentT(MEAN, COV, 3.5), stats.multivariate_t(MEAN, COV, df=3.5)),
        (pmc.StudentT(MEAN, COV, 1), stats.multivariate_t(MEAN, COV, df=1)),
    ],
)
def test_densities_match_scipy(ours, theirs):
    np.testing.assert_allclose(ours.logpdf(POINTS), theirs.logpdf(POINTS), rtol=1e-10)


def test_scalars_are_variances():
    assert pmc.Gaussian(1, 4).logpdf([[2.0]]) == pytest.approx(stats.norm(1, 2).logpdf(2))
    assert pmc.StudentT(1, 4, 1).logpdf([[2.0]]) == pytest.approx(stats.cauchy(1, 2).logpdf(2))


def test_draws_have_the_right_distribution():
    direction = np.array([1.0, -2.0, 3.0])
    spread = np.sqrt(direction @ COV @ direction)
    for distribution, line in [
        (pmc.Gaussian(MEAN, COV), stats.norm()),
        (pmc.StudentT(MEAN, COV, 3), stats.t(3)),
    ]:
        assert (
            stats.kstest((distribution.sample(20_000, 1) - MEAN) @ direction / spread, line.cdf).pvalue > 1e-3
        )


def test_a_mixture_takes_scipy_distributions():
    mixture = pmc.Mixture([0.3, 0.7], [stats.gamma(2), pmc.Gaussian(-1, 0.25)])
    x = np.linspace(-3, 5, 50)
    np.testing.assert_allclose(
        np.exp(mixture.logpdf(x)), 0.3 * stats.gamma(2).pdf(x) + 0.7 * stats.norm(-1, 0.5).pdf(x)
    )
    draws = mixture.sample(20_000, 2)[:5000, 0]
    assert (
        stats.kstest(draws, lambda t: 0.3 * stats.gamma(2).cdf(t) + 0.7 * stats.norm(-1, 0.5).cdf(t)).pvalue
        > 1e-3
    )


def test_the_two_sided_rayleigh_draws_what_its_density_says():
    distribution = TwoSidedRayleigh(1, 2)
    assert integrate.quad(lambda x: np.exp(distribution.logpdf([x]))[0], -30, 30, points=[1])[
        0
    ] == pytest.approx(1)
    assert (
        stats.kstest(np.abs(distribution.sample(10_000, 0)[:, 0] - 1), stats.rayleigh(scale=2).cdf).pvalue
        > 1e-3
    )


def test_a_product_multiplies():
    distribution = Product([pmc.StudentT(0, 1, 2), pmc.Gaussian(1, 4)])
    assert distribution.logpdf([[0.3, 2.0]])[0] == pytest.approx(
        stats.t(2).logpdf(0.3) + stats.norm(1, 2).logpdf(2)
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pmc.Gaussian([0, 0], [[1, 2], [2, 1]]), "not positive definite"),
        (lambda: pmc.Gaussian([0, 0], [[1, 0.5], [0, 1]]), "not symmetric"),
        (lambda: pmc.Gaussian([0, 0], np.eye(3)), "dimension is 2"),
        (lambda: pmc.Gaussian(np.nan, 1), "finite"),
        (lambda: pmc.StudentT(0, 1, 0), "df"),
        (lambda: pmc.Mixture([0.5, 0.6], [pmc.Gaussian(0, 1)] * 2), "sum to 1.1"),
        (lambda: pmc.Mixture([0.5, 0.5], [pmc.Gaussian(0, 1), pmc.Gaussian([0, 0], 1)]), "dimension"),
        (lambda: pmc.Gaussian([0, 0], 1).logpdf(np.zeros((4, 3))), "dimension 2"),
        (lambda: pmc.RandomWalk(3), "must be a distribution"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        make()
