import json

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.diagnostics.run import RunWarning
from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.significance import SIGNIFICANCE_LEVEL, compare_means
from pmc_core.publish.links import from_query, short_query
from pmc_core.publish.saving import summary
from tests.lessons.outcomes import outcome


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("gibbs", {"share": 0.5}),
        *(("amis/recycling", {"seed": seed}) for seed in range(100, 110)),
        ("front", {"n": 100, "iterations": 2, "seed": 34}),
        ("playground/banana", {"n": 100, "seed": 46}),
        ("filter-record/undefended", {"seed": 9}),
        ("error-bars", {"n": 50, "runs": 20, "seed": 22}),
        ("modes", {"n": 20, "seed": 2}),
        ("mcmc-wins", {"dimension": 6, "runs": 3}),
        ("importance/light-tails", {}),
    ],
)
def test_a_bad_run_is_not_green(name, settings):
    verdict = run_lesson(name, **settings).verdict
    assert not verdict.trusted and "trusted" not in [answer.kind for answer in verdict.answers()]
    assert bool(verdict.warnings) == (verdict.trusted is False)


def test_both_answers_are_in_the_json_and_the_offline_page():
    report = run_lesson("amis/recycling", seed=106)
    content, page = json.loads(json.dumps(summary(report))), pmc.show(report).html
    assert (content["holds"], content["trusted"], content["warnings"]) == (
        True,
        False,
        [*report.verdict.warnings],
    )
    assert 'class="verdict holds"' in page and 'class="verdict doubted"' in page
    assert 'class="verdict trusted"' not in page and summary(run_lesson("simplex"))["trusted"] is None


def test_a_lesson_opens_on_its_first_preset_unless_other_settings_are_named():
    lesson = LESSONS["amis"]
    assert run_lesson("amis", seed=3).settings == lesson.preset("covering").changed({"seed": 3})
    assert run_lesson("amis", stages=5).settings == lesson.settings(stages=5)
    for name in lesson.presets:
        for changes in ({}, {"seed": 4}, {"stages": 5}):
            settings = lesson.preset(name).changed(changes)
            assert from_query(lesson, short_query(lesson, settings)) == (settings, [])


def test_compare_means_is_welchs_test():
    rng = np.random.default_rng(0)
    for _ in range(200):
        first, second = rng.normal(0, 1, 5), rng.normal(1.5, 2, 9)
        found = compare_means(first, second)
        claimed = stats.ttest_ind(first, second, equal_var=False).pvalue < SIGNIFICANCE_LEVEL
        assert (found.first_is_lower or found.first_is_higher) == claimed


@pytest.mark.parametrize("draw", [lambda rng: rng.random(20) < 0.2, lambda rng: np.log(rng.gamma(2, size=3))])
def test_equal_methods_are_seldom_ranked(draw):
    rng = np.random.default_rng(1)
    claims = sum(
        "too close" not in compare_means(draw(rng), draw(rng)).sentence("a", "b", "c") for _ in range(2000)
    )
    assert claims < stats.binom.ppf(0.999, 2000, SIGNIFICANCE_LEVEL)


def test_a_few_replicates_prove_little():
    assert (
        not compare_means([True] * 3, [False] * 3).first_is_higher
        and compare_means([True] * 12, [False] * 12).first_is_higher
    )
    assert not compare_means([1.0], [9.0]).first_is_lower


@pytest.mark.parametrize(
    ("shift", "stretch", "lift", "named"),
    [(0.1, 1, 0, "mean"), (0, 0.9, 0, "sd"), (0, 1, 0.1, "log evidence")],
)
def test_each_kind_of_miss_is_a_doubt(shift, stretch, lift, named):
    draws = np.random.default_rng(0).standard_normal(5000)
    assert checks.check_against_truth(pmc.WeightedSample(draws, 0 * draws), [0], [1], 0) == []
    (found,) = checks.check_against_truth(
        pmc.WeightedSample(shift + stretch * draws, 0 * draws + lift), [0], [1], 0
    )
    assert found.startswith(f"The {named}")
    assert found.code == "far-from-truth" and found.value > found.limit


def test_a_pmc_lesson_passes_on_a_warning_that_only_the_run_has():
    result = outcome("playground", target="mixture-1d", n=300, iterations=6, seed=1)
    assert result.verdict.warnings == result.run.warnings
    assert [warning.code for warning in result.verdict.warnings] == ["lost-mass"]


def test_a_fault_that_the_lesson_and_the_run_both_find_is_reported_once():
    result = outcome("playground", n=50, iterations=2)
    for warnings in (result.run.warnings, result.verdict.warnings):
        assert [warning.code for warning in warnings].count("low-ess") == 1


def test_a_sound_sample_is_trusted_although_alpha_got_worse():
    kernels = "a: gaussian walk scale=2; b: gaussian walk scale=100"
    settings = {"target": "normal", "kernels": kernels, "alpha": "0.95, 0.05", "n": 2000, "iterations": 10}
    verdict = outcome("playground", weighting="d-kernel", **settings).verdict
    assert "ended on a worse mixture" in verdict.text and not verdict.holds and verdict.trusted


@pytest.mark.slow
@pytest.mark.parametrize("sampler", LESSONS["your-problem"].settings.specs()["sampler"].options)
def test_each_sampler_of_your_problem_warns_of_a_small_budget_with_codes(sampler):
    kept = "y ~ normal(a, s)\na ~ normal(0, 10); s ~ half_normal(5)"
    warnings = run_lesson("your-problem", sampler=sampler, evaluations=2000, kept=kept).verdict.warnings
    assert warnings and all(isinstance(warning, RunWarning) for warning in warnings)
