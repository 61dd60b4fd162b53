"""One statistical test and one set of faults, shared by all samplers."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc

START = pmc.StudentT(2, 9, 4)
KERNELS = [pmc.RandomWalk(pmc.StudentT(0, 4, 3)), pmc.Independent(START)]


def by_pmc(weighting, n):
    return lambda target, start, seed: (
        pmc.run_pmc(
            target, KERNELS, start, n_particles=n, n_iterations=3, weighting=weighting, seed=seed
        ).sample
    )


SAMPLERS = {
    "d-kernel": by_pmc("d-kernel", 20_000),
    "rao-blackwell": by_pmc("rao-blackwell", 20_000),
    "double-rao-blackwell": by_pmc("double-rao-blackwell", 1500),
    **{
        f"{variant} AMIS": lambda target, start, seed, variant=variant: (
            pmc.run_amis(target, start, sizes=[2000, 4000, 8000], variant=variant, seed=seed).sample
        )
        for variant in ("naive", "original", "modified")
    },
    "mixture PMC": lambda target, start, seed: (
        pmc.run_mixture_pmc(
            target,
            pmc.Mixture([0.5, 0.5], [start, pmc.Gaussian(1, 1)]),
            n_particles=20_000,
            n_iterations=3,
            seed=seed,
        ).sample
    ),
    "fit": lambda target, start, seed: pmc.fit(target, n_evaluations=20_000, seed=seed).sample,
}
every_sampler = pytest.mark.parametrize("sampler", SAMPLERS.values(), ids=SAMPLERS)


def gamma_target(shift=0.0):
    """Gamma(3) without its constant, so log Z = log 2."""
    return pmc.Target(lambda x: shift + 2 * np.log(x[:, 0]) - x[:, 0], 1, bounds=[(0, None)])


def worst_miss(sample):
    tail = sample.estimate(lambda x: x[:, 0] > 6)
    return max(
        abs(sample.mean()[0] - 3) / sample.mean_error()[0],
        abs(sample.std()[0] - np.sqrt(3)) / sample.std_error()[0],
        abs(tail - stats.gamma(3).sf(6)) / tail.standard_error,
        abs(sample.log_evidence - np.log(2)) / sample.log_evidence_error,
    )


@every_sampler
def test_a_skewed_target(sampler):
    assert worst_miss(sampler(gamma_target(), START, 0)) < 4


def test_that_test_catches_slightly_wrong_weights():
    sample = SAMPLERS["rao-blackwell"](gamma_target(), START, 0)
    assert worst_miss(pmc.WeightedSample(sample.points, 0.8 * sample.log_weights)) > 4


@every_sampler
def test_a_seed_fixes_the_run_and_the_global_state_is_left_alone(sampler):
    first = sampler(gamma_target(), START, 5)
    np.random.seed(1)  # noqa: NPY002
    second = sampler(gamma_target(), START, np.random.default_rng(5))
    np.testing.assert_array_equal(first.log_weights, second.log_weights)
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002


@every_sampler
@pytest.mark.parametrize("shift", [1000, -1000])
def test_a_constant_moves_only_the_evidence(sampler, shift):
    plain, shifted = sampler(gamma_target(), START, 1), sampler(gamma_target(shift), START, 1)
    assert shifted.ess == pytest.approx(plain.ess, rel=0.02)
    assert shifted.log_evidence - shift == pytest.approx(plain.log_evidence, abs=0.01)


@every_sampler
def test_a_missed_support_is_an_error(sampler):
    target = pmc.Target(lambda x: np.where(np.abs(x[:, 0] - 5e8) < 0.5, 0, -np.inf), 1)
    with pytest.raises(pmc.PmcError, match="support"):
        sampler(target, pmc.Gaussian(0, 1), 0)


@every_sampler
def test_nan_is_an_error(sampler):
    with pytest.raises(pmc.PmcError, match="NaN"):
        sampler(pmc.Target(lambda x: np.log(x[:, 0]) - x[:, 0], 1), START, 0)
