"""The sidebar: presets, the lesson's main controls, and an expander for the rest."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.kit import reconnecting
from pages.kit.state import State
from pages.kit.upload import show_current_upload, upload_widget
from pmc_core.lessons.kit.own_data import Data
from pmc_core.lessons.kit.settings import Choice, Flag, Integer, Real, Spec, Text

Editor = Callable[[State], None]
_MAX_SLIDER_STEPS = 150


def show_controls(state: State, editors: Mapping[str, Editor | None]) -> None:
    """Draw the sidebar. `editors` replace the default widgets of some settings, and None omits one."""
    _presets(state)
    offered = state.lesson.offered(state.settings)
    shown = [name for name in (*state.lesson.controls, "seed") if name in offered]
    advanced = [name for name in offered if name not in shown]

    def show(names: list[str]) -> None:
        for name in names:
            if name not in editors:
                widget(state, name)
            elif editor := editors[name]:
                editor(state)

    show(shown)
    if advanced:
        with st.expander("More settings"):
            show(advanced)
    if "data" not in offered:
        show_current_upload(state)
    _undo_and_redo(state)


def _undo_and_redo(state: State) -> None:
    history = state.history
    if history.past or history.future:
        # shell.css moves them into the sidebar's header, so that they push no control aside.
        with st.container(key="undo", horizontal=True):
            st.button("Undo", on_click=state.undo, disabled=not history.past)
            st.button("Redo", on_click=state.redo, disabled=not history.future)


def _presets(state: State) -> None:
    lesson, key = state.lesson, state.key("preset")
    st.session_state[key] = state.preset_name()

    def apply() -> None:
        if name := st.session_state[key]:
            state.start_from(lesson.preset(name))

    st.selectbox(
        "Preset",
        list(lesson.presets),
        format_func=lambda name: lesson.presets[name].label,
        key=key,
        on_change=apply,
        placeholder="Your own settings",
        help="A prepared example. It sets everything below, and keeps an upload whose columns fit. "
        "Undo brings back what it replaces.",
    )


def widget(state: State, name: str, **overrides: Any) -> None:
    """Draw the default widget for a setting, as its spec describes it."""
    spec = state.settings.specs()[name]
    if isinstance(spec, Data):
        return upload_widget(state, spec)
    key, entry = state.key(name), state.entry(name)
    options: dict[str, Any] = {"key": key, "help": spec.help, **overrides}
    options["on_change"] = lambda: state.change({name: st.session_state[key]})
    if isinstance(spec, Text):
        options["placeholder"] = state.settings.when_blank(name)
    if not reconnecting.is_first_render():
        st.session_state[key] = entry
        _draw(spec, options)
        return
    default = {"index": list(spec.options).index(entry)} if isinstance(spec, Choice) else {"value": entry}
    if (in_browser := _draw(spec, options | default)) != entry:
        state.change({name: in_browser})
        reconnecting.mark_entry_restored()


def _draw(spec: Spec, options: dict[str, Any]) -> Any:
    if isinstance(spec, Choice):
        return st.selectbox(spec.label, list(spec.options), format_func=spec.options.__getitem__, **options)
    if isinstance(spec, Flag):
        return st.toggle(spec.label, **options)
    if isinstance(spec, Real):
        kind = int if isinstance(spec, Integer) else float
        options |= {"min_value": kind(spec.low), "max_value": kind(spec.high), "step": kind(spec.step)}
        if kind is float:
            options["format"] = "%g"
        few = (spec.high - spec.low) / spec.step <= _MAX_SLIDER_STEPS
        return (st.slider if few and spec.high < 1000 else st.number_input)(spec.label, **options)
    if isinstance(spec, Text) and spec.lines > 1:
        return st.text_area(spec.label, **{"height": max(68, 28 * spec.lines), **options})
    return st.text_input(spec.label, **options)
