"""Whatever replaces a visitor's text, table, kept fit or settings can be undone."""

import pytest

from pages.kit.history import MAX_STEPS, History, Snapshot, Upload
from pmc_core.lessons.course import LESSONS
from pmc_core.publish.saving import settings_file
from tests.pages.tables import FIELD, line
from tests.pages.visitor import EDITOR

MINE, SLIP = "y ~ normal(m, 2); m ~ normal(0, 30)", "y ~ normal(m 2)"
OWN = LESSONS["your-problem"]
REPLACEMENTS = {
    "preset": lambda visitor: visitor.enter("Preset", "skewed-line"),
    "suggestion": lambda visitor: visitor.press("One mean"),
    "link": lambda visitor: visitor.follow(preset="ring"),
    "prediction": lambda visitor: visitor.tell_player("action", "predicted"),
    "settings file": lambda visitor: visitor.upload(
        settings_file(OWN, OWN.preset("ring")), "ring.json", "Load a settings file"
    ),
}


@pytest.fixture
def own(arrive):
    return arrive("your-problem", preset="straight-line", evaluations="8000")


@pytest.mark.slow
@pytest.mark.parametrize("text", [MINE, SLIP])
@pytest.mark.parametrize("action", REPLACEMENTS)
def test_undo_brings_back_the_text_and_the_kept_fit(own, action, text):
    kept = own.press("Keep this fit, to compare")["Kept model"]
    replaced = REPLACEMENTS[action](own.enter(EDITOR, text))[EDITOR]
    assert replaced != text and own.has_run
    assert (own.press("Undo")[EDITOR], own["Kept model"]) == (text, kept)
    assert own.press("Redo")[EDITOR] == replaced


@pytest.mark.slow
def test_a_refused_entry_stays_through_an_upload_and_comes_back_after_other_models(own):
    assert own.enter(EDITOR, SLIP).upload(FIELD)[EDITOR] == SLIP
    own.press("By dose").press("One mean").enter("Preset", "ring")
    assert own.press("Back to my model")[EDITOR] == SLIP


@pytest.mark.slow
def test_a_table_comes_back_after_it_is_replaced_or_forgotten(own):
    own.upload(line(), "first.csv").upload(FIELD, "second.csv").press("Forget my data")
    for name in ("second.csv", "first.csv"):
        assert f"Data: your file {name}" in own.press("Undo").text


@pytest.mark.slow
def test_a_change_after_an_undo_keeps_what_was_undone(own):
    own.enter(EDITOR, MINE).press("Undo").enter("Seed", 5)
    assert own.press("Undo").press("Undo")[EDITOR] == MINE


@pytest.mark.slow
def test_a_refused_entry_waits_while_its_box_is_hidden_or_the_kernels_change(arrive):
    visitor = arrive("playground", target="typed", n="300", iterations="2").enter(EDITOR, SLIP)
    assert visitor.press("Add a kernel").press("Reset").enter("Target", "normal").has_run
    assert visitor.enter("Preset", "banana").enter("Target", "typed")[EDITOR] == SLIP


def test_many_small_changes_push_out_no_model():
    history = History()
    history.record(Snapshot(OWN.settings(formula=MINE)))
    for seed in range(3 * MAX_STEPS):
        history.record(Snapshot(OWN.settings(seed=seed)))
    assert len(history.past) == MAX_STEPS and history.past[0].settings.formula == MINE


def test_old_tables_are_evicted_before_they_fill_the_memory():
    history = History()
    history.record(Snapshot(OWN.settings(formula=MINE)))
    for k in range(9):
        history.record(Snapshot(OWN.settings(), upload=Upload(str(k), 10**7 * "x")))
    assert [step.upload and step.upload.name for step in history.past] == [None, *"45678"]
