"""The run that answers a prediction, and the way back to the visitor's own settings."""

from typing import Any

import streamlit as st

from pages.kit.state import State


def _key(state: State) -> str:
    return f"before predicting {state.lesson.name}"


def standing(state: State) -> dict[str, Any]:
    return {"hasKept": _key(state) in st.session_state}


def grant(state: State, wish: object) -> None:
    """An upload stays out of that run, since the reply is about the lesson's own example."""
    if wish == "predicted" and state.settings != state.lesson.predicted():
        st.session_state[_key(state)] = state.settings, dict(state.refused), state.lacks_data
        state.load(state.lesson.predicted(), None)
    elif wish == "own" and (kept := st.session_state.pop(_key(state), None)):
        settings, refused, state.lacks_data = kept
        if settings.is_private:  # they may have forgotten or replaced the table since
            settings = settings.changed({"data": state.upload.table if state.upload else ""})
        state.replace(settings)
        state.refused.update(refused)
