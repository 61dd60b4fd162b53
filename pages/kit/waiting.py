"""What a visitor sees while their run is not there: its progress, or word that the server is busy."""

import random
import time
from typing import Any

import streamlit as st

from pages.kit.cache import HALL
from pages.kit.hall import Watcher

BUSY = "The server is busy, so this run has not been made yet. It will try again by itself in a moment."
_QUIET_SECONDS, _SECONDS_BETWEEN_BARS, _SECONDS_BETWEEN_TRIES = 0.5, 0.25, 2.0


def progress_in(slot: Any) -> Watcher:
    """Quick runs show no bar. Drawing it is also where Streamlit stops a run that has been superseded."""
    due = time.monotonic() + _QUIET_SECONDS

    def report(share: float | None) -> None:
        nonlocal due
        if time.monotonic() > due:
            words = "Waiting for a turn" if share is None else f"Running: {share:.0%}"
            slot.progress(min(1.0, share or 0.0), words)
            due = time.monotonic() + _SECONDS_BETWEEN_BARS

    return report


def _try_again(not_before: float) -> None:
    if time.monotonic() > not_before and HALL.has_room():
        st.rerun()


def show_busy(has_picture: bool) -> None:
    # shell.css fades the charts while this container is on the page.
    with st.container(key="busy"):
        st.warning(BUSY + (" The picture below is of the run before." if has_picture else ""))
        # At different moments, so that a room does not come back as one.
        pause = _SECONDS_BETWEEN_TRIES * (1 + random.random())
        st.fragment(_try_again, run_every=pause)(time.monotonic() + pause / 2)
