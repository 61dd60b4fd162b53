import streamlit as st

from pages.kit.page import show_page
from pages.kit.state import State
from pmc_core.lessons.beyond.arena.experiment import parse_samplers
from pmc_core.racing.registry import SAMPLERS


def pick_samplers(state: State) -> None:
    key, spec = state.key("samplers"), state.settings.specs()["samplers"]
    st.session_state[key] = [] if "samplers" in state.refused else parse_samplers(state.settings.samplers)
    st.multiselect(
        spec.label,
        list(SAMPLERS),
        format_func=lambda name: SAMPLERS[name].label,
        key=key,
        help=spec.help,
        on_change=lambda: state.change({"samplers": ", ".join(st.session_state[key])}),
    )


show_page("arena", editors={"samplers": pick_samplers})
