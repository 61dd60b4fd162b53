"""The address bar. It holds the lesson on show and its settings, and each lesson has one history entry."""

from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

import streamlit as st

# Marks for internals.js, which last only until the address is next written.
_ARRIVING = "arriving"  # what follows is for the page that this names
_OPENING = "opening"  # what follows is for another lesson of this page
_RETURNING = "returning"  # this bare address was reached by Back or Forward


def script_of(path: str) -> Path:
    return Path(__file__).resolve().parent.parent / f"{path.replace('-', '_') or 'front'}.py"


def register(pages: Mapping[str, st.Page]) -> None:
    """The pages by path, since not every one has a script to switch to."""
    st.session_state["pages"] = pages


def page_at(path: str) -> st.Page | None:
    """None where a page's script runs alone, with no menus."""
    page: st.Page | None = st.session_state.get("pages", {}).get(path)
    return page


def note_edit() -> None:
    """After an edit the browser may still send the address from before it."""
    st.session_state["edited"] = True


def followed_link(path: str) -> dict[str, str] | None:
    """The query that the visitor asks for, or None where their session knows better."""
    query = st.query_params.to_dict()
    if st.session_state.get("edited") or query.keys() & {_ARRIVING, _OPENING}:
        return None
    from_the_menu = not query and st.session_state.get("addressed page") != path
    if from_the_menu:
        return None
    return {name: value for name, value in query.items() if name != _RETURNING}


def write(path: str, query: Mapping[str, str], is_a_step: bool = False) -> None:
    """A step along the course gets its own history entry, even within one page."""
    if is_a_step and st.session_state.get("addressed page") == path:
        st.query_params[_OPENING] = ""
    if st.query_params.to_dict() != query:
        if st.session_state.get("addressed page", path) != path:
            st.query_params.from_dict({_ARRIVING: path})
        st.query_params.from_dict(query)
    st.session_state["edited"] = False
    st.session_state["addressed page"] = path


def chosen_view(path: str) -> str | None:
    """The lesson last shown on this page, or about to be."""
    return st.session_state.get(f"view of {path}")


def choose_view(path: str, name: str) -> None:
    st.session_state[f"view of {path}"] = name


def switch_view(path: str, name: str) -> None:
    """From a callback, go to another lesson of the page on show."""
    choose_view(path, name)
    note_edit()
    st.query_params[_OPENING] = ""


def go_to(path: str, name: str) -> NoReturn:
    """End this run, and show any lesson with the settings that the session has for it."""
    note_edit()
    on_its_page = st.session_state.get("addressed page") == path
    if on_its_page and chosen_view(path) == name:
        st.rerun()
    choose_view(path, name)
    st.switch_page(
        page_at(path) or script_of(path), query_params={_OPENING: ""} if on_its_page else {_ARRIVING: path}
    )
