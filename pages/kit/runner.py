"""Get a run for a page, showing a progress bar, a Stop button, or a notice that the server is busy."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.kit import routing
from pages.kit.player import visitor
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Settings
from pmc_core.server.cache import SCHEDULER, Key, cached_run, get_run
from pmc_core.server.results import RunResult
from pmc_core.server.scheduler import ServerBusy

BUSY = "The server is busy, so this run has not been made yet. It will try again by itself in a moment."
_QUIET_SECONDS, _SECONDS_BETWEEN_BARS, _SECONDS_BETWEEN_TRIES = 0.4, 0.3, 2.0
_STOPPED = "stopped run"


class Stopped(PmcError):
    """The visitor stopped this run."""


def _stop(key: Key) -> None:
    st.session_state[_STOPPED] = key
    routing.mark_edited()


def clear_stop() -> None:
    st.session_state.pop(_STOPPED, None)


class Runner:
    """Gets the runs for one render of a page, and does not request a failed run twice."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        # shell.css floats the bar, so that the layout does not shift during a drag.
        self._panel = st.container(key="progress").empty()
        self._bar: Any = None
        self._panels = 0
        self._errors: dict[Key, PmcError] = {}
        self._is_busy = False

    def will_compute(self, name: str, settings: Settings) -> bool:
        """Return whether `run` would have to wait for the scheduler."""
        is_refused = self._is_busy or (name, settings) in self._errors
        is_stopped = st.session_state.get(_STOPPED) == (name, settings)
        return not (is_refused or is_stopped or cached_run(name, settings, visitor()))

    def prefetch(self, name: str, settings: Settings, if_slow: Callable[[], object]) -> PmcError | None:
        """Compute a run now, so that a later `run` returns or raises at once. Return any refusal of it."""
        with suppress(ServerBusy, PmcError):
            self.run(name, settings, if_slow)
        return self._errors.get((name, settings))

    def run(self, name: str, settings: Settings, if_slow: Callable[[], object] = lambda: None) -> RunResult:
        """Return a run, calling `if_slow` whenever the progress bar is drawn."""
        if self._is_busy or (name, settings) in self._errors:
            raise self._errors.get((name, settings), ServerBusy())
        if st.session_state.get(_STOPPED) == (name, settings):
            raise Stopped("You stopped the run.")
        try:
            run = get_run(name, settings, partial(self._show_progress, (name, settings), if_slow), visitor())
        except (ServerBusy, PmcError) as error:
            self._is_busy = isinstance(error, ServerBusy)
            if isinstance(error, PmcError):
                self._errors[name, settings] = error
            self._hide_bar()
            raise
        self._hide_bar()
        clear_stop()
        return run

    def _show_progress(self, key: Key, if_slow: Callable[[], object], fraction: float | None) -> None:
        """Update the bar, unless the run is quick. Streamlit cancels a superseded run at this point."""
        if time.monotonic() > self._due:
            if_slow()
            if self._bar is None:
                self._show_panel(key)
            label = "Waiting for a turn" if fraction is None else f"Running: {fraction:.0%}"
            self._bar.progress(min(1.0, fraction or 0.0), label)
            self._due = time.monotonic() + _SECONDS_BETWEEN_BARS

    def _show_panel(self, key: Key) -> None:
        """Draw the bar and a Stop button. Streamlit's own Stop would clear the rest of the page."""
        self._panels += 1
        row = self._panel.container(horizontal=True, vertical_alignment="center")
        self._bar = row.container().empty()
        row.button("Stop", key=f"stop {self._panels}", on_click=_stop, args=(key,))

    def _hide_bar(self) -> None:
        if self._bar is not None:
            self._panel.empty()
            self._bar = None


def _try_again(not_before: float) -> None:
    if time.monotonic() > not_before and SCHEDULER.has_capacity():
        st.rerun()


def show_busy(suffix: str) -> None:
    st.warning(BUSY + suffix)
    # The jitter keeps a whole class from retrying at the same moment.
    pause = _SECONDS_BETWEEN_TRIES * (1 + random.random())
    st.fragment(_try_again, run_every=pause)(time.monotonic() + pause / 2)
