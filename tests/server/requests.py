"""Requests to the route of runs, with no socket."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from starlette.routing import Router

from pmc_core.server.routes import VISITOR_HEADER, run_route


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes

    def run(self):
        """The header and the payload."""
        header, board, static_layers = self.body.split(b"\n")
        return json.loads(header), static_layers + b"\n" + board


async def _fetch(address, token, leaves):
    path, _, query = address.partition("?")
    headers, sent = [(VISITOR_HEADER.lower().encode(), token.encode())], []
    scope = {"type": "http", "method": "GET", "path": f"/{path}", "query_string": query.encode()}

    async def receive():
        while not leaves():
            await asyncio.sleep(0.01)
        return {"type": "http.disconnect"}

    async def send(message):
        sent.append(message)

    await Router([run_route("/")])(scope | {"headers": headers}, receive, send)
    headers = {name.decode(): value.decode() for name, value in sent[0]["headers"]}
    return Answer(sent[0]["status"], headers, sent[1]["body"])


def fetch(address, token="", leaves=bool):
    """The browser closes the request once `leaves()` is true."""
    # A browser test may have left a loop running on this thread.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, _fetch(address, token, leaves)).result()
