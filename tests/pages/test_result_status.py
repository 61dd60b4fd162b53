"""A result says whose data it is of, and whether it answers what is entered."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.data_source import accepts_table, takes_data
from pmc_core.publish.export import lesson_page
from tests.pages.reading import follow, in_url, labelled, words

NOISE = np.random.default_rng(0).normal(size=20).round(2)
LINE = "x,y\n" + "".join(f"{x},{5 - x / 2 + noise:.2f}\n" for x, noise in enumerate(NOISE))
# For every lesson that takes data: a quick link that uses them, and what it is of with no upload.
QUICK = {
    "your-problem": ({"evaluations": "10000"}, "Data: our simulated example (x, y on a line)."),
    "playground": ({"target": "typed", "n": "300", "iterations": "2"}, "Data: our simulated example"),
    "slow-motion": ({"target": "typed", "n": "300", "iterations": "2"}, "Data: our simulated example"),
    "arena": ({"target": "typed", "samplers": "plain", "replicates": "3"}, "Data: our simulated example"),
    "modes": ({"runs": "2", "iterations": "2"}, "Data: 100 simulated observations."),
    "gibbs": ({"runs": "5", "budget": "80"}, "Data: 500 simulated observations."),
    "filter-record": ({"record": "own", "n": "300"}, None),
}


def upload(app, text=LINE, name="mine.csv"):
    return labelled(app.file_uploader, "Your data").set_value((name, text.encode(), "text/csv")).run()


def choose(app, label, value):
    return labelled(app.selectbox, label).set_value(value).run()


def is_of_mine(app):
    return "Data: your file mine.csv, 20 rows" in words(app.main.markdown)


def is_stale(app):
    return "Stale" in words(app.warning) and not app.success


@pytest.fixture
def own(open_page):
    return upload(open_page("your-problem"))


def test_no_lesson_that_takes_data_is_left_out():
    assert set(QUICK) == {name for name, lesson in LESSONS.items() if takes_data(lesson.settings())}


@pytest.mark.slow
@pytest.mark.parametrize("name", QUICK)
def test_an_upload_is_named_and_a_reload_says_that_it_is_lost(open_page, name):
    page, (query, stock) = LESSONS[name].page, QUICK[name]
    app = open_page(page, view=name, **query)
    assert stock in words(app.markdown) if stock else "no data yet" in words(app.info)
    assert is_of_mine(upload(app))
    for _ in range(2):
        app = open_page(page, **app.query_params)
        assert "Upload the file again" in words(app.warning) and not app.success and not is_of_mine(app)
    assert is_of_mine(upload(app)) and "Upload the file again" not in words(app.warning)


@pytest.mark.slow
def test_the_complete_link_says_that_it_lacks_the_data(own, open_page):
    own.session_state["downloads"] = True
    query = dict(parse_qsl(urlsplit(own.run().code[0].value).query, keep_blank_values=True))
    assert {"formula", "seed", "data"} <= query.keys() and "mine" not in str(query)
    app = open_page("your-problem", **query)
    assert "Upload the file again" in words(app.warning)
    labelled(app.button, "Go on without my data").click().run()
    assert app.success and not app.warning and not app.query_params


@pytest.mark.slow
def test_a_preset_keeps_the_upload_where_it_fits_and_says_where_it_does_not(own):
    choose(own, "Preset", "logistic-regression")
    assert "mine.csv is set aside: its columns do not fit" in words(own.info)
    assert "Without your data" in words(own.info) and not own.success
    assert "Data: our simulated example (dose, outcome)." in words(own.markdown)
    assert "Not in use: your file mine.csv" in words(own.sidebar.caption) and "data" not in own.query_params
    choose(own, "Preset", "ring")
    assert "use no table" in words(own.info) and "Data: none" in words(own.markdown) and not own.error
    choose(own, "Preset", "regression")
    assert is_of_mine(own) and not own.info and labelled(own.selectbox, "Preset").value == "regression"


@pytest.mark.slow
def test_a_formula_that_fits_brings_the_upload_back(open_page):
    app = upload(open_page("your-problem"), LINE.replace("x,y", "dose,crop"))
    choose(app, "Preset", "skewed-line")
    labelled(app.text_area, "Model or log density").set_value("sum(normal(crop, mu, θ)) - log(θ)").run()
    assert is_of_mine(app)


@pytest.mark.slow
def test_a_link_within_the_session_keeps_the_upload_where_it_fits(own):
    assert is_of_mine(follow(own, seed="2")) and in_url(own, "data") == "own"
    assert "set aside" in words(follow(own, preset="ring").info) and not own.error


@pytest.mark.slow
def test_a_prediction_runs_without_the_upload_and_gives_it_back():
    def script():
        import streamlit as st

        from pages.kit import prediction
        from pages.kit.page import show_page

        state = show_page("double")
        for action in ("predicted", "own"):
            st.button(action, on_click=prediction.handle_action, args=(state, action))

    app = AppTest.from_function(script, default_timeout=120)
    app.query_params.update(view="modes", runs="2")
    labelled(upload(app.run()).text_input, "Column").set_value("x").run()
    labelled(app.button, "predicted").click().run()
    assert "Data: 500 simulated" in words(app.markdown) and "set aside" in words(app.info)
    labelled(app.button, "own").click().run()
    assert "mine.csv, 20 rows, column x." in words(app.markdown) and in_url(app, "runs") == "2"


@pytest.mark.slow
def test_a_preset_with_its_own_record_holds_the_upload_for_later(open_page):
    app = upload(open_page("filter", view="filter-record", record="own", n="300"))
    choose(app, "Preset", "nile")
    assert "set aside" in words(app.info) and "Data: the example of the Nile" in words(app.markdown)
    assert is_of_mine(choose(app, "Record", "own"))
    labelled(app.button, "Forget my data").click().run()
    assert "mine.csv" not in words([*app.markdown, *app.caption, *app.info])


@pytest.mark.parametrize(
    ("header", "fits"),
    [("x,y,note", True), ("t,y,note", False), ("x,y,sigma", False), ("x,y,a", False), ("X,Y,note", False)],
)
def test_columns_fit_only_if_the_parameters_stay_the_same(header, fits):
    assert accepts_table(LESSONS["your-problem"].settings(), f"{header}\n1,2,3\n2,3,5\n3,7,4\n") == fits


@pytest.mark.slow
def test_a_refused_upload_leaves_the_table_before_it_in_use(own):
    labelled(own.file_uploader, "Your data").clear().run()  # as a browser does before it sends another file
    upload(own, "", "*bad*.csv")
    assert own.success and is_of_mine(own) and r"\*bad\*.csv" in own.error[0].value
    assert "from your file mine.csv, stays in use" in words(own.error)
    labelled(own.button, "Dismiss this file").click().run()
    assert own.success and is_of_mine(own) and not own.error


@pytest.mark.slow
def test_a_refused_first_upload_is_stale_even_if_the_address_lags_behind(own):
    labelled(own.button, "Forget my data").click().run()
    own.query_params["data"] = "own"
    assert is_stale(upload(own, "")) and "Upload the file again" not in words(own.warning)


def test_a_preset_dismisses_a_refused_file(open_page):
    app = choose(upload(open_page("your-problem"), ""), "Preset", "ring")
    assert "Refused" not in words(app.sidebar.caption) and not app.error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "kind", "label", "entry"),
    [
        ("your-problem", "text_area", "Model or log density", "2x"),
        ("your-problem", "text_input", "Bounds", "sigma >"),
        ("", "text_input", "Starting α", "1, 1, 1"),
        ("playground", "text_input", "Scale", "-1"),
    ],
)
def test_a_refused_entry_makes_the_result_stale(open_page, page, kind, label, entry):
    app = open_page(page)
    verdict, before = words(app.success), labelled(getattr(app, kind), label).value
    labelled(getattr(app, kind), label).set_value(entry).run()
    assert is_stale(app) and verdict not in words([*app.info, *app.warning])
    assert is_stale(labelled(app.number_input, "Seed").set_value(2).run())
    labelled(getattr(app, kind), label).set_value(before).run()
    assert app.success and not app.warning


def test_a_refused_entry_goes_with_its_widget(open_page):
    app = open_page("playground", target="typed", n="300", iterations="2")
    labelled(app.text_area, "Model or log density").set_value("2x").run()
    labelled(app.text_input, "Degrees of freedom").set_value("many").run()
    assert len(app.error) == 2
    choose(app, "Target", "normal")
    choose(app, "Family", "gaussian")
    assert not app.error and not is_stale(app)


def test_the_offline_page_says_whose_data_as_text():
    report = run_lesson("your-problem", data=LINE, evaluations=5000)
    assert "Data: your file &lt;b&gt;.csv, 20 rows." in lesson_page(report, "<b>.csv")
