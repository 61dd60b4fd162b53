"""The HTTP route that serves runs, through the same cache and scheduler as the pages.

A request's query has the settings that differ from the lesson's defaults, and any of these:

_drags: a JSON list of drags to apply to those settings.
_have: the digest of static layers that the browser has, which are then left out.
_optional: the page will report any failure itself, so the answer to one is 204 and no error.
"""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.charts import StaleDragError
from pmc_core.lessons.kit.settings import Settings
from pmc_core.publish.run_text import run_text, split_payload
from pmc_core.server.addresses import FOLDER, OWN, address_of, product_version, public_address
from pmc_core.server.cache import get_run
from pmc_core.server.drags import after_drags, parse_drags
from pmc_core.server.scheduler import ServerBusy
from pmc_core.server.visitor import Visitor, find_visitor
from pmc_core.server.worker import Cancelled

# The token goes in a header, since an address is logged and shared, and an iframe may get no cookie.
VISITOR_HEADER = "X-PMC-Visitor"
_OPTIONS = ("_drags", "_have", "_optional")
_FOR_EVER, _NEVER = "public, max-age=31536000, immutable", "private, no-store"
# These threads only wait for the scheduler. The server's own few must stay free for files and uploads.
_WAITING = ThreadPoolExecutor(256, "pmc-request")


class _NotFound(PmcError):
    """The address names no run, or none that this visitor may have."""


def _settings(request: Request, visitor: Visitor) -> Settings:
    name, query = request.path_params["lesson"], request.query_params
    if request.path_params["version"] != product_version():
        raise _NotFound("This address is of another version of PMC Lab. Reload the page.")
    if (lesson := LESSONS.get(name)) is None:
        raise _NotFound("There is no such lesson.")
    if OWN in query:
        if (own := visitor.by_id(query[OWN])) is None or own.name != name:
            raise _NotFound("This tab has no such run.")
        settings = own.settings
    else:
        settings = lesson.settings().changed({key: query[key] for key in query if key not in _OPTIONS})
    try:
        settings = after_drags(parse_drags(json.loads(query.get("_drags", "[]"))), lesson, settings)
    except PmcError:
        raise
    except (StaleDragError, ArithmeticError, LookupError, RecursionError, ValueError):
        raise PmcError("_drags must list releases of this run's own handles.") from None
    if OWN not in query and settings.is_private:
        raise PmcError("Data cannot be given in an address. Upload them in the app.")
    return settings


def _run_response(request: Request, has_left: threading.Event) -> Response:
    def stop_if_left(fraction: float | None) -> None:
        if has_left.is_set():
            raise Cancelled

    visitor = find_visitor(request.headers.get(VISITOR_HEADER, "")) or Visitor()
    settings = _settings(request, visitor)
    stop_if_left(None)
    run = get_run(request.path_params["lesson"], settings, stop_if_left, visitor)
    is_public = OWN not in request.query_params and public_address(run.name, settings)
    static_layers, board = split_payload(run.payload)
    digest = sha256(static_layers).hexdigest()[:12]
    header = {"about": run.about, "address": address_of(run, visitor), "staticLayers": digest}
    text = run_text(header, board, b"" if request.query_params.get("_have") == digest else static_layers)
    # Compressing would take a tenth as long as a usual run, in the one process that draws every page.
    headers = {"Cache-Control": _FOR_EVER if is_public else _NEVER, "Content-Encoding": "identity"}
    return PlainTextResponse(text, headers=headers | {"X-Content-Type-Options": "nosniff"})


def _response(request: Request, has_left: threading.Event) -> Response:
    headers = {"Cache-Control": _NEVER, "X-Content-Type-Options": "nosniff"}
    try:
        return _run_response(request, has_left)
    except (ServerBusy, Cancelled):
        status, text, headers["Retry-After"] = 503, "The server is busy.", "2"
    except PmcError as error:
        status, text = 404 if isinstance(error, _NotFound) else 422, str(error)
    if "_optional" in request.query_params:
        return Response(status_code=204, headers=headers)
    return PlainTextResponse(text, status, headers)


async def _serve_run(request: Request) -> Response:
    """Answer a request for a run, and stop that run if the browser closes the request first."""
    has_left = threading.Event()

    async def watch_connection() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        has_left.set()

    watcher = asyncio.create_task(watch_connection())
    try:
        return await asyncio.get_running_loop().run_in_executor(_WAITING, _response, request, has_left)
    finally:
        watcher.cancel()
        has_left.set()


def run_route(root_path: str) -> Route:
    """Return the route of runs, below a path with a slash at each end."""
    return Route(f"{root_path}{FOLDER}/{{version}}/{{lesson}}", _serve_run)
