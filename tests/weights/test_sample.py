import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.weights.summary import Summary


def half_normal(shift=0.0, n=100_000):
    x = np.random.default_rng(0).normal(size=n)
    return pmc.WeightedSample(x, np.where(x > 0, shift - x**2 / 2, -np.inf) - stats.norm.logpdf(x))


def gamma_from_exponential(seed, n):
    x = np.random.default_rng(seed).exponential(3, n)
    return pmc.WeightedSample(x, stats.gamma(3).logpdf(x) - stats.expon(scale=3).logpdf(x))


def test_diagnostics_of_four_weights():
    weights = np.array([0.5, 0.25, 0.25, 0])
    sample = pmc.WeightedSample(np.arange(4), [np.log(8), np.log(4), np.log(4), -np.inf])
    np.testing.assert_allclose(sample.weights, weights)
    assert sample.ess == pytest.approx(8 / 3)
    assert sample.perplexity == pytest.approx(2**1.5 / 4)
    assert sample.log_evidence == pytest.approx(np.log(4))
    np.testing.assert_allclose(sample.curve_of_proportions([0, 0.25, 0.5, 1]), [0, 0.5, 0.75, 1])
    assert list(sample.to_frame()) == ["x", "weight", "log_weight"]


def test_zero_weights_count_in_the_evidence():
    sample = half_normal()
    assert sample.log_evidence == pytest.approx(0.2258, abs=4 * sample.log_evidence_error)
    assert sample.mean()[0] == pytest.approx(0.7979, abs=4 * sample.mean_error()[0])


@pytest.mark.parametrize("shift", [1000, -1000])
def test_a_constant_moves_only_the_evidence(shift):
    plain, shifted = half_normal(), half_normal(shift)
    np.testing.assert_allclose(shifted.weights, plain.weights, rtol=1e-9)
    assert (shifted.ess, shifted.pareto_k) == pytest.approx((plain.ess, plain.pareto_k))
    assert shifted.log_evidence - plain.log_evidence == pytest.approx(shift)


def test_equal_weights_are_perfect():
    sample = pmc.WeightedSample(np.arange(1000), np.zeros(1000))
    assert (sample.ess, sample.perplexity, sample.pareto_k) == pytest.approx((1000, 1, 0))


def test_standard_errors_match_the_spread_of_reruns_on_a_skewed_target():
    samples = [gamma_from_exponential(seed, 1000) for seed in range(400)]
    estimates = [sample.estimate(lambda x: np.log(x[:, 0])) for sample in samples]
    for values, errors in [
        (estimates, [e.standard_error for e in estimates]),
        ([s.std()[0] for s in samples], [s.std_error()[0] for s in samples]),
        ([s.log_evidence for s in samples], [s.log_evidence_error for s in samples]),
    ]:
        # An sd from 400 reruns is itself good to 3.5%.
        assert np.mean(errors) == pytest.approx(np.std(values), rel=0.14)


@pytest.mark.slow
def test_quantiles():
    levels = [0.05, 0.5, 0.95]
    np.testing.assert_allclose(
        gamma_from_exponential(0, 200_000).quantile(levels)[:, 0], stats.gamma(3).ppf(levels), atol=0.05
    )


@pytest.mark.parametrize("rate", [1.5, 2, 5])
def test_pareto_k_finds_the_exact_tail_and_agrees_with_arviz(rate):
    from arviz_stats.base import array_stats

    x = np.random.default_rng(1).exponential(1 / rate, 200_000)
    k = pmc.WeightedSample(x, (rate - 1) * x).pareto_k
    # Its standard error is (1 + k) / √1342, the size of the tail.
    assert k == pytest.approx(1 - 1 / rate, abs=0.17)
    assert k == pytest.approx(float(array_stats.psislw(-(rate - 1) * x)[1]), abs=0.01)


@pytest.mark.parametrize(
    ("logs", "cause"), [([-np.inf] * 2, "missed"), ([0, np.nan], "1 of 2"), ([0], "shape")]
)
def test_unusable_weights(logs, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        pmc.WeightedSample([1.0, 2.0], logs)


@pytest.mark.parametrize("n", [1, 3, 1000])
def test_a_summary_has_its_samples_tail_index(n):
    sample = pmc.WeightedSample(np.zeros(n), np.random.default_rng(0).normal(size=n))
    assert Summary.of(sample).pareto_k == sample.pareto_k


def test_smoothing_keeps_the_points_the_names_and_any_zero_weight():
    logs = np.append(2 * np.random.default_rng(0).standard_normal(900), [-np.inf] * 100)
    sample = pmc.WeightedSample(np.arange(1000), logs, names=["a"])
    smooth = sample.smoothed()
    assert (
        smooth.names == ("a",) and (smooth.points == sample.points).all() and not smooth.weights[900:].any()
    )
    assert 0 < (smooth.log_weights != logs).sum() <= 95 and smooth.log_weights.max() <= logs.max()
    for even in (np.zeros(1000), np.zeros(1), np.array([0, -np.inf, -3])):
        assert (pmc.WeightedSample(np.arange(len(even)), even).smoothed().log_weights == even).all()
