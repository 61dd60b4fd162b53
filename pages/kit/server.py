"""What the server does outside any page: serve the scripts, warm up, open a browser, and hide tracebacks."""

import gc
import gzip
import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from hashlib import sha256
from importlib.metadata import version

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pages.kit import internals
from pages.kit.cache import report_for
from pages.kit.origins import OriginGuard
from pmc_core.cli import browser
from pmc_core.lessons.course import CONTENTS, LESSONS, find_lesson
from pmc_core.lessons.kit.outcome import silent
from pmc_core.viz.scripts import joined_script, plotly_script

_PLAYER = f"{joined_script('player.js')}\nexport {{ Player }};".encode()
PLAYER_PATH = f"pmc-lab/player-{sha256(_PLAYER).hexdigest()[:12]}.js"
PLOTLY_PATH = f"pmc-lab/plotly-{version('plotly')}.js"


def _source(path: str) -> bytes:
    # The hint has Chromium compile it all on a background thread, which halves its hold on the page.
    return _PLAYER if path == PLAYER_PATH else b"//# allFunctionsCalledOnLoad\n" + plotly_script()


@cache
def _zipped(path: str) -> bytes:
    return gzip.compress(_source(path), 6)


def _serve(path: str, request: Request) -> Response:
    """A path names its script's version, so a browser may keep it for good."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(
            _zipped(path), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
        )
    return Response(_source(path), headers=headers, media_type="text/javascript")


def _root() -> str:
    """Streamlit does not put its base path in front of added routes."""
    base = str(internals.option("server.baseUrlPath", "")).strip("/")
    return f"/{base}/" if base else "/"


def routes() -> list[Route]:
    return [Route(_root() + path, partial(_serve, path)) for path in (PLAYER_PATH, PLOTLY_PATH)]


def middleware() -> list[Middleware]:
    pages = {_root() + path for path in (CONTENTS, *(lesson.page for lesson in LESSONS.values()))}
    # The browser starts on plotly.js at once, and parses it while Streamlit loads.
    plotly = f'<script async id="pmc-plotly" src="./{PLOTLY_PATH}" onerror="this.remove()"></script>'
    player = f'<link rel="modulepreload" href="./{PLAYER_PATH}">'
    return [
        Middleware(OriginGuard),
        Middleware(internals.ExtendedHead, paths=pages, markup=internals.page_scripts() + player + plotly),
    ]


def _warm_up() -> None:
    _zipped(PLOTLY_PATH)
    report_for(*find_lesson("front"), silent)
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    internals.disable_address_lookups()
    browser.open_if_asked()
    threading.Thread(target=_warm_up, daemon=True).start()
    yield


def apologise(error: Exception) -> bool:
    logging.getLogger("pmc_lab").error("A page failed", exc_info=error)
    st.error("This page hit a fault of ours. Your settings are kept: change one, or pick a preset.")
    return True
