"""Mounts the player, which gets a whole run at once."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

import streamlit as st

from pages.kit.server import PLOTLY_PATH
from pmc_core.viz.payload import player_script, web_source


@cache
def _script() -> str:
    mount = Path(__file__).with_name("mount.js").read_text(encoding="utf-8")
    return f"const PLOTLY_PATH = {json.dumps(PLOTLY_PATH)};\n{player_script()}\n{mount}"


def show_player(payload: bytes, on_click: Callable[[float, float], None]) -> None:
    def clicked() -> None:
        match st.session_state["player"].get("click"):
            case [int() | float() as x, int() | float() as y]:
                on_click(x, y)

    mount = st.components.v2.component(
        "pmc_player", css=web_source("player.css"), js=_script(), isolate_styles=False
    )
    mount(data=payload, key="player", on_click_change=clicked)
