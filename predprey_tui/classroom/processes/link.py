"""Messages between the server and the processes that it starts: one JSON object a line."""

import asyncio
import json
import os
import select
import socket
import threading
import traceback
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

Message = dict[str, Any]

_LONGEST_MESSAGE = 32_000_000


def log_crash(error: Exception) -> None:
    """On the real standard error, which the server puts in the teacher's log."""
    with suppress(OSError):
        os.write(2, "".join(traceback.format_exception(error)).encode(errors="replace"))


class ServerEnd:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._finished = False

    @classmethod
    async def open(cls, end: socket.socket) -> "ServerEnd":
        return cls(*await asyncio.open_connection(sock=end, limit=_LONGEST_MESSAGE))

    @property
    def backed_up(self) -> bool:
        return self._writer.transport.get_write_buffer_size() > 0

    def send(self, **message: object) -> None:
        if not (self._finished or self._writer.is_closing()):
            self._writer.write(_encoded(message))

    async def messages(self) -> AsyncIterator[Message]:
        with suppress(ConnectionError):
            while (line := await self._reader.readline()).endswith(b"\n"):
                yield json.loads(line)

    def finish(self) -> None:
        """The other end sees a hang-up, but its last messages still come."""
        self._finished = True
        with suppress(OSError):
            self._writer.write_eof()

    def close(self) -> None:
        self._writer.transport.abort()


class ChildEnd:
    """Any thread may send; one thread receives."""

    def __init__(self, descriptor: int) -> None:
        self._socket = socket.socket(fileno=descriptor)
        self._socket.set_inheritable(False)
        self._sending = threading.Lock()
        self._received = bytearray()

    def send(self, **message: object) -> None:
        with self._sending, suppress(ConnectionError):
            self._socket.sendall(_encoded(message))

    def receive(self, patience: float | None = None) -> Message:
        """{} if nothing came in time. Raises EOFError once the server has hung up or died."""
        while b"\n" not in self._received:
            if not select.select([self._socket], [], [], patience)[0]:
                return {}
            try:
                data = self._socket.recv(1 << 16)
            except ConnectionError:
                data = b""
            if not data:
                raise EOFError
            self._received += data
        line, _, self._received = self._received.partition(b"\n")
        message: Message = json.loads(line)
        return message


def _encoded(message: Message) -> bytes:
    return json.dumps(message).encode() + b"\n"
