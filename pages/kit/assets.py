"""The player's script and plotly's. A path names its script's version, so a browser may keep it for good."""

import gzip
import json
from functools import cache
from hashlib import sha256
from importlib.metadata import version

from starlette.requests import Request
from starlette.responses import Response

from pmc_core.viz.scripts import joined_script, player_style, plotly_script

_STYLE = f"Object.assign(document.createElement('style'), {{ textContent: {json.dumps(player_style())} }})"
_PLAYER = f"{joined_script('player.js')}\ndocument.head.append({_STYLE});\nexport {{ Player }};".encode()
PLAYER_PATH = f"pmc-lab/player-{sha256(_PLAYER).hexdigest()[:12]}.js"
PLOTLY_PATH = f"pmc-lab/plotly-{version('plotly')}.js"


def _source(path: str) -> bytes:
    return _PLAYER if path == PLAYER_PATH else plotly_script()


@cache
def _zipped(path: str) -> bytes:
    return gzip.compress(_source(path), 6)


def serve_script(path: str, request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(
            _zipped(path), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
        )
    return Response(_source(path), headers=headers, media_type="text/javascript")
