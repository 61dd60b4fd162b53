"""What we assume of Streamlit holds today, and the app goes on when it does not."""

import asyncio
import gzip
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
import streamlit as st
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import HTMLResponse, Response

from pages.kit import internals, origins, server
from pages.kit.assets import StaticFileCache
from tests.harness import ROOT


def awaited(coroutine):
    """On a thread of its own, since a browser test may have left a loop running on this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result()


def call(app, path="/", kind="http", **headers):
    """The messages that an ASGI app sends."""
    raw = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    sent = []

    async def send(message):
        sent.append(message)

    awaited(app({"type": kind, "method": "GET", "path": path, "headers": raw}, None, send))
    return sent


def forbidden():
    raise AssertionError("Streamlit looked up its address.")


@pytest.mark.parametrize("origin", ["http://room.invalid:8501", "http://localhost:3000", "http://127.0.0.1"])
def test_streamlit_looks_nothing_up_for_an_origin_that_the_guard_lets_in(monkeypatch, origin):
    from streamlit import net_util
    from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed

    monkeypatch.setattr(net_util, "get_internal_ip", forbidden)
    monkeypatch.setattr(net_util, "get_external_ip", forbidden)
    assert origins.is_allowed_origin(origin, "room.invalid:8501")
    assert _is_origin_allowed(origin, "room.invalid:8501")
    with pytest.raises(AssertionError, match="looked up"):
        _is_origin_allowed("http://elsewhere.invalid", "room.invalid:8501")


@pytest.mark.parametrize("kind", ["http", "websocket"])
@pytest.mark.parametrize(
    ("origin", "welcome"),
    [
        ("http://room.invalid:8501", True),
        ("http://localhost:3000", True),
        ("https://course.invalid", True),
        ("http://elsewhere.invalid", False),
        ("http://room.invalid:9", False),
        ("null", False),
        ("http://[", False),
    ],
)
def test_a_foreign_origin_never_reaches_streamlit(monkeypatch, kind, origin, welcome):
    async def streamlit(scope, receive, send):
        await send("reached")

    # The other options are missing, as they might be from a newer release.
    monkeypatch.setattr(
        st, "get_option", {"server.corsAllowedOrigins": ["https://course.invalid"]}.__getitem__
    )
    sent = call(origins.OriginGuard(streamlit), kind=kind, origin=origin, host="room.invalid:8501")
    assert sent and (sent == ["reached"]) == welcome


def test_the_guard_comes_first_and_the_app_builds_with_no_options(monkeypatch):
    monkeypatch.setattr(st, "get_option", {}.__getitem__)
    assert server.middleware()[0].cls is origins.OriginGuard
    assert server.routes()[-1].path == "/" + server.PLOTLY_PATH


def test_the_head_is_extended_even_for_a_browser_that_asks_for_gzip():
    streamlit = GZipMiddleware(HTMLResponse("<head></head>", headers={"etag": "1"}), minimum_size=1)
    start, body = call(
        internals.HeadInjector(streamlit, {"/"}, lambda request: "<ours>"), accept_encoding="gzip"
    )
    headers = dict(start["headers"])
    assert body["body"] == b"<head><ours></head>"
    assert headers[b"content-length"] == b"19" and b"etag" not in headers


@pytest.mark.parametrize(
    ("path", "response"),
    [
        ("/", HTMLResponse("<p>no head")),
        ("/", Response(status_code=404)),
        ("/other", HTMLResponse("</head>")),
    ],
)
def test_any_other_answer_passes_unchanged(path, response):
    assert call(internals.HeadInjector(response, {"/"}, lambda request: "<ours>"), path) == call(
        response, path
    )


@pytest.mark.parametrize(("caching", "is_kept"), [("public, immutable", True), ("no-cache", False)])
def test_only_files_that_never_change_are_kept_and_zipped(caching, is_kept):
    files = StaticFileCache(Response(b"first" * 99, headers={"cache-control": caching}), ["/static/"])
    call(files, "/static/a.js", accept_encoding="gzip")
    files.app = Response(b"second")
    body = call(files, "/static/a.js", accept_encoding="gzip")[1]["body"]
    assert (gzip.decompress(body) == b"first" * 99) if is_kept else (body == b"second")
    assert call(files, "/static/a.js")[1]["body"] == b"second"


def test_only_one_module_reaches_into_streamlit():
    signs = ("from streamlit", "import streamlit.", "net_util", "__streamlit", "static/", "st.get_option")
    sources = [ROOT / "app.py", *ROOT.glob("pages/**/*.py"), *ROOT.glob("pages/**/*.js")]
    reaching = {path.stem for path in sources if any(sign in path.read_text("utf-8") for sign in signs)}
    assert reaching == {"internals"}


def test_streamlit_run_makes_no_offer_and_has_no_address_to_look_up():
    config = tomllib.loads((ROOT / ".streamlit/config.toml").read_text("utf-8"))
    assert config["server"]["headless"] and config["browser"]["serverAddress"]
    names = [
        f"{group}.{name}" for group in ("server", "browser", "client", "runner") for name in config[group]
    ]
    assert [name for name in names if internals.option(name, None) is None] == []
