"""The section that offers downloads, a link to the view, its Python script, and loading a settings file."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from pages.kit import internals, routing
from pages.kit.history import Upload
from pages.kit.state import State
from pages.kit.text import show_message
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.publish import saving
from pmc_core.publish.export import lesson_page
from pmc_core.server.cache import full_report
from pmc_core.server.results import RunResult


def _download(label: str, name: str, make: Callable[[], str]) -> None:
    """Draw a download button that calls `make` on a click. A CSV gets a byte order mark, for Excel."""
    encoding = "utf-8-sig" if name.endswith(".csv") else "utf-8"
    st.download_button(label, lambda: make().encode(encoding, "replace"), name, on_click="ignore")


def _sample_csv(report: Report) -> str:
    return "" if report.sample is None else saving.sample_csv(report.sample)


def show_downloads(state: State, run: RunResult | None) -> None:
    lesson, settings = state.lesson, state.settings
    file_name = state.upload.name if state.upload else ""
    if state.is_stale:
        st.caption("All of these are of the last entries that were accepted, not of the refused one.")
    with st.container(horizontal=True):
        if run is not None:
            report = partial(full_report, run)
            if run.has_sample:
                _download("Weighted sample (CSV)", f"{lesson.name}-sample.csv", lambda: _sample_csv(report()))
            _download(
                "Chart data (CSV)", f"{lesson.name}-charts.csv", lambda: saving.board_csv(report().board)
            )
            _download(
                "Offline lesson (HTML)", f"{lesson.name}.html", lambda: lesson_page(report(), file_name)
            )
        _download("Settings (JSON)", f"{lesson.name}.json", lambda: saving.settings_file(lesson, settings))
        if settings.is_private:
            _download(
                "Your data, as read (CSV)", "data.csv", lambda: saving.frame_csv(table_of(settings.data))
            )
    if settings.is_private:
        st.caption("A link to this view. It leaves out your data, which the settings file holds.")
    else:
        st.caption("A link to this view.")
    st.code(f"{internals.root_address()}{lesson.page}?{urlencode(state.link_query())}", language=None)
    st.caption(f"The Python for the same numbers. On the command line: `pmc-lab run {lesson.name}.json`")
    st.code(saving.script(lesson, settings), language="python", wrap_lines=True)
    key = f"settings file {st.session_state.get('settings files', 0)}"
    if file := st.file_uploader("Load a settings file", key=key):
        try:
            loaded, values = saving.load_settings(file)
        except PmcError as error:
            return show_message(st.error, f"Your settings are unchanged. {error}")
        st.session_state["settings files"] = st.session_state.get("settings files", 0) + 1
        table = values.values().get("data")
        State(loaded).load(values, Upload(file.name, table) if table else None)
        routing.go_to(loaded.page, loaded.name)
