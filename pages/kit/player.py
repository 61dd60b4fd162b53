"""Place the player, and tell it the address of the run to show. player_host.js fetches the run."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.kit import routing
from pages.kit.assets import MOUNT_SCRIPT
from pmc_core.server.visitor import Visitor

_KEY = "player-messages"


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = Visitor()
    found: Visitor = st.session_state["visitor"]
    return found


def _send(key: str, message: Mapping[str, Any], **callbacks: Any) -> None:
    """Send a message through a component that shows nothing. Its serial grows even across a restart."""
    serial = st.session_state["serial"] = max(st.session_state.get("serial", 0) + 1, int(1000 * time.time()))
    mount = st.components.v2.component("pmc_player", js=MOUNT_SCRIPT, isolate_styles=False)
    mount(data={**message, "serial": serial, "token": visitor().token}, key=key, **callbacks)


def sent_drags() -> Any:
    """Return the drags that the browser last sent, unvalidated, unless they were for an earlier session."""
    report = st.session_state.get(_KEY, {}).get("drags")
    return report if isinstance(report, dict) and report.get("token") == visitor().token else None


def announce_run(address: str | None, answered: float) -> None:
    """Say that a new run is being made, which includes the drags up to the id `answered`.

    The player drops its request for any other. With an address, it has this one as soon as the page does.
    """
    _send(
        "player-announcement", {"address": address, "about": {"answered": answered}, "isAnnouncement": True}
    )


def show_player(
    address: str,
    about: Mapping[str, Any],
    on_click: Callable[[float, float], None],
    on_action: Callable[[object], None],
) -> None:
    """Show a run. `about` adds to its metadata; pmc_core/viz/web/data/types.js describes that."""

    def clicked() -> None:
        match st.session_state[_KEY].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    with st.container(key="player"):
        _send(
            _KEY,
            {"address": address, "about": about},
            on_click_change=clicked,
            on_action_change=lambda: on_action(st.session_state[_KEY].get("action")),
            on_drags_change=routing.mark_edited,
        )
