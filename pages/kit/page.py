"""The template of every page: a question, the charts, the verdict, and the notes in expanders."""

import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

import streamlit as st

from pages.kit import drags, navigation, prediction, reconnecting, recovery, result_status, routing
from pages.kit.controls import Editor, show_controls
from pages.kit.downloads import show_downloads
from pages.kit.player import announce_run, show_player, visitor
from pages.kit.runner import BUSY, Runner, Stopped
from pages.kit.state import State
from pages.kit.text import show_message
from pages.kit.upload import show_preview
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.publish import links
from pmc_core.server.addresses import address_of, public_address
from pmc_core.server.results import RunResult
from pmc_core.server.scheduler import ServerBusy
from pmc_core.text import quoted

_MAX_NOTICES = 5
# An announced run has this long to reach the player before the rest of the page is sent.
_HEAD_START_SECONDS = 0.04


def show_page(
    path: str, *, editors: Mapping[str, Editor | None] | None = None, above: Editor | None = None
) -> State:
    """Draw the page at `path`, and return its state.

    `editors` replace the sidebar's widgets for some settings. `above` draws over the charts, and holds the
    widgets of the settings whose editor is None.
    """
    views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == path}
    lesson, problems = _chosen_view(path, views, routing.followed_link(path))
    state = State(lesson)
    display, display_problems = links.display_options(st.query_params.to_dict())
    runner = Runner()
    is_dragged = drags.apply_drags(path)
    # After a drag, `show_top` writes the address. A drag that is quickly refused then never appears in it.
    problems += ([] if is_dragged else state.sync_with_url(routing.followed_link(path))) + display_problems

    # Fixed slots, so that the player keeps its place and is not mounted anew.
    top, notices, result_area = st.container(), st.container(), st.container(key="result")

    @cache
    def show_top() -> None:
        if is_dragged:
            state.sync_with_url(None)
        with st.sidebar:
            show_controls(state, editors or {})
        with top:
            _show_heading(path, views, lesson)
            if above:
                above(state)
            _show_notices(state, problems)
        reconnecting.finish_first_render()

    with st.container(key="announcement"):
        # After a drag, the player has asked for the run by itself.
        is_announced = not is_dragged and _announce_run(state, runner)
    # A quick run goes first, since redrawing the page would take a core from it on a laptop.
    refusal = runner.prefetch(lesson.name, state.settings, show_top)
    if refusal and drags.take_back_drag(state, refusal):
        st.rerun()
    if is_announced:
        time.sleep(_HEAD_START_SECONDS)
    show_top()
    run = _show_run(state, runner, display, notices, result_area)
    for title, text in lesson.notes().items():
        st.expander(title).markdown(text)
    if (section := st.expander("Download, link and Python", key="downloads", on_change="rerun")).open:
        with section:
            show_downloads(state, run)
    navigation.show_lesson_links(lesson)
    return state


def _announce_run(state: State, runner: Runner) -> bool:
    """Let the player fetch a new run of its lesson while the page waits, and return whether it will."""
    name, settings = state.lesson.name, state.settings
    if "lesson in player" not in st.session_state or not runner.will_compute(name, settings):
        return False
    is_on_show = st.session_state["lesson in player"] == name and result_status.has_own_verdict(state)
    address = public_address(name, settings) if is_on_show else None
    announce_run(address, drags.acknowledgement()["answered"])
    return bool(address)


def _show_heading(path: str, views: Mapping[str, Lesson[Any, Any]], lesson: Lesson[Any, Any]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.title(lesson.question, anchor=False, width="content")
        if len(views) > 1:
            _view_switch(path, views, lesson)
        elif not path:
            navigation.show_course_link()
    st.markdown(lesson.intro)


def _show_notices(state: State, problems: list[str]) -> None:
    for problem in problems[:_MAX_NOTICES]:
        show_message(st.warning, f"Part of this link was left at its default. {problem}")
    for _, reason in state.refused.values():
        show_message(st.error, reason)
    if state.snapshot.notice:
        show_message(st.info, state.snapshot.notice)
    result_status.show_missing_data(state)
    show_preview(state)


def _run(state: State, runner: Runner) -> RunResult:
    try:
        return runner.run(state.lesson.name, state.settings)
    except Stopped:
        raise
    except PmcError:
        if recovery.reset_incompatible(state, runner):
            st.rerun()  # the URL and the sidebar may already show the old settings
        raise


def _show_run(
    state: State, runner: Runner, display: Mapping[str, Any], notices: Any, result_area: Any
) -> RunResult | None:
    try:
        run = _run(state, runner)
    except (ServerBusy, PmcError) as error:
        with notices:
            recovery.show_failure(state, error)
        with result_area:
            _show_last_result(state, BUSY if isinstance(error, ServerBusy) else str(error))
        return None
    drags.confirm_drags()
    recovery.remember(state, run)
    with notices:
        result_status.show_stale_warning(state)
        result_status.show_data_source(state)
    with result_area:
        _show_player(state, run, {**display, **result_status.player_metadata(state, run.verdict)})
        with st.container(key="verdict-deferred"):
            result_status.show_verdict(state, run.verdict)
    if typed := state.lesson.typeset(state.settings):
        st.container(key="typeset").latex(typed)
    return run


def _show_last_result(state: State, failure: str) -> None:
    st.session_state["lesson in player"] = ""
    if result := recovery.last_result(state):
        conclusion = [("fails", "There is no verdict, since this picture is of the run before.")]
        # While the server is busy, a dragged handle stays where it was released.
        waiting = {"answered": 0} if failure == BUSY else {}
        _show_player(state, result.run, {"conclusion": conclusion, "failure": failure, **waiting})


def _show_player(state: State, run: RunResult, about: Mapping[str, Any]) -> None:
    def click(x: float, y: float) -> None:
        with suppress(PmcError):  # the charts are of the previous run, and the page says why
            state.change(state.lesson.charts.on_click(state.settings, x, y))

    st.session_state["lesson in player"] = run.name
    about = {"lesson": run.name, **drags.acknowledgement(), **prediction.player_metadata(state), **about}
    show_player(address_of(run, visitor()), about, click, partial(prediction.handle_action, state))


def _chosen_view(
    path: str, views: Mapping[str, Lesson[Any, Any]], link: Mapping[str, str] | None
) -> tuple[Lesson[Any, Any], list[str]]:
    first = next(iter(views))
    name = (routing.chosen_view(path) or first) if link is None else link.get("view", first)
    problems = [] if name in views else [f"The view must be one of {', '.join(views)}, not {quoted(name)}."]
    lesson = views.get(name, views[first])
    routing.choose_view(path, lesson.name)
    return lesson, problems


def _view_switch(path: str, views: Mapping[str, Lesson[Any, Any]], lesson: Lesson[Any, Any]) -> None:
    st.session_state["view"] = lesson.name
    st.segmented_control(
        "View",
        list(views),
        format_func=lambda name: views[name].view,
        key="view",
        on_change=lambda: routing.switch_view(path, st.session_state["view"]),
        required=True,
        label_visibility="collapsed",
    )
