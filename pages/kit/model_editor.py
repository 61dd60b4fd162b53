"""The wide editor of a model, with its table's columns and some starting models beside it."""

import io

import streamlit as st

from pages.kit.controls import widget
from pages.kit.state import State, Upload
from pages.kit.text import literal
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.own_data import DATA, table_of
from pmc_core.lessons.your_problem import templates
from pmc_core.lessons.your_problem.suggestions import Column, columns_of, responses, suggestions
from pmc_core.tables.read import read_table

_MOST_COLUMNS_NAMED = 30


def _is_ours(formula: str) -> bool:
    """Whether it is a preset's or a starting model, so that nothing typed is lost with it."""
    presets = [preset.changes.get("formula") for preset in templates.PRESETS.values()]
    return formula in (*presets, *st.session_state.get("starting models", ()))


def _follow_table(state: State, columns: list[Column]) -> None:
    """A model of ours makes way for one that fits the new table."""
    before = state.settings
    if not _is_ours(before.formula):
        return
    if before.data and not before.own_data_fit() and (names := responses(columns)):
        _start_from(state, next(iter(suggestions(columns, names[0]).values())))
    elif not state.upload and before.formula in st.session_state.get("models of an upload", ()):
        state.change({"formula": (opening := state.lesson.opening()).formula, "example": opening.example})
    if state.settings != before:
        if _is_ours(before.kept):
            state.change({"kept": "", "kept_bounds": ""})
        st.rerun()


def _columns(state: State) -> list[Column]:
    """Those of the visitor's table, even while it is set aside. They stay in the session, as it does."""
    source = state.upload.table if state.upload else state.settings.example
    held: tuple[str, list[Column]] | None = st.session_state.get("columns")
    if held is None or held[0] != source:
        table = table_of(source) if state.upload else templates.example_data(source)
        held = st.session_state["columns"] = source, columns_of(table)
        _follow_table(state, held[1])
    return held[1]


def _described(column: Column) -> str:
    kind = f"{column.levels} groups" if column.kind == "groups" else column.kind
    return f"**{literal(column.name)}** ({kind}{f', {column.missing:,} missing' if column.missing else ''})"


def _start_from(state: State, formula: str) -> None:
    if not _is_ours(state.settings.formula):
        st.session_state["typed model"] = {"formula": state.settings.formula, "bounds": state.settings.bounds}
    st.session_state["starting models"] = {formula, *st.session_state.get("starting models", ())}
    state.change({"formula": formula, "bounds": ""})
    if state.upload:
        st.session_state.setdefault("models of an upload", set()).add(formula)
        state.hold(state.upload)


def _show_starts(state: State, columns: list[Column]) -> None:
    if not (names := responses(columns)):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="starts"):
        st.markdown("Start from a model of", width="content")
        name = st.selectbox("Column to explain", names, label_visibility="collapsed", width=150)
        for label, formula in suggestions(columns, name).items():
            st.button(literal(label), on_click=_start_from, args=(state, formula))


def _use_pasted(state: State) -> None:
    try:
        frame = read_table(io.StringIO(st.session_state["pasted"]))
        state.hold(Upload("", DATA.clean(frame), frame.attrs["notes"]))
        st.session_state["pasted"] = st.session_state["paste fault"] = ""
    except PmcError as error:
        st.session_state["paste fault"] = f"Could not use the pasted table. {error}"


def _show_actions(state: State) -> None:
    settings = state.settings
    with st.container(horizontal=True):
        keeping = {"kept": settings.formula, "kept_bounds": settings.bounds}
        is_kept = keeping.items() <= settings.values().items()
        st.button(
            "Kept: now change the model" if is_kept else "Keep this fit, to compare",
            on_click=state.change,
            args=(keeping,),
            disabled=is_kept or bool(state.refused),
        )
        if settings.kept:
            st.button("Drop the kept fit", on_click=state.change, args=({"kept": "", "kept_bounds": ""},))
        if (typed := st.session_state.get("typed model")) and _is_ours(settings.formula):
            st.button("Back to my model", on_click=state.change, args=(typed,))
        with st.popover("Paste a table"):
            st.text_area("Cells copied from a spreadsheet, with their header", key="pasted", height=160)
            st.button("Use this table", on_click=_use_pasted, args=(state,))
            if fault := st.session_state.get("paste fault"):
                st.error(literal(fault))


def edit_model(state: State) -> None:
    columns, (editor, side) = _columns(state), st.columns([11, 9])
    with editor, st.container(key="model"):
        lines = state.settings.formula.count("\n") + 1
        widget(state, "formula", height=50 + 21 * min(max(lines + 1, 3), 14), label_visibility="collapsed")
        _show_actions(state)
    with side:
        if columns:
            listed = ", ".join(map(_described, columns[:_MOST_COLUMNS_NAMED]))
            st.markdown(f"{'Your columns' if state.upload else 'Columns'}: {listed}")
        _show_starts(state, columns)
        if (kept := state.settings.kept) and kept != state.settings.formula:
            st.code(f"# the kept model\n{kept}", language=None, wrap_lines=True)
