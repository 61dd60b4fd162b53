import streamlit as st

from pages.kit.page import show_page
from pages.kit.state import State
from pmc_core.experiments.typed import TypedSettings
from pmc_core.lessons import playground

settings = show_page("your-problem").settings
if st.sidebar.button("Open in the Playground"):
    typed = {name: getattr(settings, name) for name in TypedSettings.specs()}
    State(playground.LESSON).open(playground.LESSON.settings(target="typed", **typed))
