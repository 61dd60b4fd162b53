"""What is around every page: its style and the navigation."""

from functools import partial
from typing import Any

import streamlit as st

from pages.kit import address
from pages.kit.assets import PAGE_STYLE
from pages.kit.page import show_page
from pages.kit.reconnecting import redraw_on_reconnection
from pages.kit.room import show_invitation
from pmc_core.lessons.course import CONTENTS, menus


def _page(path: str, title: str) -> st.Page:
    """A page needs a script of its own only to add to the common shape."""
    script = address.script_of(path)
    source: Any = script if script.exists() else partial(show_page, path)
    return st.Page(source, title=title, url_path=path or "front", default=not path)


def _menu() -> dict[str, list[st.Page]]:
    """Made once for each visitor, since each page looks for its file."""
    if "menu" not in st.session_state:
        chapters = {
            chapter: {path: _page(path, title) for path, title in titles.items()}
            for chapter, titles in ({"": {CONTENTS: "Course"}} | menus()).items()
        }
        address.register({path: page for pages in chapters.values() for path, page in pages.items()})
        st.session_state["menu"] = {chapter: [*pages.values()] for chapter, pages in chapters.items()}
    return dict(st.session_state["menu"])


def show_frame() -> None:
    st.set_page_config(page_title="PMC Lab", layout="wide", initial_sidebar_state=270)
    st.html(PAGE_STYLE)  # in case the page's head did not get it
    current = st.navigation(_menu(), position="top")
    show_invitation()
    current.run()
    redraw_on_reconnection()
