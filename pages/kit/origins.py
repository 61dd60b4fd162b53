"""Reject cross-origin requests.

Streamlit would reject them too, but only after asking an outside host for this machine's address.
"""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from pages.kit.internals import option


def _host_name(address: str) -> str | None:
    return urlsplit(address if "://" in address else f"//{address}").hostname


def is_allowed_origin(origin: str | None, host: str | None) -> bool:
    """Return whether the origin is the app's own, this machine's, or in Streamlit's configuration."""
    if origin is None or not option("server.enableCORS", True):
        return True
    named = [option("browser.serverAddress", "localhost"), *option("server.corsAllowedOrigins", [])]
    try:
        known = {"localhost", "127.0.0.1", *(_host_name(address.strip()) for address in named)} - {None}
        return urlsplit(origin).netloc == host or _host_name(origin) in known
    except ValueError:
        return False


class OriginGuard:
    """ASGI middleware that rejects HTTP and WebSocket requests from other origins."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=list(scope.get("headers", [])))
        if is_allowed_origin(headers.get("origin"), headers.get("host")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(code=1008)(scope, receive, send)
        else:
            await PlainTextResponse("This origin is not allowed.", 403)(scope, receive, send)
