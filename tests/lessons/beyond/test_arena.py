"""The arena is fair, its presets have different winners, and the causes that it names are the causes."""

import numpy as np
import pytest
from scipy import integrate, stats

import pmc_core as pmc
from pmc_core.lessons.beyond.arena.experiment import log_errors
from pmc_core.lessons.beyond.tempering import truth
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.mcmc.adaptive import adaptive_chains, split_r_hat
from pmc_core.problems import benchmarks
from pmc_core.racing.registry import SAMPLERS, Entry
from pmc_core.racing.scoring import scored_run
from tests.lessons.outcomes import outcome


def raced(name, problem, budget=16_000, seed=0):
    return scored_run(name, problem, None, budget, np.random.default_rng(seed), silent)


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLERS)
def test_each_spends_its_budget_and_finds_an_easy_answer(name):
    result = raced(name, benchmarks.skewed(2))
    assert 0.88 * 16_000 <= result.evaluations <= 16_000 and not result.failed


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("dim", [1, 40])
def test_each_keeps_within_the_smallest_budget(name, dim):
    result = raced(name, benchmarks.skewed(dim), 1000)
    assert result.evaluations <= 1000 and np.isfinite(result.errors[0]) and result.failed == (dim == 40)


def test_the_counter_catches_a_cheat(monkeypatch):
    honest = SAMPLERS["plain"].for_budget
    monkeypatch.setitem(SAMPLERS, "plain", Entry("", lambda start, n, rng: honest(start, n + 1, rng)))
    with pytest.raises(RuntimeError, match="16,001"):
        raced("plain", benchmarks.skewed(2))


def test_a_samplers_results_do_not_depend_on_its_rivals():
    alone, among = (
        outcome("arena", samplers=names, replicates=3).results for names in ("amis", "plain amis")
    )
    assert (log_errors(alone["amis"][-1], "mean") == log_errors(among["amis"][-1], "mean")).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "winner", "loser"),
    [
        ("far-modes", "smc", "rao-blackwell"),
        ("one-hill", "amis", "smc"),
        ("one-hill", "amis", "dm-pmc"),
        ("on-a-ring", "dm-pmc", "smc"),
        ("thirty-dimensions", "smc", "dm-pmc"),
    ],
)
def test_no_sampler_wins_every_preset(preset, winner, loser):
    race = outcome(f"arena/{preset}", samplers=f"{winner} {loser}", replicates=24)
    assert compare_means(
        *(log_errors(race.results[name][-1], race.score) for name in (winner, loser))
    ).first_is_lower


def test_resampling_all_together_is_what_loses_a_mode():
    def loses(resampling, seed):
        options = {"scale": 1, "n_proposals": 50, "n_particles": 1000, "n_iterations": 10, "seed": seed}
        run = pmc.run_dm_pmc(
            benchmarks.distant_modes().target,
            pmc.StudentT([0, 0], [900, 150], 5),
            resampling=resampling,
            **options,
        )
        return len(set(run.centres[:, 0] > 0)) < 2

    assert compare_means(
        *([loses(kind, seed) for seed in range(30)] for kind in ("local", "global"))
    ).first_is_lower


def test_adaptive_chains_learn_a_narrow_slanted_target_and_r_hat_sees_a_split():
    distribution, rng = pmc.Gaussian([3, -1], [[1e-2, 0.0099], [0.0099, 1e-2]]), np.random.default_rng(0)
    states = adaptive_chains(distribution.logpdf, rng.normal(size=(8, 2)), 4000, rng)[2000:]
    np.testing.assert_allclose(np.cov(states.reshape(-1, 2).T), distribution.cov, rtol=0.12)
    assert split_r_hat(states) < 1.02 < 1.1 < split_r_hat(states + 0.2 * (np.arange(8) % 2)[:, None])


@pytest.mark.parametrize("width", [0.005, 0.6])
def test_temperings_exact_path(width):
    log_z, masses = truth.exact_path(width, -1, 1, 5, np.array([0, 0.3, 1]))
    np.testing.assert_allclose([log_z[0], log_z[2], masses[2]], [0, 0, 0.7], atol=0.004)
    xs = np.linspace(-14, 14, 701)
    grid = np.stack(np.meshgrid(xs, xs), axis=-1).reshape(-1, 2)
    plane = np.exp(truth.log_tempered(width, -1, 1, grid, np.array([0.3]))).sum() * 0.04**2
    other = integrate.quad(lambda x: stats.norm.pdf(x, 0, 3) ** 0.7 * stats.norm.pdf(x) ** 0.3, -30, 30)[0]
    assert log_z[1] == pytest.approx(np.log(plane * other**3), abs=0.004)


def test_sobol_points_win_in_one_dimension_and_for_common_events_only():
    common, rare = outcome("integral/even-draws"), outcome("integral/even-but-rare")
    errors = np.sqrt(np.mean((common.estimates - stats.norm.sf(1)) ** 2, axis=1))
    assert np.polyfit(np.log(common.sizes[8:]), np.log(errors[8:]), 1)[0] == pytest.approx(-1, abs=0.2)
    assert common.verdict.holds and common.verdict.trusted and not rare.verdict.holds
    even, random = outcome("dimension/even-draws-fade").log_errors
    assert (
        compare_means(even[:, 0], random[:, 0]).gap < -3
        and not compare_means(even[:, -1], random[:, -1]).first_is_lower
    )
