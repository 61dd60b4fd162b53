"""Tempered SMC against exact answers, and its error bars against reruns."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.densities.counted import CountedTarget
from pmc_core.modes.unconstrained import UnconstrainedTarget
from pmc_core.samplers.smc import moves
from pmc_core.samplers.smc.sampler import next_temperature
from tests.posteriors.skewed_modes import LOG_Z, START, TARGET, worst_miss


def test_skewed_and_unequal_modes():
    run = pmc.run_smc(TARGET, START, n_particles=20_000, seed=0)
    assert worst_miss(run.sample) < 4 and run.trusted
    assert run.temperatures[0] == 0 and run.temperatures[-1] == 1 and (np.diff(run.temperatures) > 0).all()
    np.testing.assert_allclose(run.ess[1:-1], 14_000, rtol=0.01)
    assert "pmc-" in pmc.show(run).html


@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
def test_a_twin_whose_moves_ignore_the_temperature_is_rejected(monkeypatch):
    monkeypatch.setattr(moves.Mover, "_log_tempered", lambda _, each: each.log_start + each.log_ratio)
    assert worst_miss(pmc.run_smc(TARGET, START, n_particles=20_000, seed=0).sample) > 4


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
@pytest.mark.parametrize("n_moves", [None, 1])
def test_the_error_bars_cover_where_those_of_independent_draws_do_not(n_moves):
    samples = [
        pmc.run_smc(TARGET, START, n_particles=1000, n_moves=n_moves, seed=seed).sample for seed in range(100)
    ]
    misses = np.abs([sample.log_evidence - LOG_Z for sample in samples])
    naive = [pmc.WeightedSample(sample.points, sample.log_weights) for sample in samples]
    honest, hopeful = (
        np.mean(misses < [1.96 * each.log_evidence_error for each in kind]) for kind in (samples, naive)
    )
    assert honest >= 0.88 and hopeful < 0.7
    assert np.sqrt(np.mean(misses**2)) > 0.7 * np.mean([sample.log_evidence_error for sample in samples])


def test_units_far_apart_and_one_counter():
    distribution, calls = pmc.Gaussian([1e-3, 5], [1e-14, 1]), []
    target = pmc.Target(lambda x: calls.append(len(x)) or distribution.logpdf(x), 2)
    run = pmc.run_smc(target, stats.norm([0, 0], 10), n_particles=2000, seed=0)
    assert abs(run.sample.log_evidence) < 4 * run.sample.log_evidence_error
    np.testing.assert_allclose(run.sample.std(), [1e-7, 1], rtol=0.1)
    assert sum(calls) == run.n_evaluations


def funnel(x):
    return -(x[:, 0] ** 2) / 18 - (x[:, 1:] ** 2 * np.exp(-x[:, :1]) + x[:, :1]).sum(axis=1) / 2


@pytest.mark.parametrize("bounds", [(2, None), (None, -2), (-1, None), (None, 3), (2, 5), (-1, 4)])
def test_freeing_a_point_undoes_bounding_it(bounds):
    space, free = (
        UnconstrainedTarget(CountedTarget(pmc.Target(funnel, 1, bounds=[bounds]))),
        np.linspace(-9, 9, 19)[:, None],
    )
    np.testing.assert_allclose(space.to_free(space.to_target(free)[0]), free, atol=1e-9)


@pytest.mark.parametrize(
    ("target", "start", "options", "cause"),
    [
        (pmc.Gaussian(0, 1), stats.uniform(0, 3), {}, "did not reach"),
        (stats.expon(), stats.uniform(0, 3), {}, "did not reach"),
        (stats.lognorm(1.5), stats.expon(), {}, "did not reach"),
        (stats.gamma(0.1), stats.expon(), {"n_particles": 5000}, "Do not trust"),
        (pmc.Target(lambda x: -np.log1p(abs(x[:, 0])), 1), pmc.StudentT(0, 1, 3), {}, "did not reach"),
        (pmc.Target(funnel, 5), pmc.StudentT(np.zeros(5), 25, 4), {}, "did not reach"),
        (pmc.Gaussian(np.ones(6), 0.1), pmc.Gaussian(np.zeros(6), 9), {"n_moves": 0}, "did not mix"),
        (TARGET, START, {"n_particles": 40}, "families"),
    ],
)
def test_it_says_when_not_to_trust_it(target, start, options, cause):
    with pytest.warns(pmc.PmcWarning, match=cause):
        assert not pmc.run_smc(target, start, **{"n_particles": 2000, "seed": 0} | options).trusted


def test_a_start_on_the_targets_own_box_is_no_cause_for_doubt():
    run = pmc.run_smc(stats.beta(2, 30), stats.uniform(), n_particles=2000, seed=0)
    assert run.trusted and abs(run.sample.log_evidence) < 4 * run.sample.log_evidence_error


@pytest.mark.parametrize("options", [{"n_particles": 3}, {"ess_share": 1}, {"ess_share": 0}, {"n_moves": -1}])
def test_senseless_options_are_named(options):
    with pytest.raises(pmc.PmcError, match=next(iter(options))):
        pmc.run_smc(TARGET, START, **{"n_particles": 100} | options)


@pytest.mark.parametrize("size", [1e-3, 1, 1e6, 1e200])
def test_the_next_temperature_keeps_the_ess_at_any_steepness(size):
    logs = np.append(-size * np.random.default_rng(0).chisquare(3, 1000), [-np.inf] * 500)
    step = next_temperature(logs, 0, 0.6)
    share = pmc.WeightedSample(np.zeros(1500), step * logs).ess / 1000
    assert share == pytest.approx(0.6, abs=0.01) or (step == 1 and share > 0.6)
