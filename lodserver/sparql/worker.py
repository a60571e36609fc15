"""A query process. It takes jobs over a socket, and ends when its standard input closes."""

import os
import re
import resource
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from lodserver.processes import exit_with_parent
from lodserver.site.settings import SparqlSettings
from lodserver.sparql.channel import Channel
from lodserver.sparql.evaluation import evaluate
from lodserver.sparql.job import Job, QueryError

# A result up to this size is sent whole, so that a failure still gets its own status.
HELD_BYTES = 4_000_000
IDLE_SECONDS = 60
_PIECE_BYTES = 250_000
_STACK_BYTES = 256 * 2**20
_RETIRE_ABOVE_KB = 200_000
_HEAVY_SECONDS = 0.05  # A quicker query cannot have taken much memory.


class Piece(NamedTuple):
    """A part of a result, or the error that ends it."""

    format: str
    data: bytes
    last: bool = False
    error: QueryError | None = None
    retire: bool = False  # The process has grown, and would not give the memory back.


class _Sender:
    """Takes a result as the engine writes it, and sends it to the server in pieces."""

    def __init__(self, channel: Channel, limit_mb: float) -> None:
        self._channel = channel
        self._limit_mb = limit_mb
        self._format = ""
        self._held = bytearray()
        self._sent = 0

    def begin(self, format_: str) -> "_Sender":
        self._format = format_
        return self

    def write(self, data: bytes) -> int:
        self._held += data
        if self._sent + len(self._held) > self._limit_mb * 10**6:
            raise QueryError(
                503,
                f"The result is larger than the limit of {self._limit_mb:g} MB. "
                "Use LIMIT and OFFSET, or download the release.",
            )
        most_held = _PIECE_BYTES if self._sent else HELD_BYTES
        if len(self._held) > most_held:
            self._send(Piece(self._format, bytes(self._held)))
            self._sent += len(self._held)
            self._held.clear()
        return len(data)

    def flush(self) -> None:
        pass

    def finish(self, error: QueryError | None, retire: bool) -> None:
        """Sends the last piece."""
        if error:
            self._held.clear()
        self._send(Piece(self._format, bytes(self._held), True, error, retire))

    def _send(self, piece: Piece) -> None:
        self._channel.send(tuple(piece))  # A plain tuple is pickled much more quickly.


def _memory_kb(name: str) -> int:
    """One of the figures in this process's status, or 0 where the system gives none."""
    with suppress(OSError):
        found = re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())
        if found:
            return int(found[1])
    return 0


def _serve(channel: Channel) -> None:
    settings: SparqlSettings
    path, settings = channel.receive()
    store = ox.Store.read_only(path) if path else ox.Store()
    limit = _memory_kb("VmData") * 1024 + settings.max_memory_mb * 2**20
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    fields: dict[str, Any] = {}
    while True:
        signal.alarm(IDLE_SECONDS)
        fields |= channel.receive()  # The scope stays from the last job, unless another comes.
        _answer(store, Job(**fields), settings, channel)


def _answer(store: ox.Store, job: Job, settings: SparqlSettings, channel: Channel) -> None:
    # The server kills a query that takes too long. This is for when it cannot.
    signal.alarm(int(job.timeout) + 5)
    started = time.monotonic()
    sender = _Sender(channel, settings.max_result_mb)
    error = None
    try:
        evaluate(store, job, settings, sender.begin)
    except QueryError as refusal:
        error = refusal
    was_heavy = time.monotonic() - started > _HEAVY_SECONDS
    sender.finish(error, was_heavy and _memory_kb("RssAnon") > _RETIRE_ABOVE_KB)


def _serve_and_exit(channel: Channel) -> None:
    try:
        _serve(channel)
    except MemoryError:
        os.abort()  # As the engine does, so that the server sees one cause.
    finally:
        os._exit(1)


def main() -> None:
    """Serves queries on the socket that the first argument gives the number of."""
    os.nice(10)  # Pages come first.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    threading.stack_size(_STACK_BYTES)
    channel = Channel(socket.socket(fileno=int(sys.argv[1])))
    threading.Thread(target=_serve_and_exit, args=[channel]).start()
    exit_with_parent(0)
