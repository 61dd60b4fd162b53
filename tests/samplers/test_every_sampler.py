"""One statistical test and one set of faults, shared by all samplers."""

import math

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.densities.target import as_target
from pmc_core.racing import registry

START = pmc.StudentT(2, 9, 4)
KERNELS = [pmc.RandomWalk(pmc.StudentT(0, 4, 3)), pmc.Independent(START)]


def by_pmc(weighting, n):
    return lambda target, start, seed: (
        pmc.run_pmc(
            target, KERNELS, start, n_particles=n, n_iterations=3, weighting=weighting, seed=seed
        ).sample
    )


def registered(name):
    def sampler(target, start, seed):
        rng = np.random.default_rng(seed)
        return (
            registry.SAMPLERS[name].for_budget(start, 40_000, rng).run(as_target(target), rng, 40_000).sample
        )

    return sampler


def by_amis(variant):
    return lambda target, start, seed: (
        pmc.run_amis(target, start, sizes=[2000, 4000, 8000], variant=variant, seed=seed).sample
    )


# Every registered sampler that weighs its draws, and then the options that the registry does not use.
SAMPLERS = {name: registered(name) for name, entry in registry.SAMPLERS.items() if entry.has_evidence} | {
    "double-rao-blackwell": by_pmc("double-rao-blackwell", 1500),
    "naive AMIS": by_amis("naive"),
    "modified AMIS": by_amis("modified"),
    "SMC until mixed": lambda target, start, seed: (
        pmc.run_smc(target, start, n_particles=10_000, ess_share=0.9, seed=seed).sample
    ),
    "global DM-PMC": lambda target, start, seed: (
        pmc.run_dm_pmc(
            target,
            start,
            scale=2,
            n_proposals=70,
            n_particles=20_000,
            n_iterations=3,
            resampling="global",
            seed=seed,
        ).sample
    ),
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


@pytest.mark.slow
@every_sampler
def test_a_skewed_target(sampler):
    assert worst_miss(sampler(gamma_target(), START, 0)) < 4


def test_that_test_catches_slightly_wrong_weights():
    sample = SAMPLERS["rao-blackwell"](gamma_target(), START, 0)
    assert worst_miss(pmc.WeightedSample(sample.points, 0.8 * sample.log_weights)) > 4


@pytest.mark.slow
@every_sampler
def test_a_seed_fixes_the_run_and_the_global_state_is_left_alone(sampler):
    first = sampler(gamma_target(), START, 5)
    np.random.seed(1)  # noqa: NPY002
    second = sampler(gamma_target(), START, np.random.default_rng(5))
    np.testing.assert_array_equal(first.log_weights, second.log_weights)
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002


@pytest.mark.slow
@every_sampler
@pytest.mark.parametrize("shift", [1000, -1000])
def test_a_constant_moves_only_the_evidence(sampler, shift):
    plain, shifted = sampler(gamma_target(), START, 1), sampler(gamma_target(shift), START, 1)
    assert shifted.ess == pytest.approx(plain.ess, rel=0.02)
    assert shifted.log_evidence - shift == pytest.approx(plain.log_evidence, abs=0.01)


@pytest.mark.slow
@every_sampler
def test_zero_weights_count_in_the_evidence(sampler):
    target = pmc.Target(lambda x: np.where(x[:, 0] > 0, -(x[:, 0] ** 2) / 2, -np.inf), 1)
    sample = sampler(target, pmc.StudentT(0, 1, 4), 0)
    assert sample.log_evidence == pytest.approx(0.2258, abs=4 * sample.log_evidence_error)
    assert sample.mean()[0] == pytest.approx(0.7979, abs=4 * sample.mean_error()[0])


@pytest.mark.parametrize(
    "run",
    [
        lambda: pmc.run_pmc(START, [pmc.Independent(START)], START, n_particles=1000, n_iterations=1, seed=0),
        lambda: pmc.run_amis(START, START, sizes=[1000], seed=0),
        lambda: pmc.run_smc(START, START, n_particles=1000, seed=0),
        lambda: pmc.run_mixture_pmc(START, START, n_particles=1000, n_iterations=1, seed=0),
    ],
)
def test_equal_weights_are_perfect(run):
    sample = run().sample
    assert (sample.ess, sample.perplexity, sample.pareto_k) == pytest.approx((1000, 1, 0))


# These take a target too, but give no weighted sample.
OTHERS = {
    **{
        f"{scheme} jumps": lambda target, start, seed, scheme=scheme: pmc.jump_states(
            target, start, [3], n_paths=100, scheme=scheme, seed=seed
        )
        for scheme in ("exponential", "metropolis-hastings")
    },
    "logistic start": lambda target, start, seed: pmc.logistic_start(target, seed=seed).scales,
}
every_user_of_a_target = pytest.mark.parametrize(
    "sampler", (SAMPLERS | OTHERS).values(), ids=SAMPLERS | OTHERS
)


@pytest.mark.parametrize("run", OTHERS.values(), ids=OTHERS)
def test_a_seed_fixes_the_others_too(run):
    first = run(gamma_target(), START, 5)
    np.random.seed(1)  # noqa: NPY002
    np.testing.assert_array_equal(first, run(gamma_target(), START, 5))
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002


@every_user_of_a_target
def test_a_missed_support_is_an_error(sampler):
    target = pmc.Target(lambda x: np.where(np.abs(x[:, 0] - 5e8) < 0.5, 0, -np.inf), 1)
    with pytest.raises(pmc.PmcError, match="support"):
        sampler(target, pmc.StudentT(0, 1, 30), 0)


@pytest.mark.slow
@every_user_of_a_target
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_and_infinity_are_counted_and_placed(sampler, bad):
    target = pmc.Target(lambda x: np.where(x[:, 0] > 0, np.log(x[:, 0]) - x[:, 0], bad), 1)
    with pytest.raises(pmc.PmcError, match=rf"NaN or \+inf at \d+ of \d+ points: it is {bad} at x = "):
        sampler(target, START, 0)


@every_user_of_a_target
@pytest.mark.parametrize("logpdf", [lambda x: 0.0, lambda x: np.zeros((2, len(x))), lambda x: -math.exp(x)])
def test_a_function_of_one_point_is_told_what_to_do(sampler, logpdf):
    with pytest.raises(pmc.PmcError, match=r"must return shape \(\d+,\).*vectorized=False"):
        sampler(pmc.Target(logpdf, 1), START, 0)


@pytest.mark.slow
@every_user_of_a_target
def test_the_function_is_never_called_outside_its_bounds(sampler):
    def logpdf(x):
        assert x.min() > 0 and x.max() < 1
        return stats.beta.logpdf(x[:, 0], 0.5, 0.5)

    sampler(pmc.Target(logpdf, 1, bounds=[(0, 1)]), START, 0)
