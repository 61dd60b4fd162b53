from dataclasses import replace

import streamlit as st

from pages.kit import routing
from pages.kit.history import Snapshot
from pages.kit.model_editor import edit_model
from pages.kit.own_model import with_model_of
from pages.kit.page import show_page
from pages.kit.state import State
from pmc_core.lessons.course import LESSONS

state = show_page("your-problem", editors={"formula": None}, above=edit_model)
for name, label in (("playground", "Open in the Playground"), ("arena", "Race samplers in the arena")):
    if st.sidebar.button(label, disabled=state.is_stale):
        other = State(lesson := LESSONS[name])
        source = replace(state.snapshot, refused={})
        other.commit(with_model_of(source, Snapshot(lesson.settings(target="typed"), upload=other.upload)))
        routing.go_to(lesson.page, name)
