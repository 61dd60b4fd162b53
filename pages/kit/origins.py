"""Turns away requests that another site's page makes.

Streamlit would too, but only after asking an outside host whether that site is this machine.
"""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from pages.kit.internals import option


def _host_name(address: str) -> str | None:
    return urlsplit(address if "://" in address else f"//{address}").hostname


def is_welcome(origin: str | None, host: str | None) -> bool:
    """Our own pages, this machine's, and those that Streamlit's configuration names."""
    if origin is None or not option("server.enableCORS", True):
        return True
    named = [option("browser.serverAddress", "localhost"), *option("server.corsAllowedOrigins", [])]
    try:
        known = {"localhost", "127.0.0.1", *(_host_name(address.strip()) for address in named)} - {None}
        return urlsplit(origin).netloc == host or _host_name(origin) in known
    except ValueError:
        return False


class OriginGuard:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=list(scope.get("headers", [])))
        if is_welcome(headers.get("origin"), headers.get("host")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(code=1008)(scope, receive, send)
        else:
            await PlainTextResponse("This origin is not allowed.", 403)(scope, receive, send)
