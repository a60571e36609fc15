"""A query process. It takes jobs over a socket, and ends when its standard input closes."""

import os
import re
import resource
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from lodserver.site.settings import SparqlSettings
from lodserver.sparql.evaluation import evaluate
from lodserver.sparql.job import Job, QueryError

# A result up to this size is sent whole, so that a failure still gets its own status.
HELD_BYTES = 4_000_000
IDLE_SECONDS = 60
_PIECE_BYTES = 250_000
_STACK_BYTES = 256 * 2**20
_RETIRE_ABOVE_KB = 200_000


class Piece(NamedTuple):
    format: str
    data: bytes
    last: bool = False
    error: QueryError | None = None
    retire: bool = False  # The process has grown, and would not give the memory back.


class _Sender:
    def __init__(self, connection: Connection, limit_mb: float) -> None:
        self._connection = connection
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
        if len(self._held) > (_PIECE_BYTES if self._sent else HELD_BYTES):
            self._connection.send(tuple(Piece(self._format, bytes(self._held))))
            self._sent += len(self._held)
            self._held.clear()
        return len(data)

    def flush(self) -> None:
        pass

    def finish(self, error: QueryError | None, retire: bool) -> None:
        data = b"" if error else bytes(self._held)
        self._connection.send(tuple(Piece(self._format, data, True, error, retire)))


def _memory_kb(name: str) -> int:
    with suppress(OSError):
        if match := re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(match[1])
    return 0


def _serve(connection: Connection) -> None:
    settings: SparqlSettings
    path, settings = connection.recv()
    store = ox.Store.read_only(path) if path else ox.Store()
    limit = _memory_kb("VmData") * 1024 + settings.max_memory_mb * 2**20
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    while True:
        signal.alarm(IDLE_SECONDS)
        job: Job = connection.recv()
        # The server kills a query that takes too long. This is for when it cannot.
        signal.alarm(int(job.timeout) + 5)
        started = os.times().elapsed
        sender = _Sender(connection, settings.max_result_mb)
        error = None
        try:
            evaluate(store, job, settings, sender.begin)
        except QueryError as refusal:
            error = refusal
        heavy = os.times().elapsed - started > 0.05
        sender.finish(error, heavy and _memory_kb("RssAnon") > _RETIRE_ABOVE_KB)


def _serve_and_exit(connection: Connection) -> None:
    try:
        _serve(connection)
    except MemoryError:
        os.abort()  # As the engine does, so that the server sees one cause.
    finally:
        os._exit(1)


def main() -> None:
    os.nice(10)  # Pages come first.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_serve_and_exit, args=[Connection(int(sys.argv[1]))]).start()
    os.read(0, 1)
    os._exit(0)
