"""Waiting for a run: its progress, or word that the server is busy."""

import random
import time
from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from pages.kit.cache import HALL, Key, run_for
from pages.kit.hall import Busy
from pages.kit.served import Served
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Settings

BUSY = "The server is busy, so this run has not been made yet. It will try again by itself in a moment."
_QUIET_SECONDS, _SECONDS_BETWEEN_BARS, _SECONDS_BETWEEN_TRIES = 0.4, 0.3, 2.0


class Runner:
    """Gets the runs for one drawing of a page. It asks only once for any that is refused."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        # shell.css floats the bar, so that it moves nothing under a hand that is still dragging.
        self._bar, self._has_bar = st.container(key="progress").empty(), False
        self._faults: dict[Key, PmcError] = {}
        self._is_busy = False

    def try_first(self, name: str, settings: Settings, if_slow: Callable[[], object]) -> None:
        """A later `run` gives the outcome at once."""
        with suppress(Busy, PmcError):
            self.run(name, settings, if_slow)

    def run(self, name: str, settings: Settings, if_slow: Callable[[], object] = tuple) -> Served:
        """A run on a visitor's own data is kept in their session, and never in the shared cache."""
        if self._is_busy or (name, settings) in self._faults:
            raise self._faults.get((name, settings), Busy())
        kept: Served | None = st.session_state.get("private run")
        if kept is not None and (kept.name, kept.settings) == (name, settings):
            return kept
        try:
            run = run_for(name, settings, lambda share: self._show_progress(share, if_slow))
        except (Busy, PmcError) as error:
            self._is_busy = isinstance(error, Busy)
            if isinstance(error, PmcError):
                self._faults[name, settings] = error
            self._hide_bar()
            raise
        self._hide_bar()
        st.session_state["private run"] = run if settings.is_private else None
        return run

    def _show_progress(self, share: float | None, if_slow: Callable[[], object]) -> None:
        """Quick runs show no bar. Drawing it is also where Streamlit stops a run that has been superseded."""
        if time.monotonic() > self._due:
            if_slow()
            words = "Waiting for a turn" if share is None else f"Running: {share:.0%}"
            self._bar.progress(min(1.0, share or 0.0), words)
            self._due, self._has_bar = time.monotonic() + _SECONDS_BETWEEN_BARS, True

    def _hide_bar(self) -> None:
        if self._has_bar:
            self._bar.empty()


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
