import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.publish.links import from_query, short_query, to_query
from tests.pages.reading import follow, in_url, labelled


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_a_short_address_means_what_the_complete_link_does(lesson):
    assert short_query(lesson, lesson.opening()).keys() <= {"view"}
    for settings in map(lesson.preset, lesson.presets):
        assert from_query(lesson, short_query(lesson, settings)) == (settings, [])


def test_a_complete_link_is_shortened(open_page):
    lesson = LESSONS["importance"]
    app = open_page("importance", **to_query(lesson, lesson.settings(seed=4)))
    assert list(app.query_params) == ["seed"] and in_url(app, "seed") == "4"


@pytest.mark.parametrize("query", [{}, {"returning": ""}])
def test_back_to_a_bare_address_means_the_first_view_at_its_defaults(open_page, query):
    app = open_page("playground", view="slow-motion", seed="4")
    follow(app, **query)
    assert app.title[0].value == LESSONS["playground"].question
    assert labelled(app.number_input, "Seed").value == 1 and not app.warning and not app.query_params
