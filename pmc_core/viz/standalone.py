"""Boards in one HTML file that needs neither Python nor a network."""

import gzip
import json
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from html import escape
from typing import Any

from pmc_core.viz.board import Board
from pmc_core.viz.scripts import player_style, plotly_script, scoped_bundle, web_source

_OFFLINE = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; style-src 'unsafe-inline'; img-src "
    "data: blob:"
)
_UNTRUSTED = "The PMC Lab player is hidden here. To see it, trust this notebook or run this cell again."


def json_script(data: str) -> str:
    """Return JSON in a script element, with "<" escaped so that it cannot close the element."""
    inert = data.replace("<", r"\u003c")
    return f'<script type="application/json">{inert}</script>'


def player_host(payload: bytes, metadata: Mapping[str, Any]) -> str:
    """Return the element in which a player mounts. `metadata` is described in web/data/types.js."""
    return f'<div class="pmc-host">{json_script(payload.decode())}{json_script(json.dumps(metadata))}</div>'


def chart_group(names: Sequence[str]) -> str:
    """Return an element in which the player before it shows these charts of its run, in the app too."""
    return f'<div class="pmc-group" data-charts="{escape(",".join(names))}"></div>'


@cache
def _zipped_plotly() -> str:
    zipped = b64encode(gzip.compress(plotly_script(), mtime=0)).decode()
    return f'<script type="application/gzip" id="pmc-plotly">{zipped}</script>'


def document(title: str, policy: str, head: str, body: str) -> str:
    """Return an HTML page with `policy` as its Content Security Policy.

    `head` and `body` are markup, which the caller has escaped.
    """
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{escape(title)}</title><link rel="icon" href="data:,">
{head}</head>
<body>{body}</body></html>
"""


def standalone_page(title: str, body: str, boards: Sequence[Board]) -> str:
    """Return a self-contained page. `boards` are those in `body`, and decide which scripts it needs."""
    plotly = _zipped_plotly() if any(chart.scene for board in boards for chart in board.charts) else ""
    scripts = f"{plotly}<script>{scoped_bundle('pages/offline.js')}</script>" if boards else ""
    style = f"<style>{web_source('pages/page.css')}{player_style()}</style>"
    return document(title, _OFFLINE, style, f"<main>{body}</main>\n{scripts}")


def framed(page: str, height: int = 720) -> str:
    """Return the page in a frame, which keeps out a notebook's own styles and scripts.

    A notebook that is not trusted removes the frame, and the line after it then shows.
    """
    style = f"width:100%;height:{height}px;border:0"
    allowed = 'sandbox="allow-scripts allow-downloads" allow="fullscreen"'
    return (
        f'<iframe title="PMC Lab" srcdoc="{escape(page)}" {allowed} style="{style}"></iframe>'
        f'<p class="pmc-untrusted">{_UNTRUSTED}</p><style>iframe + .pmc-untrusted {{ display: none }}</style>'
    )
