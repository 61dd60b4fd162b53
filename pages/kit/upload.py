"""Upload a table, and see what was read."""

import streamlit as st

from pages.kit.state import State
from pages.kit.text import literal
from pmc_core.errors import PmcError
from pmc_core.experiments.own_data import Data, table_of
from pmc_core.tables.read import MOST_BYTES, read_table

_MARKS = {"": "As the file shows", ".": "Point: 1.5", ",": "Comma: 1,5"}
_PREVIEW_ROWS = 200


def upload_widget(state: State, name: str, spec: Data) -> None:
    # A new key is the only way to empty an uploader.
    key, mark_key = state.key(f"upload {st.session_state.get('uploads', 0)}"), state.key("decimal")

    def read() -> None:
        if (file := st.session_state.get(key)) is None:
            return forget()
        try:
            file.seek(0)
            table = read_table(file, decimal=st.session_state.get(mark_key) or None)
        except PmcError as error:
            state.refused[name] = ("", f"{file.name[:60]} was not used. {error}")
            return None
        state.change({name: table})
        st.session_state[state.key("notes")] = (getattr(state.settings, name), table.attrs["notes"])

    def forget() -> None:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        state.change({name: ""})

    if st.file_uploader(
        spec.label, key=key, on_change=read, help=spec.help, max_upload_size=MOST_BYTES // 10**6
    ):
        st.selectbox(
            "Decimal mark", list(_MARKS), format_func=_MARKS.__getitem__, key=mark_key, on_change=read
        )
    if getattr(state.settings, name):
        st.button("Forget my data", on_click=forget)


def show_preview(state: State) -> None:
    settings = state.settings
    if not (settings.is_private and settings.matters("data")):
        return
    table, (noted, notes) = table_of(settings.data), st.session_state.get(state.key("notes"), ("", []))
    gaps = int(table.isna().sum().sum())
    title = (
        f"Your data: {len(table):,} rows of {', '.join(table.columns[:12])}{', …' * (table.shape[1] > 12)}"
    )
    with st.expander(literal(title + f". Missing cells: {gaps:,}" * bool(gaps)), expanded=bool(gaps)):
        for note in (notes if noted == settings.data else table.attrs["notes"])[:20]:
            st.caption(literal(note))
        st.dataframe(table.head(_PREVIEW_ROWS), height=180, hide_index=True)
