"""The one shape of every page: a question, the charts, the verdict, and the folded notes."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

from pages.kit import address, drags, predicting, reconnecting, recovery, standing, way
from pages.kit.controls import Editor, show_controls
from pages.kit.hall import Busy
from pages.kit.player import show_player
from pages.kit.served import Served
from pages.kit.state import State
from pages.kit.takeaway import show_takeaway
from pages.kit.text import say
from pages.kit.upload import show_preview
from pages.kit.waiting import BUSY, Runner
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.publish import links
from pmc_core.text import quoted

_MOST_NOTICES = 5


def show_page(
    path: str, *, editors: Mapping[str, Editor | None] | None = None, above: Editor | None = None
) -> State:
    """`above` goes over the charts, and has the widgets of the settings whose editor is None."""
    views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == path}
    lesson, complaints = _chosen_view(path, views, address.followed_link(path))
    state = State(lesson)
    showing, misshown = links.showing(st.query_params.to_dict())
    runner = Runner()
    drags.apply_drags(path, runner.run)
    # Read again, since a drag that had to wait is an edit that the address knows nothing of.
    complaints += state.sync_with_address(address.followed_link(path)) + misshown

    # Fixed slots, so that the player keeps its place and is not mounted anew.
    top, notices, stage = st.container(), st.container(), st.container(key="stage")

    @cache
    def show_top() -> None:
        with st.sidebar:
            show_controls(state, editors or {})
        with top:
            _show_heading(path, views, lesson)
            if above:
                above(state)
            _show_notices(state, complaints)
        reconnecting.finish_first_drawing()

    # A quick run goes first, since the browser would compete with it while drawing the page again.
    runner.try_first(lesson.name, state.settings, show_top)
    if above or state.refused or st.session_state.get("pictured", lesson.name) != lesson.name:
        show_top()  # it may then move the player
    run = _show_run(state, runner, showing, notices, stage)
    show_top()
    for title, text in lesson.notes().items():
        st.expander(title).markdown(text)
    if (section := st.expander("Download, link and Python", key="takeaway", on_change="rerun")).open:
        with section:
            show_takeaway(state, run)
    way.show_ways_on(lesson)
    return state


def _show_heading(path: str, views: Mapping[str, Lesson[Any, Any]], lesson: Lesson[Any, Any]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.title(lesson.question, anchor=False, width="content")
        if len(views) > 1:
            _view_switch(path, views, lesson)
        elif not path:
            way.show_way_in()
    st.markdown(lesson.intro)


def _show_notices(state: State, complaints: list[str]) -> None:
    for complaint in complaints[:_MOST_NOTICES]:
        say(st.warning, f"Part of this link was left at its default. {complaint}")
    for _, reason in state.refused.values():
        say(st.error, reason)
    if state.snapshot.notice:
        say(st.info, state.snapshot.notice)
    standing.show_missing_data(state)
    show_preview(state)


def _run(state: State, runner: Runner) -> Served:
    try:
        return runner.run(state.lesson.name, state.settings)
    except PmcError:
        if recovery.reset_unsuited(state, runner):
            st.rerun()  # the address and the sidebar may already show the settings before
        raise


def _show_run(
    state: State, runner: Runner, showing: Mapping[str, Any], notices: Any, stage: Any
) -> Served | None:
    try:
        run = _run(state, runner)
    except (Busy, PmcError) as error:
        with notices:
            recovery.show_failure(state, error)
        with stage:
            _show_last_result(state, BUSY if isinstance(error, Busy) else str(error))
        return None
    recovery.remember(state, run)
    with notices:
        standing.show_stale_mark(state)
        standing.show_whose_data(state)
    with stage:
        _show_player(state, run, {**showing, "conclusion": standing.conclusion(state, run.verdict)})
        with st.container(key="verdict-awaited"):
            standing.show_verdict(state, run.verdict)
    if typed := state.lesson.typeset(state.settings):
        st.container(key="typeset").latex(typed)
    return run


def _show_last_result(state: State, failure: str) -> None:
    st.session_state["pictured"] = ""
    if result := recovery.last_result(state):
        conclusion = [("fails", "There is no verdict, since this picture is of the run before.")]
        _show_player(state, result.run, {"conclusion": conclusion, "failure": failure})


def _show_player(state: State, run: Served, about: Mapping[str, Any]) -> None:
    def click(x: float, y: float) -> None:
        with suppress(PmcError):  # the picture is of the run before, and the page says why
            state.change(state.lesson.charts.on_click(state.settings, x, y))

    st.session_state["pictured"] = run.name
    about = {**run.about, **drags.answer(), **predicting.standing(state), **about}
    show_player(run.payload, about, click, lambda action: predicting.grant(state, action))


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
