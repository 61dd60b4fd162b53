"""Mounts the player, which gets a whole run at once."""

import json
import time
from collections.abc import Callable, Mapping
from typing import Any
from zlib import crc32

import streamlit as st

from pages.kit import address
from pages.kit.assets import MOUNT_SCRIPT

_KEY = "player"


def _framed(about: Mapping[str, Any], body: bytes) -> bytes:
    return json.dumps(about).encode() + b"\n" + body


def _serial(content: object) -> int:
    """It grows whenever the content changes, even across a restart, so the browser knows the newer."""
    last, serial = st.session_state.get("last run sent", (None, 0))
    if content != last:
        serial = max(serial + 1, int(1000 * time.time()))
        st.session_state["last run sent"] = content, serial
    return int(serial)


def sent_drags() -> Any:
    """Whatever the browser last sent as its released handles."""
    return st.session_state.get(_KEY, {}).get("drags")


def show_player(
    payload: bytes,
    about: Mapping[str, Any],
    on_click: Callable[[float, float], None],
    on_action: Callable[[object], None],
) -> None:
    """`about` and the actions are in pmc_core/viz/web/types.js."""

    def clicked() -> None:
        match st.session_state[_KEY].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    mount = st.components.v2.component("pmc_player", js=MOUNT_SCRIPT, isolate_styles=False)
    static_layers, _, run = payload.partition(b"\n")
    name = f"{len(static_layers)} {crc32(static_layers)}"
    # As an element of its own, since Streamlit does not send again a large element that the browser has.
    mount(data=_framed({"staticLayers": name, "isStatic": True}, static_layers), key="static-layers")
    mount(
        data=_framed({**about, "staticLayers": name, "serial": _serial((name, crc32(run), about))}, run),
        key=_KEY,
        on_click_change=clicked,
        on_action_change=lambda: on_action(st.session_state[_KEY].get("action")),
        on_drags_change=address.note_edit,
    )
