"""What the server does outside any page: serve plotly.js, warm up, and hide tracebacks."""

import gc
import gzip
import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib.metadata import version
from importlib.resources import files

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route
from streamlit import net_util

from pages.kit.cache import report_for
from pmc_core.experiments.outcome import silent
from pmc_core.lessons.catalogue import LESSONS, find_lesson
from pmc_core.viz.payload import plotly_script

PLOTLY_PATH = f"pmc-lab/plotly-{version('plotly')}.js"


@cache
def _zipped_plotly() -> bytes:
    # The hint has Chromium compile it all on a background thread, which halves its hold on the page.
    return gzip.compress(b"//# allFunctionsCalledOnLoad\n" + plotly_script(), 6)


def _serve_plotly(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(
            _zipped_plotly(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
        )
    return Response(plotly_script(), headers=headers, media_type="text/javascript")


def _serve_index(request: Request) -> Response:
    """Streamlit's own page, told where the server is, since on a deep link it would first guess wrong.

    It also starts on plotly.js at once, which the browser then parses while Streamlit loads.
    """
    page = (files("streamlit") / "static" / "index.html").read_text(encoding="utf-8")
    hints = (
        '<script>window.__streamlit = { BACKEND_BASE_URL: new URL(".", location.href).href };</script>'
        f'<script async id="pmc-plotly" src="./{PLOTLY_PATH}" onerror="this.remove()"></script></head>'
    )
    return HTMLResponse(page.replace("</head>", hints, 1), headers={"Cache-Control": "no-cache"})


def routes() -> list[Route]:
    # Streamlit does not put its base path in front of added routes.
    base = str(st.get_option("server.baseUrlPath")).strip("/")
    root = f"/{base}/" if base else "/"
    pages = [Route(root + path, _serve_index) for path in {lesson.page for lesson in LESSONS.values()}]
    return [Route(root + PLOTLY_PATH, _serve_plotly), *pages]


def _warm_up() -> None:
    _zipped_plotly()
    report_for(*find_lesson("front"), silent)
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    # To judge a request from another origin, Streamlit would ask an outside host for our own address.
    net_util.get_internal_ip = net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    threading.Thread(target=_warm_up, daemon=True).start()
    yield


def apologise(error: Exception) -> bool:
    logging.getLogger("pmc_lab").error("A page failed", exc_info=error)
    st.error("This page hit a fault of ours. Your settings are kept: change one, or pick a preset.")
    return True
