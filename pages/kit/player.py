"""Mounts the player, which gets a whole run at once."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from pages.kit import address
from pages.kit.server import PLAYER_PATH, PLOTLY_PATH
from pmc_core.viz.scripts import player_style

_KEY = "player"


@cache
def _script() -> str:
    mount = Path(__file__).with_name("mount.js").read_text(encoding="utf-8")
    return f"const PATHS = {json.dumps({'player': PLAYER_PATH, 'plotly': PLOTLY_PATH})};\n{mount}"


def sent_drags() -> Any:
    """Whatever the browser last sent as its released handles."""
    return st.session_state.get(_KEY, {}).get("drags")


def show_player(
    payload: bytes,
    about: Mapping[str, Any],
    on_click: Callable[[float, float], None],
    on_wish: Callable[[object], None],
) -> None:
    """`about` and the wishes are described in pmc_core/viz/web/types.js."""

    def clicked() -> None:
        match st.session_state[_KEY].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    mount = st.components.v2.component("pmc_player", css=player_style(), js=_script(), isolate_styles=False)
    mount(
        data=json.dumps(about).encode() + b"\n" + payload,
        key=_KEY,
        on_click_change=clicked,
        on_wish_change=lambda: on_wish(st.session_state[_KEY].get("wish")),
        on_drags_change=address.note_edit,
    )
