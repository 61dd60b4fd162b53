"""The sidebar: presets, the lesson's main controls, and the rest folded. Widgets are built from specs."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.kit.state import State
from pages.kit.upload import show_held, upload_widget
from pmc_core.lessons.kit.own_data import Data
from pmc_core.lessons.kit.settings import Choice, Flag, Integer, Real, Text

Editor = Callable[[State], None]
_MOST_SLIDER_STEPS = 150


def show_controls(state: State, editors: Mapping[str, Editor | None]) -> None:
    """`editors` take the place of the plain widgets for some settings, and None leaves one out."""
    _presets(state)
    specs = {name: spec for name, spec in state.settings.specs().items() if state.settings.matters(name)}
    for hidden in state.settings.specs().keys() - specs.keys():
        state.refused.pop(hidden, None)  # nobody could mend it
    shown = [name for name in (*state.lesson.controls, "seed") if name in specs]
    folded = [name for name in specs if name not in shown]

    def show(names: list[str]) -> None:
        for name in names:
            if name not in editors:
                widget(state, name)
            elif editor := editors[name]:
                editor(state)

    show(shown)
    if folded:
        with st.expander("More settings"):
            show(folded)
    if "data" not in specs:
        show_held(state)


def _presets(state: State) -> None:
    lesson, key = state.lesson, state.key("preset")
    st.session_state[key] = next((name for name in lesson.presets if state.is_at(lesson.preset(name))), None)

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
        help="A prepared example. It sets everything below, and keeps an upload whose columns fit.",
    )


def widget(state: State, name: str, **look: Any) -> None:
    spec = state.settings.specs()[name]
    if isinstance(spec, Data):
        return upload_widget(state, spec)
    key = state.key(name)
    st.session_state[key] = state.refused[name][0] if name in state.refused else getattr(state.settings, name)
    shared: dict[str, Any] = {"key": key, "help": spec.help, **look}
    shared["on_change"] = lambda: state.change({name: st.session_state[key]})
    if isinstance(spec, Choice):
        st.selectbox(spec.label, list(spec.options), format_func=spec.options.__getitem__, **shared)
    elif isinstance(spec, Flag):
        st.toggle(spec.label, **shared)
    elif isinstance(spec, Real):
        kind = int if isinstance(spec, Integer) else float
        shared |= {"min_value": kind(spec.low), "max_value": kind(spec.high), "step": kind(spec.step)}
        if kind is float:
            shared["format"] = "%g"
        few = (spec.high - spec.low) / spec.step <= _MOST_SLIDER_STEPS
        (st.slider if few and spec.high < 1000 else st.number_input)(spec.label, **shared)
    elif isinstance(spec, Text):
        shared["placeholder"] = state.settings.when_blank(name)
        if spec.lines > 1:
            shared.setdefault("height", max(68, 28 * spec.lines))
            st.text_area(spec.label, **shared)
        else:
            st.text_input(spec.label, **shared)
