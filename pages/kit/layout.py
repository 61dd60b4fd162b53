"""The layout around every page: the style sheet and the menu."""

from functools import partial
from typing import Any

import streamlit as st

from pages.kit import routing
from pages.kit.assets import PAGE_STYLE
from pages.kit.classroom import show_classroom_button
from pages.kit.page import show_page
from pages.kit.reconnecting import rerun_on_reconnection
from pmc_core.lessons.course import CONTENTS, menus


def _page(path: str, title: str) -> st.Page:
    """Return a page that runs its own script if it has one, and otherwise `show_page`."""
    script = routing.page_script(path)
    source: Any = script if script.exists() else partial(show_page, path)
    return st.Page(source, title=title, url_path=path or "front", default=not path)


def _menu() -> dict[str, list[st.Page]]:
    """Return the pages by chapter. They are built once per session, since each looks for its file."""
    if "menu" not in st.session_state:
        chapters = {
            chapter: {path: _page(path, title) for path, title in titles.items()}
            for chapter, titles in ({"": {CONTENTS: "Course"}} | menus()).items()
        }
        routing.register({path: page for pages in chapters.values() for path, page in pages.items()})
        st.session_state["menu"] = {chapter: [*pages.values()] for chapter, pages in chapters.items()}
    return dict(st.session_state["menu"])


def show_app() -> None:
    st.set_page_config(page_title="PMC Lab", layout="wide", initial_sidebar_state=270)
    st.html(PAGE_STYLE)  # in case the page's head did not get it
    current = st.navigation(_menu(), position="top")
    show_classroom_button()
    current.run()
    rerun_on_reconnection()
