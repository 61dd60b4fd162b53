"""Mount the player component, and send it a whole run at once."""

import json
import time
from collections.abc import Callable, Mapping
from typing import Any
from zlib import crc32

import streamlit as st

from pages.kit import routing
from pages.kit.assets import MOUNT_SCRIPT

_KEY = "player"


def _message(about: Mapping[str, Any], body: bytes) -> bytes:
    return json.dumps(about).encode() + b"\n" + body


def _serial(content: object) -> int:
    """Return a number that grows whenever the content changes, even across a restart of the server."""
    last, serial = st.session_state.get("last run sent", (None, 0))
    if content != last:
        serial = max(serial + 1, int(1000 * time.time()))
        st.session_state["last run sent"] = content, serial
    return int(serial)


def sent_drags() -> Any:
    """Return the drags that the browser last sent, unvalidated."""
    return st.session_state.get(_KEY, {}).get("drags")


def show_player(
    payload: bytes,
    about: Mapping[str, Any],
    on_click: Callable[[float, float], None],
    on_action: Callable[[object], None],
) -> None:
    """Show a run in the player. pmc_core/viz/web/data/types.js describes `about` and the actions."""

    def clicked() -> None:
        match st.session_state[_KEY].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    mount = st.components.v2.component("pmc_player", js=MOUNT_SCRIPT, isolate_styles=False)
    static_layers, _, run = payload.partition(b"\n")
    name = f"{len(static_layers)} {crc32(static_layers)}"
    # The static layers are a separate element, since Streamlit does not resend one that the browser has.
    mount(data=_message({"staticLayers": name, "isStatic": True}, static_layers), key="static-layers")
    mount(
        data=_message({**about, "staticLayers": name, "serial": _serial((name, crc32(run), about))}, run),
        key=_KEY,
        on_click_change=clicked,
        on_action_change=lambda: on_action(st.session_state[_KEY].get("action")),
        on_drags_change=routing.mark_edited,
    )
