"""Links to the course's contents, and to the previous and next lessons."""

from typing import Any

import streamlit as st

from pages.kit import routing
from pmc_core.lessons.course import CONTENTS, LESSONS, neighbours
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.publish.links import course_query


def _link(path: str, label: str, query: dict[str, str] | None = None) -> None:
    if page := routing.page_at(path):
        st.page_link(page, label=label, query_params=query)


def show_course_link() -> None:
    with st.container(key="course-link", width="content"):
        _link(CONTENTS, "New here? Take the course")


def show_lesson_links(lesson: Lesson[Any, Any]) -> None:
    st.caption(f"Source: {lesson.source}")
    st.markdown(lesson.next_question)
    with st.container(key="lesson-links", horizontal=True):
        for direction, name in neighbours(lesson.name).items():
            with st.container(key=f"link-{direction.split()[0].lower()}", width="content"):
                _link(LESSONS[name].page, f"{direction}: {LESSONS[name].question}", course_query(name))
        _link(CONTENTS, "All lessons")
