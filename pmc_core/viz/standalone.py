"""Boards in one HTML file that needs neither Python nor a network."""

import json
from collections.abc import Mapping
from html import escape
from typing import Any

from pmc_core.viz.scripts import joined_script, player_style, plotly_script, web_source

_OFFLINE = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src "
    "data: blob:"
)


def _inert(data: str) -> str:
    """With no "<" in it, nothing in JSON can end its script element."""
    return data.replace("<", r"\u003c")


def player_host(payload: bytes, about: Mapping[str, Any]) -> str:
    """The place of one player. `about` is as in web/types.js."""
    texts = (payload.decode(), json.dumps(about))
    scripts = "".join(f'<script type="application/json">{_inert(text)}</script>' for text in texts)
    return f'<div class="pmc-host">{scripts}</div>'


def standalone_page(title: str, body: str, with_players: bool = True) -> str:
    """`body` is markup, which the caller has escaped. The scripts come once, however many players it has."""
    scripts = f"""<script>(() => {{ "use strict";
{joined_script("offline.js")}}})();</script>
<script>{plotly_script().decode()}</script>"""
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_OFFLINE}">
<title>{escape(title)}</title><link rel="icon" href="data:,">
<style>{web_source("page.css")}{player_style()}</style></head>
<body><main>{body}</main>
{scripts if with_players else ""}</body></html>
"""


def framed(page: str, height: int = 720) -> str:
    """For a notebook, whose own styles and scripts must stay out."""
    style = f"width:100%;height:{height}px;border:0"
    allowed = 'sandbox="allow-scripts allow-downloads" allow="fullscreen"'
    return f'<iframe title="PMC Lab" srcdoc="{escape(page)}" {allowed} style="{style}"></iframe>'
