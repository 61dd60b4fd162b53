import pytest

from pages.kit import drags
from tests.pages.reading import in_url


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
