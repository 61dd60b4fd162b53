from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from pages.kit.text import escape_markdown
from pmc_core.lessons.course import LESSONS
from tests.pages.reading import in_url, labelled


def test_the_shell_opens_on_the_finished_demonstration():
    app = AppTest.from_file(str(Path(__file__).parents[2] / "pages/kit/shell.py"), default_timeout=60).run()
    assert "Rao-Blackwell learnt" in app.info[0].value and "Rao-Blackwell PMC" in app.success[0].value


@pytest.mark.slow
@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_every_view_opens_with_charts_and_a_verdict(open_page, lesson):
    app = open_page(lesson.page, view=lesson.name)
    assert app.title[0].value == lesson.question
    assert [each.key for each in app.get("bidi_component")] == ["player-messages"]
    assert not app.error and any("$$" in text.value for text in app.markdown)
    trusted = lesson.report(lesson.opening()).verdict.trusted
    assert (len(app.success), len(app.warning)) == {True: (1, 0), False: (0, 1), None: (0, 0)}[trusted]


def test_a_change_reaches_the_url_and_the_run(open_page):
    app = open_page("")
    before = app.success[0].value
    labelled(app.number_input, "Seed").set_value(7).run()
    assert in_url(app, "seed") == "7"
    assert app.success[0].value != before
    assert app.selectbox[0].value is None


def test_a_preset_sets_everything(open_page):
    app = open_page("", seed="9")
    app.selectbox[0].set_value("stays-put").run()
    assert in_url(app, "target") == "normal" and "seed" not in app.query_params


def test_a_mangled_url_gets_notices_and_keeps_its_good_values(open_page):
    app = open_page("", n="1e99", seed="4", target="<b>", alpha="1,1,1", bands="maybe", colour="red")
    assert len(app.warning) == 5
    assert (labelled(app.number_input, "Particles N").value, labelled(app.number_input, "Seed").value) == (
        5000,
        4,
    )
    assert app.get("bidi_component")


def test_too_much_work_is_refused_and_the_settings_stay(open_page):
    app = open_page("", n="200000", iterations="1000")
    assert "too large" in app.error[0].value
    assert labelled(app.number_input, "Iterations T").value == 1000


def test_a_refused_entry_stays_to_be_corrected(open_page):
    app = open_page("")
    labelled(app.text_input, "Starting α").set_value("0.5, 0.4, 0.4").run()
    assert "sum to 1.3" in app.error[0].value
    assert labelled(app.text_input, "Starting α").value == "0.5, 0.4, 0.4"
    labelled(app.text_input, "Starting α").set_value("0.2, 0.4, 0.4").run()
    assert not app.error and in_url(app, "alpha") == "0.2, 0.4, 0.4"


@pytest.mark.slow
def test_kernels_are_added_edited_and_removed(open_page):
    app = open_page("playground", n="300")
    labelled(app.button, "Add a kernel").click().run()
    app.text_input(key="kernel 3 scale").set_value("2, 0.5").run()
    assert in_url(app, "kernels").endswith("kernel 4: gaussian walk scale=2,0.5")
    app.text_input(key="kernel 3 scale").set_value("-1").run()
    assert "scale of kernel 4" in app.error[0].value
    app.button(key="remove 0").click().run()
    app.button(key="remove 0").click().run()
    assert in_url(app, "kernels").startswith("too wide")
    assert app.button(key="remove 0").disabled and not app.error and not app.exception


def test_views_share_their_settings(open_page):
    app = open_page("playground", target="banana")
    app.button_group(key="view").set_value("slow-motion").run()
    assert (in_url(app, "view"), in_url(app, "target")) == ("slow-motion", "banana")


@pytest.mark.parametrize("name", ["importance", "front", "amis"])
def test_the_sidebar_folds_all_but_the_main_controls(open_page, name):
    app, lesson = open_page(LESSONS[name].page), LESSONS[name]
    (folded,) = app.sidebar.expander
    shown = [each.label for each in app.sidebar.children.values() if each is not folded]
    assert shown == ["Preset", *(lesson.settings.specs()[each].label for each in lesson.controls), "Seed"]


def test_text_is_not_markdown():
    assert escape_markdown("*a* [b](c) $d$").replace("\u2060", "") == r"\*a\* \[b\](c) \$d\$"
    assert "://" not in escape_markdown("http://a.example")


def test_a_new_page_needs_no_script(monkeypatch):
    from pages.kit import routing

    monkeypatch.setattr(routing, "page_script", lambda path: Path("no such script.py"))
    app = AppTest.from_file(str(Path(__file__).parents[2] / "pages/kit/shell.py"), default_timeout=60).run()
    assert app.title[0].value == LESSONS["front"].question and not app.exception


def test_a_run_that_is_meant_to_fail_holds_and_is_not_green(open_page):
    app = open_page("error-bars", preset="too-narrow")
    assert "bears the lesson out" in app.info[0].value and "Do not believe" in app.warning[0].value
    assert not app.success and app.info[0].icon != app.warning[0].icon
