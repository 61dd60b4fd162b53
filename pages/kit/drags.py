"""Apply drags of the charts' handles to the settings. A change is kept only if its run succeeds."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit import routing
from pages.kit.player import sent_drags
from pages.kit.state import State
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.charts import StaleDragError
from pmc_core.lessons.kit.settings import Settings
from pmc_core.server.drags import Drag, after_drags, changes_of, parse_drags
from pmc_core.server.scheduler import ServerBusy

_AFTER_DRAGS = "settings after the drags"


def acknowledgement() -> dict[str, Any]:
    """Return, for the player, the id of the last drag handled and the reason if it was rejected."""
    found: dict[str, Any] = st.session_state.setdefault("drags", {"answered": 0, "refusal": ""})
    return found


def _pending_drags(page: str) -> tuple[str, list[Drag]]:
    """Return a lesson and its unhandled drags. It may be any of this page's, as the view may change."""
    match sent_drags():
        case {"lesson": str(name), "drags": sent} if name in LESSONS and LESSONS[name].page == page:
            return name, [drag for drag in parse_drags(sent) if drag.id > acknowledgement()["answered"]]
    return "", []


def _revert_stale_widget_values(newest: float) -> None:
    """Undo the old sidebar values that a drag soon after another can send as if they were edits."""
    if kept := st.session_state.pop(_AFTER_DRAGS, None):
        seen, name, settings = kept
        if newest > seen:
            st.session_state[_AFTER_DRAGS] = newest, name, settings
            if (state := State(LESSONS[name])).settings != settings:
                state.amend(replace(state.snapshot, settings=settings))
                routing.mark_edited()


def _apply_together(drags: list[Drag], state: State, run: Callable[[str, Settings], object]) -> str:
    """Apply drags if their one run succeeds, each as a step of Undo. Otherwise return why not."""
    try:
        run(state.lesson.name, after_drags(drags, state.lesson, state.settings))
    except PmcError as error:
        return f"The handle went back. {error}"
    except StaleDragError:
        return "The handle went back, since the settings changed while it was being dragged."
    for drag in drags:
        state.change(changes_of(drag, state.lesson, state.settings))
    return ""


def apply_drags(page: str, run: Callable[[str, Settings], object]) -> None:
    """Apply the pending drags. The player has already asked for their run, and `run` shares it.

    A newer drag may interrupt `run`. The browser then sends both drags again.
    """
    name, waiting = _pending_drags(page)
    _revert_stale_widget_values(newest := waiting[-1].id if waiting else 0)
    if not waiting:
        return
    state = State(LESSONS[name])
    try:
        refusal = _apply_together(waiting, state, run)
        if refusal and len(waiting) > 1:  # one of them may be sound by itself
            refusal = max([_apply_together([drag], state, run) for drag in waiting])
    except ServerBusy:  # the drags stay pending, and are tried again
        return
    except Exception:  # a bug: show it once, and do not try these drags again on every rerun
        acknowledgement().update(answered=newest, refusal="")
        raise
    st.session_state[_AFTER_DRAGS] = newest, name, state.settings
    acknowledgement().update(answered=newest, refusal=refusal)
