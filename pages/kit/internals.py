"""All that the server assumes of Streamlit beyond its documented API.

Each part says what happens once its assumption fails. None of them can stop the app.
"""

import importlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

FILES_FOLDER = "static/"


def option(name: str, fallback: Any) -> Any:
    """Return a Streamlit configuration option, or `fallback` if it is unset or a release has dropped it."""
    try:
        value = st.get_option(name)
    except Exception:  # the kind of error is not documented
        return fallback
    return fallback if value is None else value


def root_path() -> str:
    """Return the path under which the app is served, with a slash at each end."""
    base = str(option("server.baseUrlPath", "")).strip("/")
    return f"/{base}/" if base else "/"


def root_address() -> str:
    """Return the app's address as this visitor reaches it.

    `st.context.url` strips any page's name that the path merely ends with. So with no base path, this assumes
    that the script's context has the browser's own address. If not, links lack any prefix that a proxy adds.
    """
    try:
        context = importlib.import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()
        address = str(context.context_info.url)
    except (ImportError, AttributeError):
        return urljoin(st.context.url or "", root_path())
    return urljoin(address, "." if address and root_path() == "/" else root_path())


def page_scripts() -> str:
    """Return the script tag of internals.js, which must run before Streamlit's own script."""
    return f"<script>{Path(__file__).with_name('internals.js').read_text(encoding='utf-8')}</script>"


class HeadInjector:
    """ASGI middleware that adds `markup(request)` to the <head> of the pages at `paths`.

    A response with no head passes unchanged, and the app then works without the markup.
    """

    def __init__(self, app: ASGIApp, paths: Collection[str], markup: Callable[[Request], str]) -> None:
        self.app, self.paths, self.markup = app, paths, markup

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or scope["path"] not in self.paths:
            return await self.app(scope, receive, send)
        markup = self.markup(Request(scope)).encode()
        for message in self._injected(await buffered_response(self.app, scope, receive), markup):
            await send(message)

    def _injected(self, messages: list[Message], markup: bytes) -> list[Message]:
        page = b"".join(message.get("body", b"") for message in messages)
        if b"</head>" not in page:
            return messages
        page = page.replace(b"</head>", markup + b"</head>", 1)
        headers = MutableHeaders(scope=messages[0])
        del headers["etag"], headers["last-modified"]
        headers.update({"content-length": str(len(page)), "cache-control": "no-cache"})
        return [messages[0], {"type": "http.response.body", "body": page}]


async def buffered_response(app: ASGIApp, scope: Scope, receive: Receive) -> list[Message]:
    """Return the app's messages for a request, asking for the full, uncompressed body."""
    messages: list[Message] = []

    async def collect(message: Message) -> None:
        messages.append(message)

    dropped = {b"accept-encoding", b"range", b"if-none-match", b"if-modified-since"}
    headers = [(name, value) for name, value in scope["headers"] if name not in dropped]
    await app({**scope, "headers": headers, "extensions": {}}, receive, collect)
    return messages
