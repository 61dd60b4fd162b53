import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.lessons.beyond.amis_setup import AmisSettings
from pmc_core.problems import genetics
from pmc_core.problems.boxed import boxed
from pmc_core.problems.problem import Grid
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import tempered

SKEWED = stats.skewnorm(4, 1, 2)


def at_paper_size(name, variant, seed, inflation=1.0):
    start, sizes = AmisSettings(target=name).start(None), range(100, 4600, 100)
    sample = pmc.run_amis(
        boxed(name).target, start, sizes=sizes, variant=variant, inflation=inflation, seed=seed
    ).sample
    return sample, boxed(name).distances(sample.points, sample.weights)[2]


@pytest.mark.parametrize("variant", ["naive", "original", "modified"])
def test_weights_and_fits_follow_their_definitions(variant):
    sizes, calls = [300, 200, 500], []
    target = pmc.Target(lambda x: calls.append(len(x)) or SKEWED.logpdf(x[:, 0]), 1)
    run = pmc.run_amis(target, stats.norm(2, 3), sizes=sizes, variant=variant, seed=0)
    assert calls == sizes
    x, stage = run.sample.points[:, 0], np.repeat(range(3), sizes)
    densities = np.array([stats.norm(each.mean[0], each.root[0, 0]).pdf(x) for each in run.proposals[:3]])
    own, mixed = SKEWED.pdf(x) / densities[stage, range(1000)], SKEWED.pdf(x) / (sizes @ densities / 1000)
    np.testing.assert_allclose(np.exp(run.sample.log_weights), own if variant == "naive" else mixed)
    weights = mixed if variant == "original" else own * (stage == 2)
    assert run.proposals[3].mean[0] == pytest.approx(np.average(x, weights=weights))
    assert run.proposals[3].cov[0, 0] == pytest.approx(np.cov(x, aweights=weights, ddof=0))


@pytest.mark.parametrize(
    ("mean", "low", "high"), [(1, -1, 2), (0, 30, 31), (0, -np.inf, -25), (5, 0, np.inf)]
)
def test_the_truncated_gaussian_against_scipy(mean, low, high):
    ours, theirs = (
        pmc.TruncatedGaussian(mean, 4, [(low, high)]),
        stats.truncnorm((low - mean) / 2, (high - mean) / 2, mean, 2),
    )
    draws = ours.sample(5000, 0)[:, 0]
    assert stats.kstest(draws, theirs.cdf).pvalue > 0.001
    np.testing.assert_allclose(ours.logpdf([*draws[:9], -100, 100]), theirs.logpdf([*draws[:9], -100, 100]))


def test_the_logistic_start_finds_each_scale():
    target = pmc.Gaussian([0, 0], [1e-2, 1e4])
    start = pmc.logistic_start(target, seed=0)
    np.testing.assert_allclose(start.scales, [0.058, 58], rtol=0.15)
    np.testing.assert_allclose(
        start.logpdf([0.1, -30]), stats.logistic(0, start.scales).logpdf([0.1, -30]).sum()
    )
    sample = pmc.run_amis(target, start, sizes=[2000] * 3, seed=0).sample
    assert abs(sample.log_evidence) < 4 * sample.log_evidence_error


def test_a_covariance_from_three_points_is_regularised_at_any_scale():
    runs = [
        pmc.run_amis(pmc.Gaussian(np.zeros(5), s**2), pmc.Gaussian(np.zeros(5), s**2), sizes=[3], seed=0)
        for s in (1, 1e-8)
    ]
    assert "regularised" in runs[0].notes[-1]
    np.testing.assert_allclose(runs[1].proposals[1].cov, 1e-16 * runs[0].proposals[1].cov)


def test_tempering_reaches_the_ess_asked_for():
    weights, power = tempered(-1e7 * np.random.default_rng(0).random(1000), 20)
    assert effective_size(weights) == pytest.approx(20, rel=0.01) and power < 1e-4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sizes": []}, "sizes"),
        ({"sizes": 5}, "sizes"),
        ({"sizes": [0]}, "sizes"),
        ({"variant": "best"}, "modified"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        pmc.run_amis(SKEWED, pmc.Gaussian(0, 1), **{"sizes": [10]} | options)


@pytest.mark.parametrize(
    ("theta", "migration", "between", "values"),
    [
        (2.3, 0.04, False, [0.415640, 0.167442, 0.005675]),
        (2.3, 0.04, True, [0.078025, 0.072154, 0.037770]),
        (1, 0.5, False, [0.518003, 0.149563, 0.004336]),
        (1, 0.5, True, [0.290886, 0.177327, 0.010221]),
    ],
)
def test_the_genetics_likelihood_and_its_simulator(theta, migration, between, values):
    exact = genetics.probabilities(np.array([theta]), np.array([migration]), range(-7, 8), between)[:, 0]
    np.testing.assert_allclose(exact[[7, 8, 12]], values, atol=1e-6)
    draws = simulated_differences(theta, migration, between, 100_000, np.random.default_rng(0))
    counts = np.bincount(np.where(np.abs(draws) < 8, draws + 7, 15))
    assert stats.chisquare(counts, 100_000 * np.append(exact, 1 - exact.sum())).pvalue > 0.001


def test_the_truths():
    np.testing.assert_allclose(
        genetics.log_likelihood(np.array([[2.3, 0.04], [1, 0.5]])), [-152.345793, -195.723985], atol=1e-6
    )
    grid, banana = Grid(genetics.log_likelihood, genetics.BOX, 500), boxed("banana-2").grid
    np.testing.assert_allclose([*grid.mean, *grid.std], [3.2985, 0.09214, 1.3168, 0.06295], rtol=1e-4)
    assert grid.log_evidence == pytest.approx(-154.1919, abs=1e-4)
    np.testing.assert_allclose(
        [banana.log_evidence, *banana.mean, *banana.std], [4.1404, 0, 0.0032, 9.995, 4.340], atol=1e-3
    )


@pytest.mark.parametrize("variant", ["original", "modified"])
def test_genetics_at_the_papers_size(variant):
    sample, distance = at_paper_size("genetics", variant, 0)
    assert distance < 0.03 and sample.ess > 15_000
    assert (np.abs(sample.mean() - [3.2985, 0.09214]) < [0.1, 0.006]).all()
    assert sample.log_evidence == pytest.approx(-154.1919, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["original", "modified"])
@pytest.mark.parametrize("name", ["banana-2", "banana-10"])
def test_the_banana_at_the_papers_size(name, variant):
    assert at_paper_size(name, variant, 0)[1] < 0.12
    assert at_paper_size(name, variant, 0, inflation=2)[1] < 0.05


@pytest.mark.slow
def test_naive_recycling_is_clearly_worst():
    naive, *others = (
        np.median([at_paper_size("banana-2", variant, seed)[1] for seed in range(7)])
        for variant in ("naive", "original", "modified")
    )
    assert naive > 1.5 * max(others)


def simulated_differences(theta, migration, between, loci, rng):
    """Simulate D at each locus, by following the two lineages back until they coalesce."""
    ages, apart, active = np.zeros(loci), np.full(loci, between), np.arange(loci)
    while len(active):
        rates = migration + ~apart[active]
        ages[active] += rng.exponential(1 / rates)
        active = active[rng.random(len(active)) < migration / rates]
        apart[active] = ~apart[active]
    mutations = rng.poisson(theta * ages)
    return 2 * rng.binomial(mutations, 0.5) - mutations
