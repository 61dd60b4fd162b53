from dataclasses import replace

import pytest

from pages.kit import drags, player, runner
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.server.scheduler import ServerBusy
from tests.pages.reading import in_url, labelled


def send(monkeypatch, lesson, setting, part, values):
    drag = {"id": 1, "setting": setting, "part": part, "values": values}
    monkeypatch.setattr(drags, "sent_drags", lambda: {"lesson": lesson, "drags": [drag]})


@pytest.mark.parametrize(
    ("lesson", "setting", "part", "values"),
    [
        ("front", "kernels", "scale 3", [1.0]),
        ("front", "alpha", "1 2 3", [0.2, 0.3]),
        ("resampling", "weights", "7", [0.9]),
    ],
)
def test_a_drag_of_a_handle_that_has_gone_is_refused(open_page, monkeypatch, lesson, setting, part, values):
    app = open_page(LESSONS[lesson].page, view=lesson, n=30)
    send(monkeypatch, lesson, setting, part, values)
    assert not app.run().exception
    assert "the settings changed" in app.session_state["drags"]["refusal"]


def test_a_bug_in_a_drag_hook_is_raised_once_and_not_blamed_on_the_settings(open_page, monkeypatch):
    def broken(*arguments):
        raise IndexError("a bug in the hook")

    lesson = LESSONS["importance"]
    monkeypatch.setitem(LESSONS, "importance", replace(lesson, charts=replace(lesson.charts, on_drag=broken)))
    app = open_page("importance")
    send(monkeypatch, "importance", "scale", "", [1.9])
    assert app.run().exception
    assert app.session_state["drags"] == {"answered": 1, "refusal": ""}
    assert not app.run().exception


@pytest.fixture
def release(monkeypatch):
    sent = []
    monkeypatch.setattr(drags, "sent_drags", lambda: {"lesson": "importance", "drags": sent})
    return lambda setting, value: sent.append(
        {"id": len(sent) + 1, "setting": setting, "part": "", "values": [value]}
    )


def scale(app):
    return next(each for each in app.slider if each.key.endswith(".scale"))


def test_a_sidebar_that_lags_does_not_undo_the_drag_before(open_page, release):
    app = open_page("importance")
    before = scale(app).value
    release("scale", 1.9)
    app.run()
    release("centre", 0.4)
    scale(app).set_value(before).run()
    assert (in_url(app, "scale"), in_url(app, "centre")) == ("1.9", "0.4")


def test_an_edit_between_two_drags_stands(open_page, release):
    app = open_page("importance")
    release("scale", 1.9)
    scale(app.run()).set_value(2.5).run()
    release("centre", 0.4)
    app.run()
    assert (in_url(app, "scale"), in_url(app, "centre")) == ("2.5", "0.4")


def refusing(monkeypatch, error, is_refused):
    def get_run(name, settings, *others, usual=runner.get_run):
        if is_refused(settings):
            raise error
        return usual(name, settings, *others)

    monkeypatch.setattr(runner, "get_run", get_run)


def test_only_the_drag_whose_run_is_refused_is_taken_back(open_page, release, monkeypatch):
    app = open_page("importance")
    refusing(monkeypatch, PmcError("Too far."), lambda settings: settings.centre == 0.4)
    release("scale", 1.9)
    release("centre", 0.4)
    app.run()
    assert in_url(app, "scale") == "1.9" and "0.4" not in str(app.query_params) and not app.error
    assert app.session_state["drags"] == {"answered": 2, "refusal": "The handle went back. Too far."}
    assert labelled(app.button, "Redo").disabled


def test_undo_takes_back_a_drag_that_is_waiting_and_not_the_edit_before(open_page, release, monkeypatch):
    app = open_page("importance")
    labelled(app.number_input, "Seed").set_value(7).run()
    refusing(monkeypatch, ServerBusy(), lambda settings: settings.scale == 1.9)
    release("scale", 1.9)
    assert in_url(app.run(), "scale") == "1.9"
    labelled(app.button, "Undo").click().run()
    assert list(app.query_params) == ["seed"] and in_url(app, "seed") == "7"


def test_a_new_session_ignores_the_drags_that_the_browser_sent_to_an_earlier_one(monkeypatch):
    monkeypatch.setattr(player.st, "session_state", session := {})
    session["player-messages"] = {"drags": (report := {"token": player.visitor().token, "drags": []})}
    assert player.sent_drags() == report
    del session["visitor"]
    assert player.sent_drags() is None
