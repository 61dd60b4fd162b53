import streamlit as st

from pages.kit.controls import widget
from pages.kit.page import show_page
from pages.kit.state import State
from pages.kit.text import escape_markdown
from pmc_core.lessons.pmc.by_hand.experiment import feedback


def exercise(state: State) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Your weight for particle {state.settings.particle}:**", width="content")
        widget(state, "answer", label_visibility="collapsed", width=110, help=None)
        st.markdown(
            escape_markdown(feedback(state.settings)) or "Work out the “?” in the table, and press Enter."
        )


show_page("by-hand", editors={"answer": None}, above=exercise)
