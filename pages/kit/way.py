"""The links that lead into the course and along it."""

from typing import Any

import streamlit as st

from pages.kit import address
from pmc_core.lessons.course import CONTENTS, LESSONS, neighbours
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.publish.links import course_query


def _link(path: str, label: str, query: dict[str, str] | None = None) -> None:
    if page := address.page_at(path):
        st.page_link(page, label=label, query_params=query)


def show_way_in() -> None:
    with st.container(key="way-in", width="content"):
        _link(CONTENTS, "New here? Take the course")


def show_ways_on(lesson: Lesson[Any, Any]) -> None:
    st.caption(f"Source: {lesson.source}")
    st.markdown(lesson.next_question)
    with st.container(key="ways-on", horizontal=True):
        for words, name in neighbours(lesson.name).items():
            with st.container(key=f"way-{words.split()[0].lower()}", width="content"):
                _link(LESSONS[name].page, f"{words}: {LESSONS[name].question}", course_query(name))
        _link(CONTENTS, "All lessons")
