"""Apply drags of the charts' handles to the settings. A change is kept only if its run succeeds."""

from collections.abc import Callable, Iterator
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
from pmc_core.server.scheduler import ServerBusy

_MAX_DRAGS = 40
_AFTER_DRAGS = "settings after the drags"


def acknowledgement() -> dict[str, Any]:
    """Return, for the player, the id of the last drag handled and the reason if it was rejected."""
    found: dict[str, Any] = st.session_state.setdefault("drags", {"answered": 0, "refusal": ""})
    return found


def _pending_drags(page: str) -> Iterator[tuple[float, str, str, str, list[float]]]:
    """Yield the unhandled drags of any lesson on this page, since the view may have just changed."""
    match sent_drags():
        case {"lesson": str(name), "drags": list(drags)} if name in LESSONS and LESSONS[name].page == page:
            for drag in drags[:_MAX_DRAGS]:
                match drag:
                    case {
                        "id": int(number) | float(number),
                        "setting": str(setting),
                        "part": str(part),
                        "values": list(values),
                    }:
                        if number > acknowledgement()["answered"]:
                            yield number, name, setting, part, values


def _revert_stale_widget_values(newest: float) -> None:
    """Undo the old sidebar values that a drag soon after another can send as if they were edits."""
    if kept := st.session_state.pop(_AFTER_DRAGS, None):
        seen, name, settings = kept
        if newest > seen:
            st.session_state[_AFTER_DRAGS] = newest, name, settings
            if (state := State(LESSONS[name])).settings != settings:
                state.amend(replace(state.snapshot, settings=settings))
                routing.mark_edited()


def apply_drags(page: str, run: Callable[[str, Settings], object]) -> None:
    """Apply the pending drags in order.

    A newer drag may interrupt `run`. The browser then sends both drags again.
    """
    refusal, waiting = "", sorted(_pending_drags(page), key=lambda drag: drag[0])
    _revert_stale_widget_values(newest := waiting[-1][0] if waiting else 0)
    for number, name, setting, part, values in waiting:
        state = State(LESSONS[name])
        try:
            changes = state.lesson.charts.on_drag(state.settings, setting, part, values)
            run(name, state.settings.changed(changes))
            state.change(changes)
            st.session_state[_AFTER_DRAGS] = newest, name, state.settings
        except ServerBusy:  # the drag stays pending, and is tried again
            return
        except PmcError as error:
            refusal = f"The handle went back. {error}"
        except StaleDragError:
            refusal = "The handle went back, since the settings changed while it was being dragged."
        except Exception:  # a bug: show it once, and do not try this drag again on every rerun
            acknowledgement().update(answered=number, refusal="")
            raise
        acknowledgement().update(answered=number, refusal=refusal)
