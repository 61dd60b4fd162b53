"""Each cause that the words give has a run without it, and each prediction's answer is what its run shows."""

from itertools import islice

import numpy as np
import pytest
from scipy import stats

from pmc_core import iterate_pmc
from pmc_core.lessons.basics.adaptive.experiment import FITTED, FROZEN, KEPT_WIDE
from pmc_core.lessons.basics.mcmc_wins.experiment import TARGETS
from pmc_core.lessons.basics.mcmc_wins.samplers import chain_means
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.pmc.mixture_setup import mixture_kernels
from pmc_core.mcmc.metropolis import random_walk
from pmc_core.problems.bimodal import VALLEY
from tests.lessons.audits.basics import is_lower
from tests.lessons.basics.runs import outcome, predicted


def test_light_tails_come_out_too_low_and_wide_or_defended_ones_do_not():
    controls = [outcome("importance/light-tails", scale=1.5), outcome("importance/defensive")]
    for light in predicted("importance"):
        errors = light.estimates[2, -1] - 1
        assert stats.binomtest(int((errors < 0).sum()), len(errors), alternative="greater").pvalue < 0.01
        assert all(is_lower(np.abs(control.estimates[2, -1] - 1), np.abs(errors)) for control in controls)
    for control in controls:
        assert stats.ttest_1samp(control.estimates[2, -1], 1).pvalue > 0.001


@pytest.mark.parametrize(
    ("scale", "bounded", "variance"),
    [(1, True, "finite"), (0.99, False, "finite"), (0.71, False, "finite"), (0.7, False, "infinite")],
)
def test_where_the_weights_lose_their_bound_and_their_variance(scale, bounded, variance):
    result = outcome("importance/light-tails", scale=scale, n=100, runs=20)
    assert np.isfinite(result.bound) == bounded and f"is {variance}" in result.verdict.text


def test_is_beats_monte_carlo_on_a_tail_only_by_aiming_at_it():
    assert "IS is typically closer" in outcome("importance/rare-event").verdict.text
    assert "Monte Carlo is typically closer" in outcome("importance/rare-event", centre=-1).verdict.text


def test_more_draws_do_not_save_dimension_40_and_a_closer_proposal_does():
    for result in predicted("dimension", 2):
        assert not result.verdict.trusted and 200_000 * result.exact[-1] == pytest.approx(45, abs=1)
    assert outcome("dimension/close", dimension=40).verdict.trusted


def test_ess_collapses_only_if_the_proposal_is_wrong():
    perfect = outcome("dimension/collapse", centre=0, scale=1)
    assert perfect.last.ess == pytest.approx(10_000) and not perfect.verdict.holds


def test_a_measured_ess_is_too_high_only_when_draws_are_too_few():
    assert "never drawn" in outcome("dimension/collapse", dimension=30, n=100).verdict.text
    assert "never drawn" not in outcome("dimension/collapse", dimension=30, n=200_000).verdict.text


def test_systematic_is_worst_only_in_step_with_the_weights():
    for result in predicted("resampling"):
        assert all(is_lower(row**2, result.errors[2] ** 2) for row in result.errors[[0, 1, 3]])
        heavy = result.copies[2, :, ::2]
        assert (heavy == heavy[:, :1]).all()
        # The copies' own noise hides it.
        assert result.exact_noise[2] == pytest.approx(result.exact_noise.min())
    out_of_step = outcome("resampling/in-step", n=9)
    assert is_lower(out_of_step.errors[2] ** 2, out_of_step.errors[0] ** 2)


def test_larger_steps_are_refused_more_but_cross_the_valley_up_to_a_point():
    def accepted(walks):
        return np.mean(np.diff(walks.chains, axis=0) != 0)

    def crossings(walks):
        return np.diff(walks.chains > VALLEY, axis=0).sum(axis=0)

    def misses(walks):
        return np.abs(walks.chains.mean(axis=0) + 0.5492)

    timid, bold = outcome("metropolis/timid"), outcome("metropolis/bold")
    assert accepted(timid) == pytest.approx(0.9, abs=0.02) and np.median(crossings(timid)) == 0
    for tuned in predicted("metropolis"):
        assert accepted(tuned) < 0.5 and crossings(tuned).min() > 10
        assert is_lower(misses(tuned), misses(timid)) and is_lower(misses(tuned), misses(bold))


@pytest.mark.slow
def test_many_labels_trap_gibbs_and_ten_do_not():
    for result in predicted("gibbs", 2):
        assert result.masses[0].mean() > 0.9
    assert outcome("gibbs/trapped", observations=10).crossed.mean() >= 0.9


def test_it_is_pmcs_weights_that_pick_the_true_peak():
    model = outcome("gibbs/random-starts").model
    sample = next(
        iterate_pmc(model.target, mixture_kernels(model), model.initial, n_particles=2000, seed=0)
    ).sample
    in_false_mode = model.in_second_mode(sample.points)
    assert in_false_mode.mean() == pytest.approx(0.5, abs=0.05) and sample.weights @ in_false_mode < 0.01


@pytest.mark.slow
def test_equal_peaks_defeat_a_small_population_but_not_a_large_one():
    small, large = (outcome("gibbs/equal-modes", observations=200, budget=b, runs=12) for b in (400, 12_000))
    assert is_lower(np.abs(large.masses[1] - 0.5), np.abs(small.masses[1] - 0.5))
    assert small.failing[1, -1] > 0.5 > large.failing[1, -1] and large.failing[0, -1] == 1


@pytest.mark.slow
def test_fitted_chains_stick_because_they_are_narrow_and_not_because_they_adapt():
    for result in predicted("adaptive"):
        failed = result.distances[:, -1] > 0.25
        assert is_lower(failed[FITTED], failed[FROZEN]) and is_lower(failed[KEPT_WIDE], failed[FITTED])
        assert failed[KEPT_WIDE].mean() < 0.1
    assert is_lower(outcome("adaptive/wide-start").distances[FROZEN, -1] > 0.25, failed[FROZEN])


@pytest.mark.slow
def test_amis_beats_the_chain_only_where_a_normal_distribution_fits():
    for result in predicted("mcmc-wins", 2):
        chain, pmc, amis = np.log(result.run_errors[:, -1])
        assert is_lower(amis, chain) and is_lower(chain, pmc)
        assert result.amis_ess[-1] > 0.5 * result.amis_ess[0] and result.ess[-1] < 0.05 * result.ess[0]
    humps = outcome("mcmc-wins/fifteen", target="humps", dimension=30)
    assert humps.errors[2, -1] > humps.errors[0, -1] / 2 and humps.amis_ess[-1] < 0.05 * humps.amis_ess[0]


def test_a_chains_squared_error_grows_in_step_with_the_dimension():
    rng = np.random.default_rng(0)
    low, high = chain_means(TARGETS["normal"], np.array([10, 30]), 50, 4000, rng, silent)
    assert np.mean(high**2) / np.mean(low**2) == pytest.approx(
        3, rel=4 * np.sqrt(2 / low.size + 2 / high.size)
    )


@pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)
def test_the_chains_step_travels_furthest(target):
    rng, dim = np.random.default_rng(0), 40
    starts = target.offset * rng.choice([-1, 1], (500, dim)) + rng.normal(
        0, (1 - target.offset**2) ** 0.5, (500, dim)
    )

    def travel(factor):
        walk = random_walk(
            target.logpdf, starts, factor * 2.38 / np.sqrt(dim * target.fisher_information), rng
        )
        return np.mean(np.diff([step.points for step in islice(walk, 50)], axis=0) ** 2)

    assert travel(1) > max(travel(0.65), travel(1.5))


def test_the_distance_lies_between_the_printed_bound_and_the_corrected_one():
    (result,) = predicted("sojourns", 1)
    distances, worst = result.example.grid.total_variation(result.exact), 6.90437
    assert ((1 + worst) ** -result.times < distances).all()
    assert (distances < (worst / (1 + worst)) ** result.times).all()


def test_gasemyr_is_exact_only_with_a_small_kappa():
    assert outcome("sojourns/exact", paths=100).distances[3, 0] < 1e-9
    assert outcome("sojourns/exact", paths=100, kappa=0.2).distances[3, 0] > 1e-3


@pytest.mark.slow
def test_all_proposals_win_with_long_steps_and_lose_with_short_ones():
    squares = (outcome("jump-variances/paper", runs=2000, n=200).estimates - 20 / 3) ** 2
    assert all(is_lower(squares[-1], row) for row in squares[:-1])
    assert all(is_lower(squares[0], row) for row in squares[1:4])
    for short in predicted("jump-variances", 2):
        assert np.isinf(short.exact[-1]) and short.measured[-1] > 3 * short.measured[0]


def test_a_large_kappa_brings_both_geometric_schemes_to_the_exponential_one():
    usual, large = (outcome("jump-variances/paper", kappa=kappa, runs=50).exact for kappa in (1, 5))
    assert (np.abs(large[2:4] - large[1]) < np.abs(usual[2:4] - usual[1]) / 3).all()


def test_only_random_sojourns_reach_equilibrium_at_a_time_tau():
    (fixed,) = predicted("stationary", 1)
    assert fixed.regeneration is None and fixed.verdict.trusted
    assert 0 < fixed.distances[-1] < fixed.distances[0] / 10
    for scheme in ("exponential", "sahu-zhigljavsky", "gasemyr"):
        result = outcome("stationary/exponential-start", scheme=scheme)
        gap = np.abs(np.cumsum(result.regeneration[1] - result.example.grid.target)).max()
        assert gap < stats.kstwobign.isf(1e-3) / 10_000**0.5


def test_the_average_is_unbiased_only_from_the_stationary_start():
    usual, started = outcome("stationary/exponential-start").path_averages
    assert stats.ttest_1samp(usual, 20 / 3).pvalue < 1e-6 < 1e-3 < stats.ttest_1samp(started, 20 / 3).pvalue


@pytest.mark.slow
def test_only_gains_that_meet_both_conditions_tune_the_step():
    constant, proper, hasty = np.log(outcome("adaptive", steps=2000, chains=10).scales[:, 1000:])
    assert constant.std(axis=0).min() > 4 * proper.std(axis=0).max()
    assert hasty.max() < proper.min() and np.ptp(proper[-1]) < 0.3
