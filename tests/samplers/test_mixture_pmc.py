import numpy as np
import pytest
from pypmc.density.mixture import create_gaussian_mixture, create_t_mixture
from pypmc.mix_adapt.pmc import gaussian_pmc, student_t_pmc
from scipy import stats

import pmc_core as pmc

MEANS = np.array([[-2.0, 0, 1], [3, 1, 0]])
COVS = np.array([[[2.0, 0.5, 0], [0.5, 1, 0], [0, 0, 3]], 2 * np.eye(3)])
TARGET = pmc.Mixture([0.3, 0.7], [pmc.Gaussian([-3, 0, 0], 0.5), pmc.Gaussian([2, 2, -1], [1, 0.5, 2])])


def start(df):
    return pmc.Mixture(
        [0.6, 0.4],
        [pmc.StudentT(m, c, df) if df else pmc.Gaussian(m, c) for m, c in zip(MEANS, COVS, strict=True)],
    )


@pytest.mark.parametrize("df", [None, 5.0])
def test_one_update_against_pypmc(df):
    run = pmc.run_mixture_pmc(TARGET, start(df), n_particles=30_000, n_iterations=1, seed=0)
    points, weights = np.array(run.sample.points, order="C"), np.array(run.sample.weights)
    if df:
        theirs = student_t_pmc(
            points, create_t_mixture(MEANS, COVS, [df] * 2, [0.6, 0.4]), weights, dof_solver_steps=0
        )
    else:
        theirs = gaussian_pmc(points, create_gaussian_mixture(MEANS, COVS, [0.6, 0.4]), weights)
    np.testing.assert_allclose(run.proposals[1].weights, theirs.weights)
    for ours, other in zip(run.proposals[1].components, theirs.components, strict=True):
        np.testing.assert_allclose(ours.mean, other.mu)
        np.testing.assert_allclose(ours.matrix, other.sigma)


def test_it_finds_a_target_that_is_in_its_family():
    run = pmc.run_mixture_pmc(TARGET, start(None), n_particles=10_000, n_iterations=8, seed=0)
    np.testing.assert_allclose(run.proposals[-1].weights, [0.3, 0.7], atol=0.02)
    assert run.sample.perplexity > 0.99 and not run.notes


def test_a_dead_component_is_floored_and_keeps_its_place():
    initial = pmc.Mixture([0.5, 0.5], [stats.norm(100, 1), stats.t(5, 0, 2)])
    run = pmc.run_mixture_pmc(stats.norm(), initial, n_particles=2000, n_iterations=4, seed=0)
    assert run.proposals[-1].weights[0] == pytest.approx(0.001, rel=0.01)
    assert run.proposals[-1].components[0].mean[0] == 100
    assert "component 1 was dying" in run.notes[0]


def test_a_distant_start_is_repaired_and_arrives():
    run = pmc.run_mixture_pmc(
        pmc.Gaussian(np.full(5, 3.0), 0.01),
        pmc.StudentT(np.zeros(5), 9, 4),
        n_particles=2000,
        n_iterations=25,
        seed=0,
    )
    assert "regularised" in run.notes[0] and run.sample.ess > 1000


def test_components_very_far_apart_lose_no_digits():
    mixture = pmc.Mixture([0.5, 0.5], [pmc.Gaussian(0, 1), pmc.Gaussian(1e30, 1)])
    assert mixture.logpdf(0.3)[0] == pytest.approx(stats.norm.logpdf(0.3) - np.log(2))


def test_threads_do_not_change_the_result(monkeypatch):
    samples = []
    for threads in "13":
        monkeypatch.setenv("PMC_THREADS", threads)
        samples.append(
            pmc.run_mixture_pmc(TARGET, start(4), n_particles=100_000, n_iterations=2, seed=0).sample
        )
    np.testing.assert_array_equal(samples[0].log_weights, samples[1].log_weights)


def test_only_gaussian_and_student_components_adapt():
    with pytest.raises(pmc.PmcError, match="component 1 is neither"):
        pmc.run_mixture_pmc(stats.norm(), stats.laplace(), n_particles=100, n_iterations=1)
