"""Released handles. A change is kept only once its run has worked, so a refused one leaves no trace."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit import address
from pages.kit.hall import Busy
from pages.kit.player import sent_drags
from pages.kit.state import State
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.charts import StaleDragError
from pmc_core.lessons.kit.settings import Settings

_MOST_DRAGS = 40
_AFTER_DRAGS = "settings after the drags"


def answer() -> dict[str, Any]:
    """For the player: the last drag that was dealt with, and why any was refused."""
    found: dict[str, Any] = st.session_state.setdefault("drags", {"answered": 0, "refusal": ""})
    return found


def _unanswered(page: str) -> Iterator[tuple[float, str, str, str, list[float]]]:
    """Of any lesson on this page, since the view may have been switched straight after the release."""
    match sent_drags():
        case {"lesson": str(name), "drags": list(drags)} if name in LESSONS and LESSONS[name].page == page:
            for drag in drags[:_MOST_DRAGS]:
                match drag:
                    case {
                        "id": int(number) | float(number),
                        "setting": str(setting),
                        "part": str(part),
                        "values": list(values),
                    }:
                        if number > answer()["answered"]:
                            yield number, name, setting, part, values


def _undo_echoes(newest: float) -> None:
    """A drag soon after another may bring the sidebar's older values with it, as if they were edits."""
    if kept := st.session_state.pop(_AFTER_DRAGS, None):
        seen, name, settings = kept
        if newest > seen:
            st.session_state[_AFTER_DRAGS] = newest, name, settings
            if (state := State(LESSONS[name])).settings != settings:
                state.amend(replace(state.snapshot, settings=settings))
                address.note_edit()


def apply_drags(page: str, run: Callable[[str, Settings], object]) -> None:
    """`run` may be stopped by a newer drag. The browser then sends this one again, with that."""
    refusal, waiting = "", sorted(_unanswered(page), key=lambda drag: drag[0])
    _undo_echoes(newest := waiting[-1][0] if waiting else 0)
    for number, name, setting, part, values in waiting:
        state = State(LESSONS[name])
        try:
            changes = state.lesson.charts.on_drag(state.settings, setting, part, values)
            run(name, state.settings.changed(changes))
            state.change(changes)
            st.session_state[_AFTER_DRAGS] = newest, name, state.settings
        except Busy:  # it stays unanswered, and is tried again
            return
        except PmcError as error:
            refusal = f"The handle went back. {error}"
        except StaleDragError:
            refusal = "The handle went back, since the settings changed while it was being dragged."
        except Exception:  # a bug: show it once, and do not try this drag again on every rerun
            answer().update(answered=number, refusal="")
            raise
        answer().update(answered=number, refusal=refusal)
