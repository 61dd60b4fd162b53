"""Each cause that a lesson on AMIS or the filter names, against a run without it."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from pmc_core.lessons.kit.significance import compare_means
from tests.lessons.outcomes import outcome, over_seeds


@pytest.mark.slow
def test_reweighing_is_what_tames_a_heavy_draw():
    """Naive and modified AMIS make the same draws from one seed."""

    def worst_fall(run):
        return np.diff(np.log([summary.ess for summary in run.history])).min()

    naive, modified = (
        over_seeds("amis/recycling", worst_fall, 20, sampler=name, stages=30)
        for name in ("naive", "modified")
    )
    assert compare_means(naive, modified, paired=True).first_is_lower


def test_light_tails_are_why_k_hat_is_high():
    light, inflated = (
        over_seeds("amis/recycling", lambda run: run.sample.pareto_k, 10, inflation=k) for k in (1, 3)
    )
    assert compare_means(light, inflated).first_is_higher and max(inflated) < 0.7


@pytest.mark.slow
def test_doubling_the_variance_helps_every_variant_more_than_the_choice_between_two():
    plain, doubled = (
        np.log(outcome("amis-race", inflation=k, stages=20, replicates=20).distances[2, :3]) for k in (1, 2)
    )
    assert all(
        compare_means(after, before).first_is_lower for after, before in zip(doubled, plain, strict=True)
    )
    assert (plain - doubled).mean(axis=1).min() > abs(plain[1].mean() - plain[2].mean())


@pytest.mark.slow
def test_the_multipliers_are_what_beats_the_floor():
    without, adapted = (
        np.array(over_seeds(name, lambda run: run.klds[-1] - run.estimator.optimal_kld, 4))
        for name in ("filter-step/tobit", "filter-step/multipliers")
    )
    assert without.min() > 0 > adapted.max()


@pytest.mark.slow
def test_a_constant_step_is_why_the_kld_stops_falling():
    constant, decaying = (
        np.log(over_seeds("filter-step/range", lambda run: run.klds[-1], 5, step_decay=k)) for k in (0, 0.6)
    )
    assert compare_means(constant, decaying).first_is_higher


@pytest.mark.slow
def test_without_a_defence_a_poor_fit_gives_enormous_weights():
    bare, defended = (
        np.concatenate(over_seeds(name, lambda run: run.filters["experts"].ess < 0.025, 6, steps=50))
        for name in ("filter-record/undefended", "filter-record/range-record")
    )
    assert compare_means(bare, defended, paired=True).first_is_higher


@pytest.mark.slow
def test_noisy_observations_are_why_the_nile_gains_little():
    def gains(**changes):
        filters = outcome("filter-record/nile", **changes).filters
        return np.log(filters["experts"].ess / filters["bootstrap"].ess)

    sharp = pd.DataFrame({"y": np.random.default_rng(0).standard_normal(40).cumsum()})
    assert compare_means(gains(), gains(record="own", data=sharp)).first_is_lower


def test_the_papers_wide_start_is_slower_than_clusters():
    """The gaps to the floor after one iteration are about 1.19 and 0.48 (medians of 20 seeds)."""
    wide, clusters = (
        np.array(
            [
                outcome("filter-step", start=start, iterations=1, seed=seed).klds[0] - 0.082
                for seed in range(8)
            ]
        )
        for start in ("wide", "clusters")
    )
    assert np.median(wide) == pytest.approx(1.19, abs=0.08) and wide.min() > clusters.max()


@pytest.mark.slow
def test_larger_steps_learn_sooner_and_the_largest_is_rough():
    klds = outcome("filter-step/figure-2b").by_step_size
    for smaller, larger in pairwise(klds[:4, :, 2]):
        assert compare_means(larger, smaller, paired=True).first_is_lower
    roughness = np.log(np.abs(np.diff(klds[..., 10:])).mean(axis=-1))
    assert compare_means(roughness[-1], roughness[0]).first_is_higher
