"""A board as one HTML file that needs neither Python nor a network."""

from html import escape

from pmc_core.viz.payload import player_script, plotly_script, web_source

_OFFLINE = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src "
    "data: blob:"
)
_START = (
    'new Player(document.getElementById("stage"), Plotly).load(document.getElementById("board").textContent);'
)


def standalone_page(title: str, payload: bytes, above: str = "", below: str = "") -> str:
    """`above` and `below` are markup, which the caller has escaped."""
    # With no "<" in it, nothing in the data can end its script element.
    board = payload.decode().replace("<", r"\u003c")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_OFFLINE}">
<title>{escape(title)}</title><link rel="icon" href="data:,">
<style>{web_source("page.css")}{web_source("player.css")}</style></head>
<body><main>{above}<div id="stage"></div>{below}</main>
<script type="application/json" id="board">{board}</script>
<script>{plotly_script().decode()}</script>
<script>{player_script()}
{_START}</script></body></html>
"""


def framed(page: str, height: int = 640) -> str:
    """For a notebook, whose own styles and scripts must stay out."""
    style = f"width:100%;height:{height}px;border:0"
    return f'<iframe srcdoc="{escape(page)}" sandbox="allow-scripts" style="{style}"></iframe>'
