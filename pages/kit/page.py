"""The one shape of every page: a question, the charts, the verdict, and the folded notes."""

import time
from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.kit import address, drags, predicting, standing, way
from pages.kit.cache import report_for
from pages.kit.controls import Editor, show_controls
from pages.kit.player import show_player
from pages.kit.state import State
from pages.kit.takeaway import show_takeaway
from pages.kit.text import say
from pages.kit.upload import show_preview
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.outcome import Progress
from pmc_core.lessons.kit.settings import Settings
from pmc_core.publish import links
from pmc_core.publish.about import about_lesson
from pmc_core.text import quoted

_MOST_NOTICES = 5


def show_page(
    path: str, *, editors: Mapping[str, Editor | None] | None = None, above: Editor | None = None
) -> State:
    """`above` goes over the charts, and has the widgets of the settings whose editor is None."""
    views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == path}
    link = address.followed_link(path)
    lesson, complaints = _chosen_view(path, views, link)
    state = State(lesson)
    showing, misshown = links.showing(st.query_params.to_dict())
    # shell.css floats the bar, so that it moves nothing under a hand that is still dragging.
    bar = st.container(key="progress").empty()
    drags.apply_drags(state, lambda settings: _report(lesson, settings, _progress_in(bar)))
    complaints += state.sync_with_address(link) + misshown
    with st.sidebar:
        show_controls(state, editors or {})
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.title(lesson.question, anchor=False, width="content")
        if len(views) > 1:
            _view_switch(path, views, lesson)
        elif not path:
            way.show_way_in()
    st.markdown(lesson.intro)
    if above:
        above(state)
    # Fixed slots, so that the player keeps its place and is not mounted anew.
    notices, source, stage = st.container(), st.container(), st.container(key="stage")
    with notices:
        for complaint in complaints[:_MOST_NOTICES]:
            say(st.warning, f"Part of this link was left at its default. {complaint}")
        for _, reason in state.refused.values():
            say(st.error, reason)
        standing.show_missing_data(state)
        show_preview(state)
        try:
            report = _report(lesson, state.settings, _progress_in(bar))
            standing.show_stale_mark(state)
        except PmcError as error:
            report = None
            say(st.error, str(error))
        bar.empty()
    if report is not None:
        with source:
            standing.show_whose_data(state)
        with stage:
            about = about_lesson(report) | showing | drags.answer() | predicting.standing(state)
            about["conclusion"] = standing.conclusion(state, report.verdict)
            show_player(
                report.payload,
                about,
                lambda x, y: state.change(lesson.clicked(state.settings, x, y)),
                lambda wish: predicting.grant(state, wish),
            )
            with st.container(key="verdict-awaited"):
                standing.show_verdict(state, report.verdict)
        if typed := lesson.typeset(state.settings):
            st.container(key="typeset").latex(typed)
    for title, text in lesson.notes().items():
        st.expander(title).markdown(text)
    if (section := st.expander("Download, link and Python", key="takeaway", on_change="rerun")).open:
        with section:
            show_takeaway(state, report)
    way.show_ways_on(lesson)
    return state


def _report(lesson: Lesson[Any, Any], settings: Settings, progress: Progress) -> Report:
    """A run on a visitor's own data is kept in their session, and never in the shared cache."""
    kept: Report | None = st.session_state.get("private report")
    if kept is None or (kept.lesson, kept.settings) != (lesson, settings):
        kept = report_for(lesson, settings, progress)
        st.session_state["private report"] = kept if settings.is_private else None
    return kept


def _chosen_view(
    path: str, views: Mapping[str, Lesson[Any, Any]], link: Mapping[str, str] | None
) -> tuple[Lesson[Any, Any], list[str]]:
    first = next(iter(views))
    name = (address.chosen_view(path) or first) if link is None else link.get("view", first)
    complaints = [] if name in views else [f"The view must be one of {', '.join(views)}, not {quoted(name)}."]
    lesson = views.get(name, views[first])
    address.choose_view(path, lesson.name)
    return lesson, complaints


def _view_switch(path: str, views: Mapping[str, Lesson[Any, Any]], lesson: Lesson[Any, Any]) -> None:
    st.session_state["view"] = lesson.name
    st.segmented_control(
        "View",
        list(views),
        format_func=lambda name: views[name].view,
        key="view",
        on_change=lambda: address.switch_view(path, st.session_state["view"]),
        required=True,
        label_visibility="collapsed",
    )


def _progress_in(slot: Any) -> Progress:
    """Quick runs show no bar. Drawing it is also where Streamlit stops a run that has been superseded."""
    due = time.monotonic() + 0.4

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            slot.progress(min(1.0, share), f"Running: {share:.0%}")
            due = time.monotonic() + 0.2

    return report
