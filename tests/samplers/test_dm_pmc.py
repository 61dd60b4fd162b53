import tracemalloc

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.samplers import dm_pmc
from tests.posteriors.skewed_modes import START, TARGET, worst_miss

OPTIONS = {"scale": 1.5, "n_proposals": 70, "n_particles": 40_000, "n_iterations": 5, "seed": 0}


@pytest.mark.parametrize("resampling", ["local", "global"])
def test_skewed_and_unequal_modes(resampling):
    run = pmc.run_dm_pmc(TARGET, START, resampling=resampling, **OPTIONS)
    assert worst_miss(run.sample) < 4 and len(run.sample) == 40_000 and run.ess[-1] > 2 * run.ess[0]


def test_a_twin_that_divides_by_the_nearest_proposal_is_rejected(monkeypatch):
    monkeypatch.setattr(dm_pmc, "log_sum_exp", lambda logs: logs.max(axis=0))
    assert worst_miss(pmc.run_dm_pmc(TARGET, START, **OPTIONS).sample) > 4


def test_the_mixture_weighs_each_proposal_by_its_draws():
    rng, counts, scale = np.random.default_rng(0), np.array([2, 1, 1]), np.array([0.5, 3])
    points, centres = 1e6 + rng.normal(size=(9, 2)), 1e6 + rng.normal(size=(3, 2))
    exact = counts / 4 @ [stats.norm.pdf(points, centre, scale).prod(axis=1) for centre in centres]
    np.testing.assert_allclose(np.exp(dm_pmc.log_mixture(points, centres, counts, scale)), exact)


@pytest.mark.slow
def test_local_resampling_draws_by_weight_within_each_proposal():
    options = {"scale": 1.5, "n_proposals": 2000, "n_particles": 50_000, "n_iterations": 1, "seed": 0}
    run = pmc.run_dm_pmc(pmc.Gaussian(0, 1), pmc.Gaussian(0.5, 1e-20), **options)
    assert stats.kstest(run.centres[:, 0], "norm").pvalue > 0.001


def test_memory_does_not_grow_with_proposals_times_draws():
    pmc.run_dm_pmc(START, START, **OPTIONS | {"n_particles": 100})
    tracemalloc.start()
    pmc.run_dm_pmc(START, START, scale=3, n_proposals=2000, n_particles=20_000, n_iterations=1, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * 20_000 * 8 / 10


@pytest.mark.parametrize(
    "options", [{"scale": 0}, {"scale": [1, 2, 3]}, {"n_particles": 9}, {"resampling": "x"}]
)
def test_senseless_options_are_named(options):
    with pytest.raises(pmc.PmcError, match=next(iter(options))):
        pmc.run_dm_pmc(TARGET, START, **OPTIONS | options)
