import streamlit as st

from pages.kit import address
from pages.kit.model_editor import edit_model
from pages.kit.page import show_page
from pages.kit.state import State
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.your_problem.typed import TypedSettings

state = show_page("your-problem", editors={"formula": None}, above=edit_model)
if st.sidebar.button("Open in the Playground", disabled=bool(state.refused)):
    typed = {name: getattr(state.settings, name) for name in TypedSettings.specs()}
    lesson = LESSONS["playground"]
    playground = State(lesson)
    playground.load(lesson.settings(target="typed", **typed), state.upload if typed["data"] else None)
    playground.lacks_data = state.lacks_data
    address.go_to(lesson.page, lesson.name)
