"""Switch to the run that answers a prediction, and back to the visitor's own settings."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit.state import State
from pmc_core.lessons.typed_models.starting_models import adapt_to_table


def _key(state: State) -> str:
    return f"before predicting {state.lesson.name}"


def player_metadata(state: State) -> dict[str, Any]:
    return {"hasKept": _key(state) in st.session_state}


def handle_action(state: State, action: object) -> None:
    """Load the prediction's run for "predicted", or restore the visitor's settings for "own".

    The prediction's run uses no upload, since its answer is about the lesson's own example.
    """
    if action == "predicted" and state.settings != state.lesson.predicted():
        st.session_state[_key(state)] = state.snapshot
        state.load(state.lesson.predicted(), None)
    elif action == "own" and (kept := st.session_state.pop(_key(state), None)):
        settings = kept.settings
        if settings.is_private and kept.upload != state.upload:  # it has been forgotten or replaced since
            loaded = settings.changed({"data": state.upload.table if state.upload else ""})
            settings = adapt_to_table(settings, loaded)[0]
        state.commit(replace(kept, settings=settings, upload=state.upload, notice=""))
