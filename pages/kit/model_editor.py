"""The wide editor of a model, with its table's columns and some starting models beside it."""

from dataclasses import replace

import streamlit as st

from pages.kit.controls import widget
from pages.kit.history import TableFile
from pages.kit.state import State
from pages.kit.text import escape_markdown
from pages.kit.upload import read_upload
from pmc_core.errors import PmcError
from pmc_core.lessons.typed_models.starting_models import is_starting_model, table_columns
from pmc_core.lessons.typed_models.suggestions import Column, responses, suggestions

_MAX_COLUMNS_NAMED = 30
_TYPED = "typed model"


def _described(column: Column) -> str:
    kind = f"{column.levels} groups" if column.kind == "groups" else column.kind
    missing = f", {column.missing:,} missing" if column.missing else ""
    return f"**{escape_markdown(column.name)}** ({kind}{missing})"


def _start_from(state: State, formula: str) -> None:
    """Use a suggested model, and with it the visitor's table, for which it was suggested."""
    values = {"formula": formula, "bounds": "", "data": state.upload.table if state.upload else ""}
    settings, refused = state.settings.changed(values), state.refused_without("formula", "bounds")
    state.commit(replace(state.snapshot, settings=settings, refused=refused, notice=""))


def _show_restore_button(state: State, columns: list[Column]) -> None:
    """Offer to restore the visitor's own model while a suggested one replaces it."""
    tables = [columns, table_columns(state.settings.data, state.settings.example)]
    if not is_starting_model(state.entry("formula"), tables):
        st.session_state[_TYPED] = {name: state.entry(name) for name in ("formula", "bounds")}
    elif typed := st.session_state.get(_TYPED):
        st.button("Back to my model", on_click=state.change, args=(typed,))


def _show_suggestions(state: State, columns: list[Column]) -> None:
    if not (names := responses(columns)):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="starts"):
        st.markdown("Start from a model of", width="content")
        name = st.selectbox("Column to explain", names, label_visibility="collapsed", width=150)
        for label, formula in suggestions(columns, name).items():
            st.button(escape_markdown(label), on_click=_start_from, args=(state, formula))


def _use_pasted(state: State) -> None:
    try:
        state.set_upload(read_upload(TableFile("", st.session_state["pasted"].encode(errors="replace"))))
        st.session_state["pasted"] = st.session_state["paste error"] = ""
    except PmcError as error:
        st.session_state["paste error"] = f"The app could not use the pasted table. {error}"


def _show_actions(state: State, columns: list[Column]) -> None:
    settings = state.settings
    with st.container(horizontal=True):
        kept_values = {"kept": settings.formula, "kept_bounds": settings.bounds}
        is_kept = kept_values.items() <= settings.values().items()
        st.button(
            "Kept: now change the model" if is_kept else "Keep this fit, to compare",
            on_click=state.change,
            args=(kept_values,),
            disabled=is_kept or state.is_stale,
        )
        if settings.kept:
            st.button("Drop the kept fit", on_click=state.change, args=({"kept": "", "kept_bounds": ""},))
        _show_restore_button(state, columns)
        with st.popover("Paste a table"):
            st.text_area("Cells copied from a spreadsheet, with their header", key="pasted", height=160)
            st.button("Use this table", on_click=_use_pasted, args=(state,))
            if message := st.session_state.get("paste error"):
                st.error(escape_markdown(message))


def edit_model(state: State) -> None:
    # The columns are those of the visitor's table, even while the settings do not use it.
    columns = table_columns(state.upload.table if state.upload else "", state.settings.example)
    editor, side = st.columns([11, 9])
    with editor, st.container(key="model"):
        lines = state.entry("formula").count("\n") + 1
        widget(state, "formula", height=50 + 21 * min(max(lines + 1, 3), 14), label_visibility="collapsed")
        _show_actions(state, columns)
    with side:
        if columns:
            listed = ", ".join(map(_described, columns[:_MAX_COLUMNS_NAMED]))
            st.markdown(f"{'Your columns' if state.upload else 'Columns'}: {listed}")
        _show_suggestions(state, columns)
        if (kept := state.settings.kept) and kept != state.settings.formula:
            st.code(f"# the kept model\n{kept}", language=None, wrap_lines=True)
