"""pycrdt's own Provider on the address given. Each line of input is a Python expression, answered by a line of JSON."""

import asyncio
import json
import sys

from pycrdt import Array, Awareness, Doc, Map, Provider, Text, YMessageType, create_awareness_message, read_message
from websockets.asyncio.client import connect


class SocketChannel:
    """The Provider handles only sync messages, so awareness is taken out here."""

    path = "wall"

    def __init__(self, socket, awareness):
        self.socket = socket
        self.awareness = awareness

    async def __aiter__(self):
        async for message in self.socket:
            if message[0] == YMessageType.AWARENESS:
                self.awareness.apply_awareness_update(read_message(message[1:]), self)
            yield message

    async def send(self, message):
        await self.socket.send(message)


async def main(address):
    doc = Doc()
    awareness = Awareness(doc)
    names = {
        "awareness": awareness,
        "attributes": doc.get("attributes", type=Map),
        "properties": doc.get("properties", type=Map),
        "text": doc.get("text/Description", type=Text),
        "refusals": doc.get("refusals", type=Array),
    }
    async with connect(address, proxy=None) as socket, Provider(doc, SocketChannel(socket, awareness)):
        awareness.set_local_state({"tool": "pycrdt"})
        await socket.send(create_awareness_message(awareness.encode_awareness_update([doc.client_id])))
        while line := await asyncio.to_thread(sys.stdin.readline):
            print(json.dumps(eval(line, names)), flush=True)


asyncio.run(main(sys.argv[1]))
