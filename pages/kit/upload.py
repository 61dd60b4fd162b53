"""Upload a table, and see what was read."""

import io
import secrets
from typing import Any

import streamlit as st

from pages.kit.state import State, Upload
from pages.kit.text import literal
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.own_data import Data, table_of
from pmc_core.lessons.kit.whose_data import file_words
from pmc_core.tables.read import MOST_BYTES, read_table

_MARKS = {"": "As the file shows", ".": "Point: 1.5", ",": "Comma: 1,5"}
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_NOTES = 200, 12, 20


def _file_in(key: str) -> Any:
    """None too for a file that the server no longer has."""
    file = st.session_state.get(key)
    return file if isinstance(file, io.IOBase) else None


def _uploader_key(state: State) -> str:
    """A new key is the only way to empty an uploader, so it changes once the file in it is not ours.

    It is random because a browser keeps showing its file to the new session that follows a restart.
    """
    slot = state.key("uploader")
    key: str | None = st.session_state.get(slot)
    file = _file_in(key) if key else None
    if file is None:
        state.refused.pop("data", None)
    is_held = file is not None and state.upload is not None and file.file_id == state.upload.file_id
    if key is None or (file is not None and not is_held and "data" not in state.refused):
        key = st.session_state[slot] = f"{slot} {secrets.token_hex(4)}"
    return key


def upload_widget(state: State, spec: Data) -> None:
    key = _uploader_key(state)
    mark_key = f"{key} decimal"

    def read() -> None:
        if (file := _file_in(key)) is None:
            # Taking a refused file away leaves the one before it in use.
            if state.refused.pop("data", None) is None:
                state.hold(None)
            return
        try:
            file.seek(0)
            frame = read_table(file, decimal=st.session_state.get(mark_key) or None)
            state.hold(Upload(file.name, spec.clean(frame), frame.attrs["notes"], file.file_id))
        except PmcError as error:
            state.refuse("data", "", f"Could not use {file_words(file.name)}. {error}")

    if st.file_uploader(
        spec.label, key=key, on_change=read, help=spec.help, max_upload_size=MOST_BYTES // 10**6
    ):
        st.selectbox(
            "Decimal mark", list(_MARKS), format_func=_MARKS.__getitem__, key=mark_key, on_change=read
        )
    if "data" in state.refused:
        st.caption("This file was refused, and is not in use.")
    show_held(state)


def show_held(state: State) -> None:
    """The table that the session holds, which the uploader may no longer show."""
    if (upload := state.upload) is None:
        return
    settings = state.settings
    st.caption(
        literal(f"{'In use' if settings.uses_own_data() else 'Not in use'}: {file_words(upload.name)}")
    )
    with st.container(horizontal=True):
        if settings.matters("data") and not settings.data:
            st.button("Use my data", on_click=state.hold, args=(upload,))
        st.button("Forget my data", on_click=state.hold, args=(None,))


def show_preview(state: State) -> None:
    if not (state.upload and state.settings.data and state.settings.matters("data")):
        return
    table = table_of(state.settings.data)
    title = f"Your data: {len(table):,} rows of {', '.join(table.columns[:_PREVIEW_COLUMNS])}"
    if table.shape[1] > _PREVIEW_COLUMNS:
        title += ", …"
    if gaps := int(table.isna().sum().sum()):
        title += f". Missing cells: {gaps:,}"
    with st.expander(literal(title)):
        for note in (state.upload.notes or table.attrs["notes"])[:_PREVIEW_NOTES]:
            st.caption(literal(note))
        st.dataframe(table.head(_PREVIEW_ROWS), height=180, hide_index=True)
