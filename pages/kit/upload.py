"""Upload a table, and see what was read."""

import io
import secrets
from dataclasses import replace

import streamlit as st

from pages.kit.history import TableFile, Upload
from pages.kit.state import State
from pages.kit.text import escape_markdown
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.data_source import file_label
from pmc_core.lessons.kit.own_data import DATA, Data, table_of
from pmc_core.tables.read import MAX_BYTES, read_table, sheet_names

_DECIMAL_MARKS = {"": "As the file shows", ".": "Point: 1.5", ",": "Comma: 1,5"}
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_NOTES = 200, 12, 20


def read_upload(file: TableFile) -> Upload:
    frame = read_table(io.BytesIO(file.content), decimal=file.decimal or None, sheet=file.sheet)
    return Upload(
        file.name, DATA.clean(frame), frame.attrs["notes"], replace(file, sheet=frame.attrs["sheet"])
    )


def _load_file(state: State, file: TableFile) -> None:
    """Read and use a file. A refused one is kept, since another sheet or decimal mark may fix it."""
    try:
        file = replace(file, sheets=file.sheets or tuple(sheet_names(io.BytesIO(file.content))))
        upload = read_upload(file)
    except PmcError as error:
        reason = f"The app could not use {file_label(file.name)}. {error}"
        if state.upload and state.settings.uses_own_data():
            reason += f" The table that was read before, from {file_label(state.upload.name)}, stays in use."
        return state.refuse("data", file, reason)
    state.set_upload(upload)


def upload_widget(state: State, spec: Data) -> None:
    """Draw the uploader, the options for reading its file, and the current upload.

    The uploader is emptied after each file, since it would report a replacement as a removal first. Only a
    new key empties it. The key is random because a browser keeps showing its file after a restart.
    """
    slot = state.key("uploader")
    key = st.session_state.setdefault(slot, f"{slot} {secrets.token_hex(4)}")

    def on_upload() -> None:
        if isinstance(file := st.session_state.get(key), io.BytesIO):
            del st.session_state[slot]
            _load_file(state, TableFile(file.name, file.getvalue()))

    st.file_uploader(
        spec.label, key=key, on_change=on_upload, help=spec.help, max_upload_size=MAX_BYTES // 10**6
    )
    if "data" in state.refused:
        refused: TableFile = state.entry("data")
        st.caption(escape_markdown(f"Refused: {file_label(refused.name)}"))
        _show_reading_choices(state, refused)
        st.button("Dismiss this file", on_click=state.change, args=({}, state.refused_without("data")))
    elif state.upload and state.upload.file:
        _show_reading_choices(state, state.upload.file)
    show_current_upload(state)


def _show_reading_choices(state: State, file: TableFile) -> None:
    def choice(label: str, field: str, options: dict[str, str]) -> None:
        key = state.key(f"file {field}")
        st.session_state[key] = getattr(file, field)
        st.selectbox(
            label,
            list(options),
            format_func=options.__getitem__,
            key=key,
            on_change=lambda: _load_file(state, replace(file, **{field: st.session_state[key]})),
        )

    if len(file.sheets) > 1:
        choice("Sheet", "sheet", {title: title for title in file.sheets})
    choice("Decimal mark", "decimal", _DECIMAL_MARKS)


def show_current_upload(state: State) -> None:
    """Show the name of the session's table, with buttons to use or forget it."""
    if (upload := state.upload) is None:
        return
    settings = state.settings
    st.caption(
        escape_markdown(
            f"{'In use' if settings.uses_own_data() else 'Not in use'}: {file_label(upload.name)}"
        )
    )
    with st.container(horizontal=True):
        if settings.matters("data") and not settings.data:
            st.button("Use my data", on_click=state.set_upload, args=(upload,))
        st.button("Forget my data", on_click=state.set_upload, args=(None,))


def show_preview(state: State) -> None:
    if not (state.upload and state.settings.data and state.settings.matters("data")):
        return
    table = table_of(state.settings.data)
    title = f"Your data: {len(table):,} rows of {', '.join(table.columns[:_PREVIEW_COLUMNS])}"
    if table.shape[1] > _PREVIEW_COLUMNS:
        title += ", …"
    if missing := int(table.isna().sum().sum()):
        title += f". Missing cells: {missing:,}"
    # The preview starts folded, and on a phone so does the sidebar with its choice of sheets.
    if (file := state.upload.file) and len(file.sheets) > 1:
        title += f". Sheet: {file.sheet}, one of {len(file.sheets)}"
    if notes := (state.upload.notes or table.attrs["notes"])[:_PREVIEW_NOTES]:
        title += f". Notes on how it was read: {len(notes)}"
    with st.expander(escape_markdown(title)):
        for note in notes:
            st.caption(escape_markdown(note))
        st.dataframe(table.head(_PREVIEW_ROWS), height=180, hide_index=True)
