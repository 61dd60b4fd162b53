from itertools import islice

import numpy as np
import pytest
from scipy import integrate, stats

from pmc_core.lessons.basics.metropolis import experiment as metropolis
from pmc_core.lessons.kit.experiment import silent
from pmc_core.mcmc.controlled import CONTROLS, controlled
from pmc_core.mcmc.gibbs import mixture_gibbs
from pmc_core.mcmc.invalid import fitted_normal, frozen_normal, kernel_density
from pmc_core.mcmc.metropolis import random_walk
from pmc_core.problems.bimodal import MEAN, SD, cdf, logpdf
from pmc_core.problems.mixture_means import PRIOR_VARIANCE, simulated

GAMMA = stats.gamma(3)


def gamma_logpdf(points):
    x = np.maximum(points[:, 0], 1e-300)
    return 2 * np.log(x) - x


def after(steps, count):
    return next(islice(steps, count - 1, None))


def test_a_walk_converges_to_a_skewed_target():
    step = after(random_walk(gamma_logpdf, np.ones((5000, 1)), 3.0, np.random.default_rng(0)), 100)
    assert stats.kstest(step.points[:, 0], GAMMA.cdf).pvalue > 0.001


@pytest.mark.parametrize("scheme", [fitted_normal, frozen_normal, kernel_density])
def test_one_adaptive_step_from_an_unrelated_past_keeps_the_target(scheme):
    rng = np.random.default_rng(0)
    history = GAMMA.rvs((200, 20_000), random_state=rng)
    step = after(scheme(gamma_logpdf, history, rng), 1)
    assert stats.kstest(step.points[:, 0], GAMMA.cdf).pvalue > 0.001
    assert step.chances.mean() > 0.6


def test_a_frozen_fit_keeps_its_proposal_and_a_floor_widens_one():
    history = np.tile([[2.9], [3.1]], 2000)
    for steps, distribution in (
        (
            islice(frozen_normal(gamma_logpdf, history, np.random.default_rng(0)), 50, None),
            stats.norm(3, 0.1),
        ),
        (fitted_normal(gamma_logpdf, history, np.random.default_rng(0), least_sd=2), stats.norm(3, 2)),
    ):
        assert stats.kstest(next(steps).proposals[:, 0], distribution.cdf).pvalue > 0.001


@pytest.mark.parametrize("control", CONTROLS)
def test_each_control_finds_the_best_scale_of_a_normal(control):
    step, scales = after(
        controlled(lambda x: -(x[:, 0] ** 2) / 2, np.zeros(500), 0.2, control, np.random.default_rng(0)), 2000
    )
    assert np.median(scales) == pytest.approx(2.4, abs=0.2)
    assert stats.kstest(step.points[:, 0], "norm").pvalue > 0.001


def test_gibbs_leaves_the_posterior_where_it_is():
    model, rng = simulated(30, 0.7), np.random.default_rng(0)
    starts = model.grid.transport(rng.random((4000, 3)))
    means = after(mixture_gibbs(model.data, model.share, PRIOR_VARIANCE, starts, rng), 50)
    assert (np.abs(means.mean(axis=0) - model.grid.mean) < 4 * model.grid.std / np.sqrt(4000)).all()
    np.testing.assert_allclose(means.std(axis=0), model.grid.std, rtol=0.1)


def test_the_bimodal_target():
    def density(x):
        return np.exp(logpdf(np.array([x])))

    assert integrate.quad(density, -12, 12)[0] == pytest.approx(1)
    assert integrate.quad(density, -12, 0.3)[0] == pytest.approx(0.72264, abs=1e-5)
    assert pytest.approx(-0.54920, abs=1e-5) == MEAN
    assert integrate.quad(lambda x: (x - MEAN) ** 2 * density(x), -12, 12)[0] == pytest.approx(SD**2)
    for end in (-2.0, 0.3, 1.5):
        assert integrate.quad(density, -12, end)[0] == pytest.approx(cdf(np.array(end)))


@pytest.mark.slow
@pytest.mark.parametrize(("steps", "share"), [(500, 0.95), (2000, 0.75)])
def test_the_share_of_chains_that_miss_a_mode(steps, share):
    mass_visited = metropolis.run(
        metropolis.MetropolisSettings(steps=steps, chains=1000), silent
    ).mass_visited[-1]
    assert np.mean(mass_visited < metropolis.MIN_MASS_VISITED) == pytest.approx(share, abs=0.05)
