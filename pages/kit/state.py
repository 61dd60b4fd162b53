"""A visitor's settings, kept in step with the widgets and with the URL."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from pmc_core.errors import PmcError
from pmc_core.experiments.settings import Settings
from pmc_core.lessons.lesson import Lesson
from pmc_core.lessons.links import from_query, to_query


class State:
    """Lessons with one type of settings share them."""

    def __init__(self, lesson: Lesson[Any, Any]) -> None:
        self.lesson = lesson
        self._prefix = lesson.settings.__name__

    def key(self, name: str) -> str:
        return f"{self._prefix}.{name}"

    @property
    def settings(self) -> Any:
        return st.session_state.get(self._prefix) or self.lesson.settings()

    @property
    def refused(self) -> dict[str, tuple[Any, str]]:
        """Entries that were not accepted, each with the reason. They stay in their widgets to be mended."""
        entries: dict[str, tuple[Any, str]] = st.session_state.setdefault(f"{self._prefix} refused", {})
        return entries

    def replace(self, settings: Settings) -> None:
        st.session_state[self._prefix] = settings
        self.refused.clear()
        note_edit()

    def open(self, settings: Settings) -> None:
        """Go to this lesson's page and view, with these settings."""
        self.replace(settings)
        st.session_state[f"view of {self.lesson.page}"] = self.lesson.name
        st.switch_page(script_of(self.lesson.page))

    def change(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            try:
                st.session_state[self._prefix] = self.settings.changed({name: value})
                self.refused.pop(name, None)
            except PmcError as error:
                self.refused[name] = (value, str(error))
        note_edit()

    def sync_with_url(self) -> list[str]:
        """Adopt a link that the visitor followed, then write the settings back. Returns its faults."""
        query = st.query_params.to_dict()
        complaints: list[str] = []
        # After an edit the browser may still send the URL from before it.
        if not was_edited() and query.keys() - {"view"} and query != to_query(self.lesson, self.settings):
            settings, complaints = from_query(self.lesson, query)
            # A link cannot hold the visitor's data, so it must not take them away either.
            self.replace(
                settings.changed({"data": self.settings.data}) if self.settings.is_private else settings
            )
        st.session_state["edited"] = False
        if query != (wanted := to_query(self.lesson, self.settings)):
            st.query_params.from_dict(wanted)
        return complaints


def script_of(path: str) -> Path:
    return Path(__file__).resolve().parent.parent / f"{path.replace('-', '_')}.py"


def note_edit() -> None:
    st.session_state["edited"] = True


def was_edited() -> bool:
    return bool(st.session_state.get("edited"))
