from pathlib import Path
from urllib.parse import urlencode

import streamlit as st

from pages.kit import routing
from pmc_core.lessons.course import CONTENTS, LESSONS
from pmc_core.publish.contents import TITLE, contents
from pmc_core.publish.links import course_query
from pmc_core.viz.scripts import bundle, web_source

routing.write(CONTENTS, {})
st.title(TITLE, anchor=False)
mount = st.components.v2.component(
    "pmc_contents",
    html=contents(lambda name: f"./{LESSONS[name].page}?{urlencode(course_query(name))}"),
    css=web_source("pages/contents.css"),
    js=bundle("pages/contents.js") + (Path(__file__).parent / "kit/contents.js").read_text("utf-8"),
    isolate_styles=False,
)
if (name := mount(on_lesson_change=lambda: None).get("lesson")) in list(LESSONS):
    st.switch_page(routing.page_at(LESSONS[name].page) or "", query_params=course_query(name))
