"""The course has one order, and explains each word before it uses it."""

import re

import pytest

from pmc_core.lessons.course import ENTRIES, LESSONS, SHARED_PAGES, menus, neighbours
from pmc_core.lessons.kit.folder import folder_of
from pmc_core.lessons.kit.lesson_text import glossary


def terms_in(text):
    def is_used(spelling):
        return re.search(rf"(?<![\w-]){re.escape(spelling)}(?![\w-])", text, re.I if len(spelling) > 4 else 0)

    return {name for name, term in glossary().items() if any(map(is_used, term.spellings))}


def test_no_term_is_used_before_a_lesson_has_explained_it():
    known, early = set(), {}
    for name, lesson in LESSONS.items():
        known |= set(lesson.terms)
        guesses = [f"{guess.text} {guess.reply}" for guess in lesson.prediction.guesses]
        text = " ".join(
            [lesson.question, lesson.intro, lesson.prediction.question, *guesses, *lesson.try_this]
        )
        if unknown := terms_in(text) - known:
            early[name] = unknown
    assert early == {}
    assert terms_in("A simplex of chains, and a hill") == {"simplex", "MCMC"}


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_cites_its_source_leads_on_and_has_a_picture(name):
    lesson = LESSONS[name]
    assert lesson.source and lesson.next_question.endswith("?")
    assert (folder_of(name) / "picture.webp").exists(), f"run: python -m tests.pictures {name}"


def test_next_and_previous_go_through_every_lesson():
    walked = ["integral"]
    while following := neighbours(walked[-1]).get("Next"):
        assert neighbours(following)["Previous"] == walked[-1]
        walked.append(following)
    assert walked == list(LESSONS)


def test_the_short_route_can_be_followed_in_half_an_hour():
    walked = ["integral"]
    while ways := [
        each for words, each in neighbours(walked[-1]).items() if words != "Previous" and ENTRIES[each].short
    ]:
        walked.append(ways[0])
    assert walked == [name for name, entry in ENTRIES.items() if entry.short]
    assert 25 <= sum(ENTRIES[name].minutes for name in walked) <= 35


def test_every_page_is_in_one_menu_and_opens_on_the_released_lesson():
    assert sorted(path for pages in menus().values() for path in pages) == sorted(
        {s.path for s in ENTRIES.values()}
    )
    firsts = [next(name for name, entry in ENTRIES.items() if entry.path == path) for path in SHARED_PAGES]
    assert firsts == [
        "importance",
        "metropolis",
        "playground",
        "paradox",
        "variance",
        "amis",
        "filter-step",
        "sojourns",
    ]
