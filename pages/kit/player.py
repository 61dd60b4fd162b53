"""Mounts the player, which gets a whole run at once."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any
from zlib import crc32

import streamlit as st

from pages.kit import address
from pages.kit.assets import PLAYER_PATH, PLOTLY_PATH

_KEY = "player"


@cache
def _script() -> str:
    mount = Path(__file__).with_name("mount.js").read_text(encoding="utf-8")
    return f"const PATHS = {json.dumps({'player': PLAYER_PATH, 'plotly': PLOTLY_PATH})};\n{mount}"


def sent_drags() -> Any:
    """Whatever the browser last sent as its released handles."""
    return st.session_state.get(_KEY, {}).get("drags")


def show_player(
    payload: bytes | None,
    about: Mapping[str, Any],
    on_click: Callable[[float, float], None],
    on_wish: Callable[[object], None],
) -> None:
    """With no payload it keeps its picture. `about` and the wishes are in pmc_core/viz/web/types.js."""

    def clicked() -> None:
        match st.session_state[_KEY].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    mount = st.components.v2.component("pmc_player", js=_script(), isolate_styles=False)
    scenery, _, run = (payload or b"").partition(b"\n")
    name = f"{len(scenery)} {crc32(scenery)}"
    # As an element of its own, since Streamlit does not send again a large element that the browser has.
    mount(data=json.dumps({"scenery": name, "isScenery": True}).encode() + b"\n" + scenery, key="scenery")
    mount(
        data=json.dumps({**about, "scenery": name}).encode() + b"\n" + run,
        key=_KEY,
        on_click_change=clicked,
        on_wish_change=lambda: on_wish(st.session_state[_KEY].get("wish")),
        on_drags_change=address.note_edit,
    )
