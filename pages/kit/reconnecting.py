"""A tab that outlives its session, as after a restart of the server or a laptop's sleep.

The tab still shows its widgets, but the new session has drawn none, so it would call none of their callbacks.
"""

import streamlit as st

_HAS_DRAWN, _HAS_ADOPTED = "has drawn the widgets", "has adopted an entry"
_SECONDS_IN_A_WEEK = 7 * 24 * 3600


def redraw_on_reconnection() -> None:
    """Streamlit reruns a page when it reconnects only if the page has a timed fragment."""
    st.fragment(lambda: None, run_every=_SECONDS_IN_A_WEEK)()


def is_first_drawing() -> bool:
    """While this holds, a widget that does not return its default has an entry from the session before."""
    return _HAS_DRAWN not in st.session_state


def note_adopted_entry() -> None:
    st.session_state[_HAS_ADOPTED] = True


def finish_first_drawing() -> None:
    st.session_state[_HAS_DRAWN] = True
    if st.session_state.pop(_HAS_ADOPTED, False):
        st.rerun()
