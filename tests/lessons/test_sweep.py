"""A quick slice of the `lesson_sweep` benchmark."""

from dataclasses import replace

import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit import checks
from tests.lessons.outcomes import outcome
from tests.lessons.sweep import AUDITS, sweep


def test_every_lesson_is_audited():
    """The papers' claims have their mutants instead."""
    assert set(AUDITS) == set(LESSONS) - {"papers"}


@pytest.mark.slow
@pytest.mark.parametrize("name", AUDITS)
def test_no_run_is_trusted_and_wrong_and_no_sentence_is_untrue(name):
    counts, faults = sweep(name, 5)
    assert counts["runs"] and faults == []


def test_the_sweep_catches_a_lesson_that_trusts_everything(monkeypatch):
    monkeypatch.setattr(checks, "check_against_truth", lambda *_, **__: [])
    assert sweep("amis", 30)[0]["trusted and wrong"]


def test_the_audit_catches_an_untrue_sentence():
    settings = LESSONS["modes"].settings(n=20, seed=2)
    result = outcome("modes", n=20, seed=2)
    boast = replace(result, verdict=replace(result.verdict, text="Double keeps them more often"))
    assert AUDITS["modes"](settings, boast).untrue and not AUDITS["modes"](settings, result).untrue
