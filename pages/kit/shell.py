"""The script that Streamlit reruns: the page's frame and the navigation."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from pages.kit import address
from pages.kit.page import show_page
from pages.kit.room import show_invitation
from pmc_core.lessons.course import CHAPTERS


def _page(path: str, title: str) -> st.Page:
    """A page needs a script of its own only to add to the common shape."""
    script = address.script_of(path)
    source: Any = script if script.exists() else partial(show_page, path)
    return st.Page(source, title=title, url_path=path or "front", default=not path)


st.set_page_config(page_title="PMC Lab", layout="wide", initial_sidebar_state=270)
st.html(Path(__file__).with_name("shell.css"))
pages = {page.path: _page(page.path, page.title) for chapter in CHAPTERS.values() for page in chapter}
address.register(pages)
menus = {title: [pages[page.path] for page in chapter] for title, chapter in CHAPTERS.items()}
current = st.navigation(menus, position="top")
show_invitation()
current.run()
