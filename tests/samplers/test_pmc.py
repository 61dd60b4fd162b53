import tracemalloc
from itertools import islice

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.samplers.pmc.weightings import WEIGHTINGS

NORMAL, WIDE = pmc.Gaussian(0, 1), pmc.StudentT(0, 2, 5)


def walks(*variances):
    return [pmc.RandomWalk(pmc.Gaussian(0, variance)) for variance in variances]


def run(kernels, **options):
    return pmc.run_pmc(NORMAL, kernels, WIDE, **{"n_particles": 500, "n_iterations": 3, "seed": 0} | options)


@pytest.mark.parametrize("weighting", WEIGHTINGS)
def test_weights_against_scipy_by_hand(weighting):
    kernels, alpha = [*walks(0.5), pmc.Independent(stats.t(3, loc=1))], np.array([0.3, 0.7])
    states = pmc.iterate_pmc(
        stats.gamma(3), kernels, stats.expon(), n_particles=40, alpha=alpha, weighting=weighting, seed=3
    )
    before, after = islice(states, 2)
    x, new = after.move.parents[:, 0], after.sample.points[:, 0]
    each = np.array([stats.norm(x, np.sqrt(0.5)).pdf(new), stats.t(3, loc=1).pdf(new)])
    smoothed = stats.norm(before.sample.points[:, 0], np.sqrt(0.5)).pdf(new[:, None]) @ before.sample.weights
    denominator = {
        "d-kernel": each[after.move.chosen, np.arange(40)],
        "rao-blackwell": alpha @ each,
        "double-rao-blackwell": alpha @ [smoothed, each[1]],
    }[weighting]
    np.testing.assert_allclose(np.exp(after.sample.log_weights), stats.gamma(3).pdf(new) / denominator)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variances", "weighting", "median", "slack"),
    [
        ((2, 10, 100), "d-kernel", [0.332, 0.346, 0.324], 0.04),
        ((2, 10, 100), "rao-blackwell", [0.946, 0.054, 0], 0.015),
        ((0.1, 2, 10), "d-kernel", [0.014, 0.492, 0.489], 0.07),
        ((0.1, 2, 10), "rao-blackwell", [0.070, 0.853, 0.075], 0.02),
    ],
)
def test_median_alpha_after_nine_updates(variances, weighting, median, slack):
    ends = [
        run(walks(*variances), n_particles=20_000, n_iterations=9, weighting=weighting, seed=s).alphas[-1]
        for s in range(11)
    ]
    np.testing.assert_allclose(np.median(ends, axis=0), median, atol=slack)


def test_the_d_kernel_stays_at_an_unequal_start():
    ends = [
        run(walks(3, 10, 30), alpha=[0.1, 0.7, 0.2], n_particles=20_000, weighting="d-kernel", seed=s).alphas[
            -1
        ]
        for s in range(9)
    ]
    np.testing.assert_allclose(np.median(ends, axis=0), [0.1, 0.7, 0.2], atol=0.015)


def test_stepping_is_the_same_as_running():
    states = list(islice(pmc.iterate_pmc(NORMAL, walks(1, 4), WIDE, n_particles=500, seed=0), 4))
    np.testing.assert_array_equal([state.alpha for state in states], run(walks(1, 4)).alphas)


def test_a_dead_kernel_keeps_its_place():
    far = pmc.Independent(pmc.Gaussian(100, 1))
    np.testing.assert_array_equal(run([far, pmc.Independent(NORMAL)]).alphas[1:], [[0, 1]] * 3)


def test_a_run_cannot_be_edited():
    with pytest.raises(ValueError, match="read-only"):
        run(walks(1, 4)).alphas[0, 0] = 1


def test_memory_does_not_grow_with_the_samples_of_a_long_run():
    tracemalloc.start()
    result = run(walks(1, 4), n_particles=20_000, n_iterations=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # The samples themselves would take 48 MB.
    assert len(result.history) == 101
    assert peak < 12e6


@pytest.mark.slow
def test_the_quadratic_sum_is_blocked():
    tracemalloc.start()
    run(walks(1), n_particles=6000, n_iterations=1, weighting="double-rao-blackwell")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # One N × N array would take 288 MB.
    assert peak < 10e6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"alpha": [0.5, 0.6]}, "off the simplex"),
        ({"alpha": [1.5, -0.5]}, "negative"),
        ({"alpha": [1.0]}, "2 entries"),
        ({"n_particles": 0}, "n_particles"),
        ({"n_iterations": 2.5}, "n_iterations"),
        ({"weighting": "rb"}, "rao-blackwell"),
        ({"criterion": "variance"}, "needs h"),
        ({"criterion": "h-divergence", "h": lambda x: np.ones(len(x))}, "constant"),
        ({"weighting": "double-rao-blackwell", "n_particles": 10**6}, "quadratic"),
        ({"seed": -1}, "seed"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        run(walks(1, 4), **options)


def test_mismatched_dimensions():
    with pytest.raises(pmc.PmcError, match="kernel 2 has dimension 2"):
        run([*walks(1), pmc.RandomWalk(pmc.Gaussian([0, 0], 1))])
