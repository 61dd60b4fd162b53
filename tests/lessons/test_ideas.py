"""The five lessons on a line, against scipy and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from pmc_core import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.lessons.basics.why_adapt.experiment import SIZES
from pmc_core.lessons.beyond.amis_learning import experiment as learning
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.pmc.by_hand import experiment as hand
from pmc_core.lessons.pmc.em import experiment as em
from tests.lessons.outcomes import outcome


def skewed(x):
    return stats.norm.pdf(x, -1, 0.3**0.5) / 4 + stats.norm.pdf(x) / 4 + stats.norm.pdf(x, 3, 2**0.5) / 2


@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_the_moments_of_a_weighted_hit(power):
    def term(x):
        return np.exp(power * stats.norm.logpdf(x) - (power - 1) * stats.norm.logpdf(x, 1.7))

    settings = LESSONS["integral"].settings(threshold=2, centre=1.7)
    assert settings.moment(power) == pytest.approx(integrate.quad(term, 2, 20)[0])


def test_a_rare_event_is_doubted_until_the_draws_are_aimed_and_a_wrong_rule_is_caught(monkeypatch):
    assert [run_lesson(f"integral/{name}").verdict.trusted for name in ("four-sds", "aimed")] == [False, True]
    monkeypatch.setattr(LESSONS["integral"].settings, "score_variance", lambda self: 2 * self.moment(1))
    assert not outcome("integral").verdict.holds


@pytest.mark.slow
def test_self_normalising_has_the_bias_of_its_formula():
    result = outcome("why-adapt/sensible", n=100, runs=8000)
    centres = np.clip(result.estimates[1, -2], -3, 5)[:200, None]
    xs = np.linspace(-12, 14, 1001)
    terms = skewed(xs) ** 2 / stats.t.pdf(xs, 3, centres, 3) * (xs - 1.25)
    for n, estimates in zip(SIZES[-2:], result.by_size[1, -2:], strict=True):
        exact = -np.trapezoid(terms, xs).mean() / n
        assert estimates.mean() - 1.25 == pytest.approx(exact, abs=4 * stats.sem(estimates))
    assert abs(result.by_size[1, 0].mean() - 1.25) > 8 * stats.sem(result.by_size[1, 0])


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["lightest", "largest", "mean"])
def test_plain_weights_are_unbiased_under_every_rule_and_refitting_is_not(rule):
    # The smallest bias is about 0.04, which 80,000 runs put at eight standard errors.
    batches = [outcome("why-adapt", rule=rule, runs=20_000, seed=seed).estimates for seed in range(4)]
    plain, _, refitted, _ = np.concatenate(batches, axis=-1)[:, 1::2].mean(axis=1)
    assert abs(plain.mean() - 1.25) < 4 * stats.sem(plain)
    assert abs(refitted.mean() - 1.25) > 4 * stats.sem(refitted)


@pytest.mark.parametrize("weighting", hand.WEIGHTINGS)
def test_the_table_can_be_checked_with_a_calculator(weighting):
    settings = {"weighting": weighting, "share": 0.3, "particle": 5}
    (table,) = run_lesson("by-hand", **settings).board.tables
    assert [row[7] == "?" for row in table.cells] == [False] * 4 + [True, False]
    for number, parent, kernel, *cells in table.cells:
        x, target, near, far, weight, _ = (
            float(cell.replace("−", "-").replace("?", "nan")) for cell in cells
        )
        step = x - float(parent.replace("−", "-"))
        assert [target, near, far] == pytest.approx(
            stats.norm.pdf([x, step, step], 0, [1, 1.5, 5]), rel=0.005
        )
        below = {"near": near, "far": far}[kernel] if weighting == "d-kernel" else 0.3 * near + 0.7 * far
        if number != "5":
            assert weight == pytest.approx(target / below, rel=0.015)
        answered = hand.HandSettings(
            **settings | {"particle": int(number), "answer": f"{target / below:.3g}"}
        )
        assert hand.feedback(answered).startswith("Right")


def test_a_wrong_weight_is_told_its_mistake():
    moves = hand.six_moves(hand.HandSettings())
    plain, blackwell = (moves.weights(name)[0] for name in hand.WEIGHTINGS)
    candidates = {
        blackwell: "Rao-Blackwell denominator",
        1 / plain: "upside down",
        1.05 * plain: "divide π by",
        0: "Not",
    }
    for answer, words in candidates.items():
        assert words in hand.feedback(hand.HandSettings(answer=f"{answer:.4f}".replace(".", ",")))
    for text in ("abc", "1 2", "nan"):
        with pytest.raises(PmcError, match="Your weight"):
            hand.HandSettings(answer=text)


def test_a_kernels_expected_total_weight():
    def credit(step):
        near, far = 0.2 * stats.norm.pdf(step, 0, 1.5), 0.8 * stats.norm.pdf(step, 0, 5)
        return stats.norm.pdf(step, 0, 2**0.5) * near / (near + far)

    expected = outcome("by-hand/mostly-far").expected
    assert expected["d-kernel"] == pytest.approx([0.2, 0.8])
    assert expected["rao-blackwell"][0] == pytest.approx(integrate.quad(credit, -20, 20)[0])


@pytest.mark.parametrize("preset", ["downhill", "three-humps"])
def test_the_bound_touches_kl_is_never_below_it_and_is_lowest_at_the_step(preset):
    result, shares = outcome(f"em/{preset}", n=100), np.linspace(0.001, 0.999, 999)
    criterion, at = result.criterion, result.shares
    bounds = em.bound(criterion, at, shares)
    assert (bounds >= criterion(em.as_alpha(shares)) - 1e-12).all()
    assert em.bound(criterion, at, at).diagonal() == pytest.approx(criterion(em.as_alpha(at)))
    assert shares[bounds.argmin(axis=1)][:-1] == pytest.approx(at[1:], abs=0.001)


def test_kl_is_right_and_rises_only_when_the_step_is_stretched():
    def term(step):
        mixture = 0.05 * stats.norm.pdf(step, 0, 0.7) + 0.95 * stats.norm.pdf(step, 0, 5)
        return -stats.norm.pdf(step, 0, 2**0.5) * np.log(mixture)

    result = outcome("em", n=100)
    exact = integrate.quad(term, -15, 15)[0] - stats.norm.entropy()
    assert result.criterion(em.as_alpha(result.shares))[0] == pytest.approx(exact, abs=0.002)
    assert (
        "rose in 0" in result.verdict.text and "rose in 0" not in outcome("em/overshoot", n=100).verdict.text
    )


def test_modified_amis_is_the_papers_algorithm_1():
    settings, sizes = learning.LearningSettings(runs=10), np.array([3, 5, 8])
    found = list(learning.stages(settings, sizes, np.random.default_rng(0)))
    rng, centres, batches = np.random.default_rng(0), [-4.0], []
    for size in sizes:
        xs = centres[-1] + learning.proposal_1d("student", 0, 2.5).sample(10 * size, rng)[::10, 0]
        centres.append(np.mean(skewed(xs) / stats.t.pdf(xs, 3, centres[-1], 2.5) * xs))
        batches.append(xs)
    xs = np.concatenate(batches)
    mixture = sum(
        size * stats.t.pdf(xs, 3, centre, 2.5) for size, centre in zip(sizes, centres, strict=False)
    )
    assert [each[0] for each in found[-1]] == pytest.approx([centres[-1], np.sum(skewed(xs) * xs / mixture)])


def test_the_parameters_error_is_the_exact_one_for_large_stages():
    result = outcome("amis-learning", runs=300, stages=10)
    scaled = (result.centres[2, 5:] - 1.25) * np.sqrt(result.settings.sizes("quadratic")[5:, None])
    assert scaled.std() == pytest.approx(result.spread, rel=4 / np.sqrt(2 * scaled.size))
