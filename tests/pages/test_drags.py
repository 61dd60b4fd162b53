from dataclasses import replace

import pytest

from pages.kit import drags
from pmc_core.lessons.course import LESSONS
from tests.pages.reading import in_url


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
