"""Waiting for a run: its progress, a way to stop it, or word that the server is busy."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import streamlit as st

from pages.kit import address
from pages.kit.cache import HALL, Key, run_for
from pages.kit.hall import Busy
from pages.kit.served import Served
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Settings

BUSY = "The server is busy, so this run has not been made yet. It will try again by itself in a moment."
_QUIET_SECONDS, _SECONDS_BETWEEN_BARS, _SECONDS_BETWEEN_TRIES = 0.4, 0.3, 2.0
_STOPPED = "stopped run"


class Stopped(PmcError):
    """The visitor stopped this run."""


def _stop(key: Key) -> None:
    st.session_state[_STOPPED] = key
    address.note_edit()


def run_again() -> None:
    st.session_state.pop(_STOPPED, None)


class Runner:
    """Gets the runs for one drawing of a page. It asks only once for any that is refused."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        # shell.css floats the bar, so that it moves nothing under a hand that is still dragging.
        self._panel = st.container(key="progress").empty()
        self._bar: Any = None
        self._panels = 0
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
        if st.session_state.get(_STOPPED) == (name, settings):
            raise Stopped("You stopped the run.")
        kept: Served | None = st.session_state.get("private run")
        if kept is not None and (kept.name, kept.settings) == (name, settings):
            return kept
        try:
            run = run_for(name, settings, lambda share: self._show_progress((name, settings), share, if_slow))
        except (Busy, PmcError) as error:
            self._is_busy = isinstance(error, Busy)
            if isinstance(error, PmcError):
                self._faults[name, settings] = error
            self._hide_bar()
            raise
        self._hide_bar()
        run_again()
        st.session_state["private run"] = run if settings.is_private else None
        return run

    def _show_progress(self, key: Key, share: float | None, if_slow: Callable[[], object]) -> None:
        """Quick runs show no bar. Drawing it is also where Streamlit stops a run that has been superseded."""
        if time.monotonic() > self._due:
            if_slow()
            if self._bar is None:
                self._show_panel(key)
            words = "Waiting for a turn" if share is None else f"Running: {share:.0%}"
            self._bar.progress(min(1.0, share or 0.0), words)
            self._due = time.monotonic() + _SECONDS_BETWEEN_BARS

    def _show_panel(self, key: Key) -> None:
        """Streamlit's own Stop would clear what has yet to be drawn, so this one takes its place."""
        self._panels += 1
        row = self._panel.container(horizontal=True, vertical_alignment="center")
        self._bar = row.container().empty()
        row.button("Stop", key=f"stop {self._panels}", on_click=_stop, args=(key,))

    def _hide_bar(self) -> None:
        if self._bar is not None:
            self._panel.empty()
            self._bar = None


def _try_again(not_before: float) -> None:
    if time.monotonic() > not_before and HALL.has_room():
        st.rerun()


def show_busy(more_words: str) -> None:
    st.warning(BUSY + more_words)
    # At different moments, so that a room does not come back as one.
    pause = _SECONDS_BETWEEN_TRIES * (1 + random.random())
    st.fragment(_try_again, run_every=pause)(time.monotonic() + pause / 2)
