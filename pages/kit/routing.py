"""Keep the URL in step with the current lesson and its settings, with one history entry per lesson."""

from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

import streamlit as st

# Query parameters that signal to internals.js. They last only until the URL is next written.
_ARRIVING = "arriving"  # the next query is for the page that this parameter names
_OPENING = "opening"  # the next query is for another lesson of this page
_RETURNING = "returning"  # this URL without a query was reached by Back or Forward


def page_script(path: str) -> Path:
    return Path(__file__).resolve().parent.parent / f"{path.replace('-', '_') or 'front'}.py"


def register(pages: Mapping[str, st.Page]) -> None:
    """Store the pages by path, since not every page has a script to switch to."""
    st.session_state["pages"] = pages


def page_at(path: str) -> st.Page | None:
    """Return the page at a path, or None if a page's script was run directly, without the menu."""
    page: st.Page | None = st.session_state.get("pages", {}).get(path)
    return page


def mark_edited() -> None:
    """Ignore the URL until it is next written, since after an edit the browser may send the old one."""
    st.session_state["edited"] = True


def followed_link(path: str) -> dict[str, str] | None:
    """Return the query of a link that the visitor followed, or None if the session's settings apply."""
    query = st.query_params.to_dict()
    if st.session_state.get("edited") or query.keys() & {_ARRIVING, _OPENING}:
        return None
    from_the_menu = not query and st.session_state.get("page in url") != path
    if from_the_menu:
        return None
    return {name: value for name, value in query.items() if name != _RETURNING}


def write(path: str, query: Mapping[str, str], is_course_step: bool = False) -> None:
    """Write the query to the URL. A step along the course gets a history entry, even within one page."""
    if is_course_step and st.session_state.get("page in url") == path:
        st.query_params[_OPENING] = ""
    if st.query_params.to_dict() != query:
        if st.session_state.get("page in url", path) != path:
            st.query_params.from_dict({_ARRIVING: path})
        st.query_params.from_dict(query)
    st.session_state["edited"] = False
    st.session_state["page in url"] = path


def chosen_view(path: str) -> str | None:
    """Return the name of the lesson that this page last showed, or is about to show."""
    return st.session_state.get(f"view of {path}")


def choose_view(path: str, name: str) -> None:
    st.session_state[f"view of {path}"] = name


def switch_view(path: str, name: str) -> None:
    """Switch to another lesson of the current page. Call this from a callback."""
    choose_view(path, name)
    mark_edited()
    st.query_params[_OPENING] = ""


def go_to(path: str, name: str) -> NoReturn:
    """End this script run, and show a lesson with the settings that the session has for it."""
    mark_edited()
    is_same_page = st.session_state.get("page in url") == path
    if is_same_page and chosen_view(path) == name:
        st.rerun()
    choose_view(path, name)
    st.switch_page(
        page_at(path) or page_script(path), query_params={_OPENING: ""} if is_same_page else {_ARRIVING: path}
    )
