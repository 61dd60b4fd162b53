"""A visitor without a browser: Streamlit's own messages on a bare websocket."""

import asyncio
import re
import time
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class Visitor:
    """Like a browser, it tells the server which large elements it already has."""

    def __init__(self, socket):
        self.socket, self.received, self.held, self.is_turned_away = socket, 0, [], False

    async def ask(self, link):
        page, _, query = link.partition("?")
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = page, query
        message.rerun_script.cached_message_hashes.extend(self.held)
        await self.socket.send(message.SerializeToString())

    async def open(self, link):
        """The seconds until the page is complete. It must have charts or be busy, and have no error."""
        start, charts, held = time.perf_counter(), False, []
        self.received, self.is_turned_away = 0, False
        await self.ask(link)
        async for raw in self.socket:
            self.received += len(raw)
            message = ForwardMsg.FromString(raw)
            element = message.delta.new_element
            assert not element.HasField("exception") and element.alert.format != Alert.ERROR, element
            charts |= element.HasField("bidi_component") or bool(message.ref_hash)
            self.is_turned_away |= "server is busy" in element.alert.body
            if message.metadata.cacheable or message.ref_hash:
                held.append(message.ref_hash or message.hash)
            if (
                message.HasField("script_finished")
                and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                assert charts or self.is_turned_away, link
                self.held = held
                return time.perf_counter() - start
        raise ConnectionError("The server closed the connection.")


async def fetch(address, paths):
    """One after another, on one connection. It is bare HTTP, to leave the cores to the server."""
    place = urlsplit(address)
    reader, writer = await asyncio.open_connection(place.hostname, place.port, limit=1 << 22)
    for path in paths:
        writer.write(
            f"GET /{path} HTTP/1.1\r\nHost: {place.netloc}\r\nAccept-Encoding: gzip\r\n\r\n".encode()
        )
        head = await reader.readuntil(b"\r\n\r\n")
        assert head.startswith(b"HTTP/1.1 200"), (path, head)
        length = re.search(rb"(?i)content-length: (\d+)", head)
        await (reader.readexactly(int(length[1])) if length else reader.readuntil(b"\r\n0\r\n\r\n"))
    writer.close()


@asynccontextmanager
async def visitor(address):
    async with connect(address.replace("http", "ws") + "_stcore/stream", max_size=None, proxy=None) as socket:
        yield Visitor(socket)
