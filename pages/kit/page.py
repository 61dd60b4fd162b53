"""The one shape of every page: a question, the charts, the verdict, and the folded notes."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import streamlit as st

from pages.kit import address, drags, predicting, standing, way
from pages.kit.controls import Editor, show_controls
from pages.kit.hall import Busy
from pages.kit.player import show_player
from pages.kit.served import Served
from pages.kit.state import State
from pages.kit.takeaway import show_takeaway
from pages.kit.text import say
from pages.kit.upload import show_preview
from pages.kit.waiting import Runner, show_busy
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

    # A quick run goes first, since the browser would compete with it while drawing the page again.
    runner.try_first(lesson.name, state.settings, show_top)
    if above or state.refused or st.session_state.get("pictured", lesson.name) != lesson.name:
        show_top()  # it may then change the settings, or move the player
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
    standing.show_missing_data(state)
    show_preview(state)


def _show_run(
    state: State, runner: Runner, showing: Mapping[str, Any], notices: Any, stage: Any
) -> Served | None:
    name, run, keeps_picture = state.lesson.name, None, False
    with notices:
        try:
            run = runner.run(name, state.settings)
            standing.show_stale_mark(state)
            standing.show_whose_data(state)
        except Busy:
            show_busy(keeps_picture := st.session_state.get("pictured") == name)
        except PmcError as error:
            say(st.error, str(error))
    st.session_state["pictured"] = name if run or keeps_picture else ""
    with stage:
        if keeps_picture:
            _show_player(state, None, {"lesson": name})
        elif run:
            about = {**run.about, **showing, **drags.answer(), **predicting.standing(state)}
            _show_player(state, run.payload, about | {"conclusion": standing.conclusion(state, run.verdict)})
            with st.container(key="verdict-awaited"):
                standing.show_verdict(state, run.verdict)
    if run and (typed := state.lesson.typeset(state.settings)):
        st.container(key="typeset").latex(typed)
    return run


def _show_player(state: State, payload: bytes | None, about: Mapping[str, Any]) -> None:
    show_player(
        payload,
        about,
        lambda x, y: state.change(state.lesson.clicked(state.settings, x, y)),
        lambda wish: predicting.grant(state, wish),
    )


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
