"""What every sampler gets from the protocol: a counted run, coded warnings, a player and the arena."""

import copy
import pickle
import warnings

import numpy as np
import pytest

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.racing.registry import SAMPLERS, Entry
from tests.samplers import test_every_sampler as shared
from tests.samplers.toy import MeanShift

NEAR, FAR = pmc.Gaussian([1, 2], 1), pmc.Gaussian(np.full(20, 3), 0.01)
START, FAR_START = pmc.StudentT([0, 0], 9, 4), pmc.StudentT(np.zeros(20), 9, 4)
SIZES = {"n_particles": 3000, "n_iterations": 3, "seed": 0}
WRAPPERS = {
    "pmc": lambda target, start: pmc.run_pmc(target, [pmc.Independent(start)], start, **SIZES),
    "amis": lambda target, start: pmc.run_amis(target, start, sizes=[500] * 3, seed=0),
    "mixture-pmc": lambda target, start: pmc.run_mixture_pmc(target, start, **SIZES),
    "dm-pmc": lambda target, start: pmc.run_dm_pmc(target, start, scale=1.5, n_proposals=20, **SIZES),
    "smc": lambda target, start: pmc.run_smc(target, start, n_particles=600, n_moves=2, seed=0),
    "fit": lambda target, start: pmc.fit(target, n_evaluations=4000, seed=0),
}
every_wrapper = pytest.mark.parametrize("wrapper", WRAPPERS.values(), ids=WRAPPERS)


def counted(distribution):
    calls = []
    return pmc.Target(lambda x: calls.append(len(x)) or distribution.logpdf(x), distribution.dim), calls


@every_wrapper
def test_a_sound_run_is_counted_trusted_and_silent(wrapper):
    target, calls = counted(NEAR)
    with warnings.catch_warnings(action="error"):
        run = wrapper(target, START)
    assert isinstance(run, pmc.Run) and run.n_evaluations == sum(calls) and isinstance(run.notes, tuple)
    assert run.trusted and run.warnings == () and run.verdict.startswith("No sign of trouble")
    assert run.ess[-1] == run.history[-1].ess == run.sample.ess


@every_wrapper
def test_a_collapsed_run_warns_at_the_callers_line_with_coded_strings(wrapper):
    with pytest.warns(pmc.PmcWarning, match="Do not trust") as caught:
        run = wrapper(FAR, FAR_START)
    assert [each.filename for each in caught] == [__file__] and not run.trusted
    assert " ".join(run.warnings) in run.verdict
    for warning, again in zip(
        run.warnings, pickle.loads(pickle.dumps(copy.deepcopy(run))).warnings, strict=True
    ):
        assert isinstance(warning, str) and warning.code and warning.value != warning.limit
        assert (again, vars(again)) == (warning, vars(warning))


@pytest.mark.parametrize("name", SAMPLERS)
def test_the_loop_keeps_the_budget_reports_progress_and_gives_a_player(name):
    (target, calls), shares, rng = counted(NEAR), [], np.random.default_rng(0)
    run = SAMPLERS[name].for_budget(START, 8000, rng).run(target, rng, 8000, shares.append)
    assert 7000 < sum(calls) == run.n_evaluations <= 8000
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] < 1
    assert run.verdict[:15] in pmc.show(run).html


def test_a_spent_budget_ends_the_loop():
    assert (
        MeanShift(START, 100, n_steps=50)
        .run(pmc.Target(NEAR.logpdf, 2), np.random.default_rng(0), 300)
        .n_evaluations
        == 300
    )


def test_a_new_sampler_takes_one_file_and_one_line(monkeypatch):
    monkeypatch.setitem(SAMPLERS, "mean-shift", Entry("Mean shift", MeanShift.for_budget))

    rng = np.random.default_rng(0)
    good = MeanShift(START, 2000).run(pmc.Target(NEAR.logpdf, 2), rng)
    bad = MeanShift(FAR_START, 2000).run(pmc.Target(FAR.logpdf, 20), rng)
    assert good.trusted and bad.warnings[0].code == "low-ess"

    race = run_lesson("arena/one-hill", samplers="mean-shift, amis", replicates=3)
    assert "Mean shift" in race.verdict.text
    test_the_loop_keeps_the_budget_reports_progress_and_gives_a_player("mean-shift")

    sampler = shared.registered("mean-shift")
    shared.test_a_skewed_target(sampler)
    shared.test_a_seed_fixes_the_run_and_the_global_state_is_left_alone(sampler)
    shared.test_a_constant_moves_only_the_evidence(sampler, 1000)
    shared.test_zero_weights_count_in_the_evidence(sampler)
    shared.test_nan_and_infinity_are_counted_and_placed(sampler, np.nan)
    shared.test_the_function_is_never_called_outside_its_bounds(sampler)
