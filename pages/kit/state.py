"""A visitor's settings and upload, kept in step with the widgets and with the address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pages.kit import address
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.whose_data import suits, table_settings, takes_data
from pmc_core.publish import links


@dataclass(frozen=True)
class Upload:
    """A visitor's table. It is held even while the settings do without it."""

    name: str
    table: str
    notes: Sequence[str] = ()
    file_id: str = ""


class State:
    """Lessons with one type of settings share them."""

    def __init__(self, lesson: Lesson[Any, Any]) -> None:
        self.lesson = lesson
        self._prefix = lesson.settings.__name__

    def key(self, name: str) -> str:
        return f"{self._prefix}.{name}"

    @property
    def settings(self) -> Any:
        return st.session_state.get(self._prefix) or self.lesson.opening()

    @property
    def refused(self) -> dict[str, tuple[Any, str]]:
        """Entries that were not accepted, each with the reason. They stay in their widgets to be mended."""
        entries: dict[str, tuple[Any, str]] = st.session_state.setdefault(f"{self._prefix} refused", {})
        return entries

    @property
    def upload(self) -> Upload | None:
        return st.session_state.get(f"{self._prefix} upload")

    @property
    def lacks_data(self) -> bool:
        """Whether the settings came from a run on someone's own data, which this session does not have."""
        return bool(st.session_state.get(f"{self._prefix} lacks data")) and self.settings.matters("data")

    @lacks_data.setter
    def lacks_data(self, lacking: bool) -> None:
        st.session_state[f"{self._prefix} lacks data"] = lacking

    def replace(self, settings: Settings) -> None:
        st.session_state[self._prefix] = settings
        self.refused.clear()
        address.note_edit()

    def change(self, values: Mapping[str, Any]) -> None:
        before = self.settings
        for name, value in values.items():
            try:
                st.session_state[self._prefix] = self.settings.changed({name: value})
                self.refused.pop(name, None)
            except PmcError as error:
                self.refuse(name, value, str(error))
        # A table that was set aside comes back with the change that makes room for it.
        if (upload := self.upload) and not self.settings.data and not suits(before, upload.table):
            st.session_state[self._prefix] = self._with_upload(self.settings)
        address.note_edit()

    def refuse(self, name: str, entry: Any, reason: str) -> None:
        self.refused[name] = (entry, reason)
        address.note_edit()

    def hold(self, upload: Upload | None) -> None:
        """Use this table from now on, or forget the one that there was."""
        st.session_state[f"{self._prefix} upload"] = upload
        self.lacks_data = False
        self.change({"data": upload.table if upload else ""})

    def start_from(self, preset: Settings) -> None:
        if self.upload:
            preset = preset.changed(table_settings(self.settings))
        self.replace(self._with_upload(preset))
        self.lacks_data = False

    def is_at(self, preset: Settings) -> bool:
        if self.upload:
            preset = preset.changed({"data": self.settings.data, **table_settings(self.settings)})
        return bool(preset == self.settings)

    def load(self, settings: Settings, upload: Upload | None) -> None:
        """Take these settings exactly. `upload` is the table in them, if they have one."""
        self.replace(settings)
        self.lacks_data = False
        if upload:
            self.hold(upload)

    def link_query(self) -> dict[str, str]:
        return links.to_query(self.lesson, self.settings) | self._lacking_mark()

    def sync_with_address(self, link: Mapping[str, str] | None) -> list[str]:
        """Adopt a link that the visitor followed, then write the settings back. Returns its faults."""
        asked = {name: text for name, text in (link or {}).items() if name not in links.SHOWING}
        is_a_step = link == links.course_query(self.lesson.name)  # which keeps the visitor's settings
        complaints = [] if link is None or is_a_step or asked == self._short_query() else self._follow(asked)
        # A link's frame lasts until the first edit, and presenter mode until the player leaves it.
        lasting = ("present",) if link is None else ("frame", "present")
        kept = {name: st.query_params[name] for name in lasting if name in st.query_params}
        address.write(self.lesson.page, self._short_query() | kept, is_a_step)
        return complaints

    def _follow(self, link: Mapping[str, str]) -> list[str]:
        settings, complaints = links.from_query(self.lesson, link)
        on_own_data = takes_data(settings) and links.OWN_DATA.items() <= link.items()
        if on_own_data and self.upload:
            self.replace(settings.changed({"data": self.upload.table}))
        else:
            self.replace(self._with_upload(settings))
        self.lacks_data = on_own_data and not self.upload
        return complaints

    def _with_upload(self, settings: Settings) -> Settings:
        if self.upload and suits(settings, self.upload.table):
            return settings.changed({"data": self.upload.table})
        return settings

    def _short_query(self) -> dict[str, str]:
        return links.short_query(self.lesson, self.settings) | self._lacking_mark()

    def _lacking_mark(self) -> dict[str, str]:
        return links.OWN_DATA if self.lacks_data else {}
