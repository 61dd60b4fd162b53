"""A board as one HTML file that needs neither Python nor a network."""

import json
from collections.abc import Sequence
from html import escape

from pmc_core.viz.scripts import joined_script, player_style, plotly_script, web_source

_OFFLINE = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src "
    "data: blob:"
)


def _inert(data: str) -> str:
    """With no "<" in it, nothing in JSON can end its script element."""
    return data.replace("<", r"\u003c")


def standalone_page(
    title: str, payload: bytes, above: str = "", below: str = "", conclusion: Sequence[Sequence[str]] = ()
) -> str:
    """`above` and `below` are markup, which the caller has escaped. `conclusion` is as in web/types.js."""
    about = json.dumps({"title": title, "conclusion": conclusion})
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_OFFLINE}">
<title>{escape(title)}</title><link rel="icon" href="data:,">
<style>{web_source("page.css")}{player_style()}</style></head>
<body><main>{above}<div id="stage"></div>{below}</main>
<script type="application/json" id="board">{_inert(payload.decode())}</script>
<script type="application/json" id="about">{_inert(about)}</script>
<script>(() => {{ "use strict";
{joined_script("offline.js")}}})();</script>
<script>{plotly_script().decode()}</script></body></html>
"""


def framed(page: str, height: int = 720) -> str:
    """For a notebook, whose own styles and scripts must stay out."""
    style = f"width:100%;height:{height}px;border:0"
    allowed = 'sandbox="allow-scripts allow-downloads" allow="fullscreen"'
    return f'<iframe title="PMC Lab" srcdoc="{escape(page)}" {allowed} style="{style}"></iframe>'
