"""Which runs show what their lesson claims, and which can be trusted."""

from dataclasses import replace

import pytest

from pmc_core.lessons.course import LESSONS, find_lesson
from tests.lessons.audits.basics import AUDITS
from tests.lessons.basics.runs import outcome

TRUSTED = {
    "importance/wide": True,
    "importance/light-tails": False,
    "importance/defensive": True,
    "dimension/collapse": False,
    "dimension/close": True,
    "resampling/uneven": None,
    "resampling/in-step": None,
    "metropolis/timid": False,
    "metropolis/tuned": True,
    "metropolis/bold": False,
    "gibbs/random-starts": True,
    "gibbs/few-data": False,
    "gibbs/equal-modes": False,
    "adaptive/narrow-start": True,
    "adaptive/wide-start": True,
    "mcmc-wins/fifteen": True,
    "mcmc-wins/thirty": False,
    "sojourns/figure-1": True,
    "sojourns/unbounded": False,
    "jump-variances/paper": True,
    "jump-variances/short-steps": False,
    "stationary/exponential-start": True,
}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "trusted"), TRUSTED.items())
def test_a_preset_holds_whether_or_not_it_can_be_believed(name, trusted):
    (lesson, settings), result = find_lesson(name), outcome(name)
    assert (result.verdict.holds, result.verdict.trusted) == (True, trusted)
    audit = AUDITS[lesson.name](settings, result)
    assert not audit.untrue and not (trusted and audit.wrong)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [("gibbs/random-starts", {"share": 0.5}), ("mcmc-wins/thirty", {"dimension": 6, "runs": 3})],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_tie_claims_no_difference_and_is_not_trusted(name, changes, seed):
    verdict = outcome(name, seed=seed, **changes).verdict
    assert "too close to call" in verdict.text and verdict.trusted is False
    assert "ahead" not in verdict.text and "less often" not in verdict.text


def test_infinite_variance_is_doubted_however_calm_the_run():
    verdict = outcome("importance/light-tails", scale=0.7, h="mean", seed=0).verdict
    assert verdict.warnings[0].code == "infinite-variance"


def test_short_controlled_chains_are_doubted():
    assert outcome("adaptive/narrow-start", steps=100, offset=3, variance=0.01).verdict.trusted is False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("importance/light-tails", "is infinite", "is finite"),
        ("resampling/in-step", "is noisier", "is less noisy"),
        ("metropolis/timid", "2.3 is better", "0.05 is better"),
        ("gibbs/random-starts", "PMC fails less", "Gibbs fails less"),
        ("adaptive/narrow-start", "Freezing is worse", "Freezing helps"),
        ("mcmc-wins/fifteen", "AMIS is ahead", "The chain is ahead"),
        ("sojourns/figure-1", "The paper gives", "The weight function has"),
        ("jump-variances/paper", "Deterministic is ahead", "Exponential is ahead"),
        ("stationary/exponential-start", "is lower", "is higher"),
    ],
)
def test_an_audit_catches_a_false_sentence(name, true, false):
    result = outcome(name)
    lie = replace(result, verdict=replace(result.verdict, text=result.verdict.text.replace(true, false)))
    lesson = LESSONS[name.split("/")[0]]
    assert AUDITS[lesson.name](find_lesson(name)[1], lie).untrue
