"""The one shape of every page: a question, the charts, the verdict, and the folded notes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from pages.kit import address, drags, predicting, standing, waiting, way
from pages.kit.cache import report_for
from pages.kit.controls import Editor, show_controls
from pages.kit.hall import Busy, Watcher
from pages.kit.player import show_player
from pages.kit.state import State
from pages.kit.takeaway import show_takeaway
from pages.kit.text import say
from pages.kit.upload import show_preview
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson, Report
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
    run = partial(_report, lesson, watch=waiting.progress_in(bar))
    try:
        drags.apply_drags(state, run)
        is_busy = False
    except Busy:  # the drag stays unanswered, and is tried again
        is_busy = True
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
        report = None
        try:
            if not is_busy:
                report = run(state.settings)
                standing.show_stale_mark(state)
        except Busy:
            is_busy = True
        except PmcError as error:
            say(st.error, str(error))
        keeps_picture = is_busy and st.session_state.get("pictured") == lesson.name
        if is_busy:
            waiting.show_busy(keeps_picture)
        bar.empty()
    st.session_state["pictured"] = lesson.name if report or keeps_picture else ""
    if keeps_picture:
        with stage:
            _show_player(state, None, {"lesson": lesson.name})
    if report is not None:
        with source:
            standing.show_whose_data(state)
        with stage:
            about = about_lesson(report) | showing | drags.answer() | predicting.standing(state)
            about["conclusion"] = standing.conclusion(state, report.verdict)
            _show_player(state, report.payload, about)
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


def _show_player(state: State, payload: bytes | None, about: Mapping[str, Any]) -> None:
    show_player(
        payload,
        about,
        lambda x, y: state.change(state.lesson.clicked(state.settings, x, y)),
        lambda wish: predicting.grant(state, wish),
    )


def _report(lesson: Lesson[Any, Any], settings: Settings, watch: Watcher) -> Report:
    """A run on a visitor's own data is kept in their session, and never in the shared cache."""
    kept: Report | None = st.session_state.get("private report")
    if kept is None or (kept.lesson, kept.settings) != (lesson, settings):
        kept = report_for(lesson, settings, watch)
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
