"""Support a tab that outlives its session, as after a restart of the server or a laptop's sleep.

The tab still shows its widgets, but the new session has drawn none, so it would call none of their callbacks.
"""

import streamlit as st

_HAS_RENDERED, _HAS_RESTORED = "has drawn the widgets", "has adopted an entry"
_SECONDS_IN_A_WEEK = 7 * 24 * 3600


def rerun_on_reconnection() -> None:
    """Add an empty timed fragment, without which Streamlit does not rerun a page on reconnecting."""
    st.fragment(lambda: None, run_every=_SECONDS_IN_A_WEEK)()


def is_first_render() -> bool:
    """Return whether this session has yet to draw its widgets.

    Until it has, a widget that does not return its default holds an entry from the previous session.
    """
    return _HAS_RENDERED not in st.session_state


def mark_entry_restored() -> None:
    st.session_state[_HAS_RESTORED] = True


def finish_first_render() -> None:
    st.session_state[_HAS_RENDERED] = True
    if st.session_state.pop(_HAS_RESTORED, False):
        st.rerun()
