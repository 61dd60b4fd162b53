"""Released handles. A change is kept only once its run has worked, so a refused one leaves no trace."""

from collections.abc import Callable, Iterator
from typing import Any

import streamlit as st

from pages.kit.hall import Busy
from pages.kit.player import sent_drags
from pages.kit.state import State
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Settings

_MOST_DRAGS = 40


def answer() -> dict[str, Any]:
    """For the player: the last drag that was dealt with, and why any was refused."""
    found: dict[str, Any] = st.session_state.setdefault("drags", {"answered": 0, "refusal": ""})
    return found


def _unanswered(lesson: str) -> Iterator[tuple[float, str, str, list[float]]]:
    match sent_drags():
        case {"lesson": name, "drags": list(drags)} if name == lesson:
            for drag in drags[:_MOST_DRAGS]:
                match drag:
                    case {
                        "id": int(number) | float(number),
                        "setting": str(setting),
                        "part": str(part),
                        "values": list(values),
                    }:
                        if number > answer()["answered"]:
                            yield number, setting, part, values


def apply_drags(state: State, run: Callable[[Settings], object]) -> None:
    """`run` may be stopped by a newer drag. The browser then sends this one again, with that."""
    refusal = ""
    for number, setting, part, values in sorted(_unanswered(state.lesson.name), key=lambda drag: drag[0]):
        try:
            changes = state.lesson.dragged(state.settings, setting, part, values)
            run(state.settings.changed(changes))
            state.change(changes)
        except Busy:  # it stays unanswered, and is tried again
            return
        except PmcError as error:
            refusal = f"The handle went back. {error}"
        except (LookupError, TypeError, ValueError):  # it was of a kernel that has since gone, say
            refusal = "The handle went back, since the settings changed while it was being dragged."
        answer().update(answered=number, refusal=refusal)
