"""Static assets: the scripts of the player and of plotly, and a cache for immutable files."""

import asyncio
import gzip
import json
import re
from collections.abc import Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pages.kit.internals import buffered_response
from pmc_core.viz.scripts import bundle, player_style, plotly_script


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


FOLDER = "pmc-lab/"
# A path names its script's version, so a browser may cache it for ever.
PLOTLY_PATH = f"{FOLDER}plotly-{version('plotly')}.js"
# The hint in the first line makes Chromium compile the whole script on a background thread.
_PLAYER = f"""//# allFunctionsCalledOnLoad
{bundle("pages/run-client.js", "player/player.js")}
document.head.append(element("style", "", {json.dumps(player_style())}));
const PATHS = {json.dumps({"plotly": PLOTLY_PATH})};
{re.sub(r"(?m)^import .*", "", _source("preview.js") + _source("player_host.js"))}""".encode()
PLAYER_PATH = f"{FOLDER}player-{sha256(_PLAYER).hexdigest()[:12]}.js"
MOUNT_SCRIPT = f"const PATHS = {json.dumps({'player': PLAYER_PATH})};\n{_source('mount.js')}"
PAGE_STYLE = f"<style>{_source('shell.css')}</style>"
PREVIEW_STYLE = f"<style>{_source('preview.css')}</style>"
_MAX_CACHED_BYTES = 40_000_000


def serve_script(path: str, request: Request) -> Response:
    return Response(
        _PLAYER if path == PLAYER_PATH else plotly_script(),
        headers={"Cache-Control": "public, max-age=31536000, immutable"},
        media_type="text/javascript",
    )


class StaticFileCache:
    """ASGI middleware that serves the immutable files under `folders` from memory, gzipped."""

    def __init__(self, app: ASGIApp, folders: Sequence[str]) -> None:
        self.app, self.folders = app, tuple(folders)
        self._cache: dict[str, tuple[bytes, dict[str, str]]] = {}
        self._size = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_file = (
            scope["type"] == "http" and scope["method"] == "GET" and scope["path"].startswith(self.folders)
        )
        if not is_file or "gzip" not in Headers(scope=scope).get("accept-encoding", ""):
            return await self.app(scope, receive, send)
        if (path := scope["path"]) not in self._cache:
            messages = await buffered_response(self.app, scope, receive)
            await self._store(path, messages)
            if path not in self._cache:
                for message in messages:
                    await send(message)
                return None
        body, headers = self._cache[path]
        return await Response(body, headers=headers)(scope, receive, send)

    async def _store(self, path: str, messages: list[Message]) -> None:
        headers = dict(Headers(raw=messages[0]["headers"]))
        is_immutable = messages[0]["status"] == 200 and "immutable" in headers.get("cache-control", "")
        if not is_immutable or self._size > _MAX_CACHED_BYTES:
            return
        body = b"".join(message.get("body", b"") for message in messages)
        zipped = await asyncio.to_thread(gzip.compress, body, 6)
        for name in ("content-length", "accept-ranges", "etag"):
            headers.pop(name, None)
        if len(zipped) < 0.9 * len(body):
            body, headers = zipped, headers | {"content-encoding": "gzip", "vary": "Accept-Encoding"}
        self._size += len(body) * (path not in self._cache)
        self._cache[path] = body, headers
