"""A visitor without a browser: Streamlit's own messages on a bare websocket."""

import time
from contextlib import asynccontextmanager

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class Visitor:
    def __init__(self, socket):
        self.socket, self.received = socket, 0

    async def ask(self, link):
        page, _, query = link.partition("?")
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = page, query
        await self.socket.send(message.SerializeToString())

    async def open(self, link):
        """The seconds until the page is complete. It must have charts, and no error."""
        start, charts, self.received = time.perf_counter(), False, 0
        await self.ask(link)
        async for raw in self.socket:
            self.received += len(raw)
            message = ForwardMsg.FromString(raw)
            element = message.delta.new_element
            assert not element.HasField("exception") and element.alert.format != Alert.ERROR, element
            charts |= element.HasField("bidi_component")
            if (
                message.HasField("script_finished")
                and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                assert charts, link
                return time.perf_counter() - start
        raise ConnectionError("The server closed the connection.")


@asynccontextmanager
async def visitor(address):
    async with connect(address.replace("http", "ws") + "_stcore/stream", max_size=None, proxy=None) as socket:
        yield Visitor(socket)
