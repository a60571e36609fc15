"""Messages between the server and a query process, over a socket.

A small message takes one system call at each end. That is half of what `multiprocessing` needs,
which matters beside a query that the engine answers in 0.05 ms.
"""

import pickle
import socket
import struct
from typing import Any

_LENGTH = struct.Struct("=Q")
_FIRST_READ = 1 << 16


class Channel:
    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._received = b""  # What has been read beyond the last message.

    @property
    def has_more(self) -> bool:
        """Whether the next message has begun to arrive, although the socket may be quiet."""
        return bool(self._received)

    def send(self, message: object) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._socket.sendall(_LENGTH.pack(len(data)) + data)

    def receive(self) -> Any:
        """The next message. Raises `EOFError` if the other end has gone."""
        data = self._received
        while len(data) < _LENGTH.size:
            data += self._read(_FIRST_READ)
        end = _LENGTH.size + _LENGTH.unpack_from(data)[0]
        while len(data) < end:
            data += self._read(end - len(data), socket.MSG_WAITALL)
        self._received = data[end:]
        return pickle.loads(memoryview(data)[_LENGTH.size : end])

    def _read(self, most: int, flags: int = 0) -> bytes:
        data = self._socket.recv(most, flags)
        if not data:
            raise EOFError
        return data
