"""A visitor without a browser: Streamlit's own messages on a bare websocket."""

import asyncio
import json
import re
import time
from contextlib import asynccontextmanager, closing
from urllib.parse import urlsplit

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class Visitor:
    """Like a browser, it fetches each run that the page names, and says which static layers it has."""

    def __init__(self, address, socket):
        self.address, self.socket, self.received, self.is_turned_away = address, socket, 0, False
        self.static_layers, self.held = "", []

    async def ask(self, link):
        page, _, query = link.partition("?")
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = page, query
        message.rerun_script.cached_message_hashes.extend(self.held)
        await self.socket.send(message.SerializeToString())

    async def _fetch_run(self, address):
        (body,) = await fetch(self.address, [f"{address}&_optional&_have={self.static_layers}"])
        self.received += len(body)
        if body:
            self.static_layers = json.loads(body[: body.index(b"\n")])["staticLayers"]
        return bool(body)

    async def open(self, link):
        """The seconds until the page and its run are complete. It may be busy, but may have no error."""
        start, runs, held = time.perf_counter(), {}, []
        self.received, self.is_turned_away = 0, False
        await self.ask(link)
        async for raw in self.socket:
            self.received += len(raw)
            message = ForwardMsg.FromString(raw)
            element = message.delta.new_element
            assert not element.HasField("exception") and element.alert.format != Alert.ERROR, (link, element)
            if element.bidi_component.component_name == "pmc_player":
                address = json.loads(element.bidi_component.json)["address"]
                if address not in runs:
                    for superseded in runs.values():
                        superseded.cancel()
                    runs = {address: asyncio.create_task(self._fetch_run(address))} if address else {}
            self.is_turned_away |= "server is busy" in element.alert.body
            if message.metadata.cacheable or message.ref_hash:
                held.append(message.ref_hash or message.hash)
            if (
                message.HasField("script_finished")
                and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                assert runs or self.is_turned_away, link
                self.is_turned_away |= not all(await asyncio.gather(*runs.values()))
                self.held = held
                return time.perf_counter() - start
        raise ConnectionError("The server closed the connection.")


async def fetch(address, paths):
    """The bodies, one after another, on one connection. It is bare HTTP, to leave the cores to the server."""
    place = urlsplit(address)
    reader, writer = await asyncio.open_connection(place.hostname, place.port, limit=1 << 22)
    with closing(writer):
        return [await _body(reader, writer, place.netloc, path) for path in paths]


async def _body(reader, writer, host, path):
    writer.write(f"GET /{path} HTTP/1.1\r\nHost: {host}\r\nAccept-Encoding: gzip\r\n\r\n".encode())
    head = await reader.readuntil(b"\r\n\r\n")
    assert head.startswith((b"HTTP/1.1 200", b"HTTP/1.1 204")), (path, head)
    if b"chunked" in head:
        return await reader.readuntil(b"\r\n0\r\n\r\n")
    length = re.search(rb"(?i)content-length: (\d+)", head)
    return await reader.readexactly(int(length[1]) if length else 0)


@asynccontextmanager
async def visitor(address):
    async with connect(address.replace("http", "ws") + "_stcore/stream", max_size=None, proxy=None) as socket:
        yield Visitor(address, socket)
