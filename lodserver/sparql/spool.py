"""Passing a large result on while it is still being made."""

import os
import tempfile
import threading
from collections.abc import Callable, Iterator

from lodserver.sparql.job import QueryError
from lodserver.sparql.worker import Piece

_READ_BYTES = 250_000


class Spool:
    """A file between a query and its client, so that a slow client holds no query process."""

    def __init__(self, first: bytes, rest: Iterator[Piece], done: Callable[[bool], None]) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._changed = threading.Condition()
        self._size = 0
        self._finished = False
        self._error: QueryError | None = None
        threading.Thread(target=self._fill, args=(first, rest, done), daemon=True).start()

    def _fill(self, first: bytes, rest: Iterator[Piece], done: Callable[[bool], None]) -> None:
        reusable = False
        error: QueryError | None = QueryError(503, "The server has no room for this result.")
        try:
            self._append(first)
            for piece in rest:
                self._append(piece.data)
                if piece.last:
                    reusable, error = not piece.retire, piece.error
        except (OSError, ValueError):
            pass  # The disk is full, or the client has gone and the file is closed.
        finally:
            done(reusable)
            with self._changed:
                self._finished, self._error = True, error
                self._changed.notify()

    def _append(self, data: bytes) -> None:
        with self._changed:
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
            self._file.close()
