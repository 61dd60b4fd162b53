import numpy as np
import pytest
from scipy import stats

from pmc_core import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.lessons.basics.dimension import experiment as dimension
from pmc_core.lessons.basics.importance import experiment as importance
from pmc_core.lessons.basics.resampling import experiment as resampling
from pmc_core.lessons.basics.resampling.noise import estimate_variance
from pmc_core.lessons.kit.experiment import silent
from pmc_core.problems.products import NormalMixtureProduct
from pmc_core.weights.resampling import SCHEMES


def test_the_four_estimators_have_their_theoretical_variances():
    settings = importance.ImportanceSettings(centre=0, scale=2, h="mean", n=500, runs=1000)
    weighted = 4 / 7**0.5 * 4 / 7  # E_π[w x²] for g = N(0, 4)
    variances = 500 * importance.run(settings, silent).estimates[:, -1].var(axis=1)
    np.testing.assert_allclose(variances, [1, weighted, weighted, weighted + 1], rtol=4 * np.sqrt(2 / 1000))


def test_light_tails_are_called_out_and_a_defensive_share_cures_them():
    light, cured = run_lesson("light-tails"), run_lesson("defensive")
    assert "infinite" in light.verdict.text and light.board.charts[2].note == "it has no bound"
    assert cured.verdict.holds and cured.board.charts[2].note.startswith("at most")


def test_ess_falls_at_the_exact_rate():
    result = dimension.run(dimension.DimensionSettings(dimension=6, n=100_000), silent)
    np.testing.assert_allclose([s.ess / s.size for s in result.history], result.exact, rtol=0.03)


def test_resampling_noise_matches_its_closed_forms():
    result = resampling.run(resampling.ResamplingSettings(), silent)
    np.testing.assert_allclose(result.noise, result.exact_noise, rtol=0.1)


def test_the_exact_variances_of_an_estimate_on_alternating_weights():
    weights, heavy = np.tile([0.015, 0.005], 50), np.tile([1.0, 0.0], 50)
    variances = [estimate_variance(scheme, weights, heavy, 100) for scheme in SCHEMES]
    np.testing.assert_allclose(variances, [0.001875, 0.00125, 0.0625, 0.00125])


@pytest.mark.parametrize(
    ("weights", "n"), [("7, 26, 4, 13, 2, 33, 15", 10), ("0, 5, 1, 0, 3", 4), ("1, 2", 1)]
)
def test_an_estimates_noise_matches_its_exact_value(weights, n):
    result = resampling.run(resampling.ResamplingSettings(weights=weights, n=n), silent)
    errors = stats.sem(result.errors**2, axis=1)
    assert (np.abs(result.variances - result.exact_variances) <= 4 * errors + 1e-9).all()
    assert (result.exact_variances[[1, 3]] <= result.exact_variances[0] + 1e-9).all()


@pytest.mark.parametrize("offset", [0, 0.9])
def test_the_normal_mixture_products_density(offset):
    points = np.random.default_rng(0).normal(0, 2, (50, 3))
    densities = stats.norm.pdf(points[..., None], [-offset, offset], (1 - offset**2) ** 0.5).mean(axis=-1)
    np.testing.assert_allclose(NormalMixtureProduct(offset).logpdf(points), np.log(densities).sum(axis=1))


def test_an_unbounded_weight_has_no_bound():
    assert "has no bound" in run_lesson("sojourns/unbounded").verdict.text


def test_too_many_jumps_are_refused():
    with pytest.raises(PmcError, match="jumps"):
        run_lesson("sojourns", kappa=0.05, horizon=60, paths=100_000)
