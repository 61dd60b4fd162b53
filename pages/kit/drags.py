"""Apply drags of the charts' handles to the settings. A drag whose run is refused is taken back."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit import routing
from pages.kit.player import sent_drags
from pages.kit.state import State
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.charts import StaleDragError
from pmc_core.server.drags import Drag, changes_of, parse_drags

_AFTER_DRAGS, _UNTRIED = "settings after the drags", "settings of untried drags"
_STALE = "The handle went back, since the settings changed while it was being dragged."


def acknowledgement() -> dict[str, Any]:
    """Return, for the player, the id of the last drag handled and the reason if it was rejected."""
    found: dict[str, Any] = st.session_state.setdefault("drags", {"answered": 0, "refusal": ""})
    return found


def _pending_drags(page: str) -> tuple[str, list[Drag]]:
    """Return a lesson's name and its unhandled drags. The visitor may since have switched view."""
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


def apply_drags(page: str) -> bool:
    """Apply the new drags, each as a step of Undo, and return whether there were any.

    They are applied before their run is made, so that whatever the visitor does next comes after them.
    """
    name, waiting = _pending_drags(page)
    _revert_stale_widget_values(newest := waiting[-1].id if waiting else 0)
    if not waiting:
        return False
    # This comes first, so that a bug in a lesson's hook is raised once, and not on every rerun.
    acknowledgement().update(answered=newest, refusal="")
    state = State(LESSONS[name])
    for drag in waiting:
        try:
            changes = changes_of(drag, state.lesson, state.settings)
            after = state.settings.changed(changes)
        except PmcError as error:
            acknowledgement()["refusal"] = f"The handle went back. {error}"
        except StaleDragError:
            acknowledgement()["refusal"] = _STALE
        else:
            if after != state.settings:
                state.change(changes)
                st.session_state.setdefault(_UNTRIED, []).append(state.settings)
    st.session_state[_AFTER_DRAGS] = newest, name, state.settings
    return True


def confirm_drags() -> None:
    """Keep the drags so far, since the settings have given a run."""
    st.session_state.pop(_UNTRIED, None)


def take_back_drag(state: State, error: PmcError) -> bool:
    """Take the last drag back if it made the settings whose run was refused, and return whether it did."""
    untried = st.session_state.get(_UNTRIED)
    if not untried or untried.pop() != state.settings:
        return False
    state.retract()
    st.session_state.pop(_AFTER_DRAGS, None)
    acknowledgement()["refusal"] = f"The handle went back. {error}"
    return True
