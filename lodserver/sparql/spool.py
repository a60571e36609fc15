"""Passing a large result on while it is still being made."""

import math
import os
import tempfile
import threading
from collections.abc import Callable, Iterator

from lodserver.sparql.job import QueryError
from lodserver.sparql.worker import Piece

_READ_BYTES = 250_000


class Room:
    """The bytes that all spools of a worker may hold together."""

    def __init__(self, size: float) -> None:
        self._free = size
        self._lock = threading.Lock()

    def take(self, size: int) -> None:
        with self._lock:
            if size > self._free:
                raise QueryError(
                    503,
                    "The server holds too many large results for other clients. Try again shortly.",
                    retry_after=10,
                )
            self._free -= size

    def give_back(self, size: int) -> None:
        with self._lock:
            self._free += size


class Spool:
    """A file between a query and its client, so that a slow client holds no query process."""

    def __init__(
        self,
        first: bytes,
        rest: Iterator[Piece],
        done: Callable[[bool], None],
        room: Room | None = None,
    ) -> None:
        self._room = room or Room(math.inf)
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._changed = threading.Condition()
        self._size = 0
        self._finished = False
        self._error: QueryError | None = None
        self._taken = 0
        try:
            self._append(first)  # Here, so that a want of room still gets its status.
        except BaseException:
            self.close()
            raise
        threading.Thread(target=self._fill, args=(rest, done), daemon=True).start()

    def _fill(self, rest: Iterator[Piece], done: Callable[[bool], None]) -> None:
        reusable = False
        error: QueryError | None = QueryError(503, "The server has no room for this result.")
        try:
            for piece in rest:
                self._append(piece.data)
                if piece.last:
                    reusable, error = not piece.retire, piece.error
        except QueryError as no_room:
            error = no_room
        except (OSError, ValueError):
            pass  # The disk is full, or the client has gone and the file is closed.
        finally:
            done(reusable)
            with self._changed:
                self._finished, self._error = True, error
                self._changed.notify()

    def _append(self, data: bytes) -> None:
        with self._changed:
            if not self._file.closed:
                self._room.take(len(data))
                self._taken += len(data)
            self._file.write(data)
            self._file.flush()
            self._size += len(data)
            self._changed.notify()

    def __iter__(self) -> Iterator[bytes]:
        position = 0
        while True:
            with self._changed:
                while position == self._size and not self._finished:
                    self._changed.wait()
            if self._error:
                # The status is long sent. No parser takes this line, and raising breaks the
                # connection, so that the response is incomplete as HTTP too.
                yield f'\n"\0 <<INCOMPLETE RESULT>> {self._error}\n'.encode()
                raise self._error
            data = os.pread(self._file.fileno(), min(_READ_BYTES, self._size - position), position)
            if not data:
                return
            position += len(data)
            yield data

    def close(self) -> None:
        with self._changed:
            self._room.give_back(self._taken)
            self._taken = 0
            self._file.close()
