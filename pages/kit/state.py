"""A visitor's settings and upload, kept in step with the widgets and with the URL.

Every action makes one new snapshot and commits it, so Undo reverses each action whole.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit import own_model, routing
from pages.kit.history import History, Snapshot, Upload
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.data_source import accepts_table, table_settings, takes_data
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.typed_models.settings import TargetOrTyped
from pmc_core.lessons.typed_models.starting_models import adapt_to_table, with_preset_priors
from pmc_core.publish import links


class State:
    """A visitor's state for one lesson. Lessons with the same settings class share it."""

    def __init__(self, lesson: Lesson[Any, Any]) -> None:
        self.lesson = lesson
        self._prefix = lesson.settings.__name__

    def key(self, name: str) -> str:
        return f"{self._prefix}.{name}"

    @property
    def snapshot(self) -> Snapshot:
        return st.session_state.get(self._prefix) or Snapshot(self.lesson.opening())

    @property
    def history(self) -> History:
        found: History = st.session_state.setdefault(f"{self._prefix} history", History())
        return found

    @property
    def settings(self) -> Any:
        return self.snapshot.settings

    @property
    def upload(self) -> Upload | None:
        return self.snapshot.upload

    @property
    def lacks_data(self) -> bool:
        return self.snapshot.lacks_data and self.settings.matters("data")

    @property
    def refused(self) -> dict[str, tuple[Any, str]]:
        """The refused entries whose widgets are visible. The others are kept until theirs reappear."""
        hidden = self.settings.specs().keys() - self.lesson.offered(self.settings)
        return {name: entry for name, entry in self.snapshot.refused.items() if name not in hidden}

    @property
    def is_stale(self) -> bool:
        """Whether the run does not match the input. A refused file leaves the previous table in use."""
        return bool(self.refused.keys() - ({"data"} if self.settings.uses_own_data() else set()))

    def entry(self, name: str) -> Any:
        """Return what a setting's widget shows."""
        return self.refused[name][0] if name in self.refused else getattr(self.settings, name)

    def amend(self, snapshot: Snapshot) -> None:
        """Replace the current snapshot without adding an undo step."""
        st.session_state[self._prefix] = snapshot
        own_model.record_model(snapshot, self.lesson.opening())

    def commit(self, snapshot: Snapshot) -> None:
        """Make this the current snapshot, and add an undo step if it differs from the last."""
        before, values = self.snapshot, snapshot.settings.values()
        if snapshot != before:
            changed = {name for name, value in before.settings.values().items() if value != values[name]}
            dependents = {each for name in changed for each in snapshot.settings.dependents(name)}
            self.history.record(before)
            self.amend(replace(snapshot, unchecked=(before.unchecked | dependents) - changed))
        routing.mark_edited()

    def undo(self) -> None:
        self.amend(self.history.undo(self.snapshot))
        routing.mark_edited()

    def retract(self) -> None:
        """Undo the last step, and leave nothing to redo."""
        self.undo()
        self.history.future.clear()

    def redo(self) -> None:
        self.amend(self.history.redo(self.snapshot))
        routing.mark_edited()

    def change(self, values: Mapping[str, Any], refused: Mapping[str, tuple[Any, str]] | None = None) -> None:
        """Apply the valid values, and keep the others as refused. `refused` replaces the refused entries."""
        before = settings = self.settings
        refused = dict(self.snapshot.refused if refused is None else refused)
        for name, value in values.items():
            try:
                settings = settings.changed({name: value})
                refused.pop(name, None)
            except PmcError as error:
                refused[name] = value, str(error)
        settings, notice = (settings, "") if "formula" in values else adapt_to_table(before, settings)
        after = replace(self.snapshot, settings=settings, refused=refused, notice=notice)
        if settings.matters("formula") and not before.matters("formula"):
            after = own_model.with_latest_model(after)
        # An unused upload is used again as soon as the settings accept it.
        if (
            (upload := self.upload)
            and not after.settings.is_private
            and not accepts_table(before, upload.table)
        ):
            after = replace(after, settings=self._with_upload(after.settings))
        self.commit(after)

    def refuse(self, name: str, entry: Any, reason: str) -> None:
        self.change({}, {**self.snapshot.refused, name: (entry, reason)})

    def refused_without(self, *names: str) -> dict[str, tuple[Any, str]]:
        return {name: entry for name, entry in self.snapshot.refused.items() if name not in names}

    def set_upload(self, upload: Upload | None) -> None:
        """Use this table from now on, or with None, forget the current one."""
        loaded = self.settings.changed({"data": upload.table if upload else ""})
        settings, notice = adapt_to_table(self.settings, loaded)
        self.commit(Snapshot(settings, self.refused_without("data"), upload, notice=notice))

    def start_from(self, preset: Settings) -> None:
        if isinstance(preset, TargetOrTyped):  # its presets choose a target, and have no model of their own
            after = own_model.with_model_of(self.snapshot, Snapshot(preset, upload=self.upload))
            return self.commit(own_model.with_latest_model(after) if preset.matters("formula") else after)
        if self.upload:
            preset = preset.changed(table_settings(self.settings))
        self.commit(Snapshot(self._with_upload(preset), upload=self.upload))

    def preset_name(self) -> str | None:
        """Return the name of the preset that the settings match, ignoring what a preset does not set."""
        settings, kept = with_preset_priors(self.settings), {}
        if isinstance(settings, TargetOrTyped):
            kept = own_model.model_values(settings)
        elif self.upload:
            kept = {"data": self.settings.data, **table_settings(settings)}
        if self.is_stale:  # so that choosing the same preset again discards the refused entry
            return None
        presets = self.lesson.presets
        return next((name for name in presets if self.lesson.preset(name).changed(kept) == settings), None)

    def load(self, settings: Settings, upload: Upload | None) -> None:
        """Replace the settings. `upload` is the table in them, if they have one."""
        self.commit(Snapshot(settings, upload=upload or self.upload))

    def link_query(self) -> dict[str, str]:
        return links.to_query(self.lesson, self.settings) | self._missing_data_query()

    def sync_with_url(self, link: Mapping[str, str] | None) -> list[str]:
        """Apply a link that the visitor followed, update the URL, and return the link's problems."""
        asked = {name: text for name, text in (link or {}).items() if name not in links.DISPLAY_OPTIONS}
        is_step = link is not None and links.is_course_step(self.lesson, link)
        problems = [] if link is None or is_step or asked == self._short_query() else self._follow(asked)
        # A link's frame lasts until the first edit, and presenter mode until the player leaves it.
        persistent = ("present",) if link is None else ("frame", "present")
        kept = {name: st.query_params[name] for name in persistent if name in st.query_params}
        routing.write(self.lesson.page, self._short_query() | kept, is_step)
        return problems

    def _follow(self, link: Mapping[str, str]) -> list[str]:
        settings, problems = links.from_query(self.lesson, link)
        on_own_data = takes_data(settings) and links.OWN_DATA.items() <= link.items()
        if on_own_data and self.upload:
            settings = settings.changed({"data": self.upload.table})
        else:
            settings = self._with_upload(settings)
        followed = Snapshot(settings, upload=self.upload, lacks_data=on_own_data and not self.upload)
        # Before the link that opens a lesson, there is nothing to go back to.
        (self.commit if self._prefix in st.session_state else self.amend)(followed)
        return problems

    def _with_upload(self, settings: Settings) -> Settings:
        if self.upload and not settings.is_private and accepts_table(settings, self.upload.table):
            return adapt_to_table(settings, settings.changed({"data": self.upload.table}))[0]
        return settings

    def _short_query(self) -> dict[str, str]:
        return links.short_query(self.lesson, self.settings) | self._missing_data_query()

    def _missing_data_query(self) -> dict[str, str]:
        return links.OWN_DATA if self.lacks_data else {}
