"""Small aids for reading bytes."""

import io
import mmap
from collections.abc import Iterator
from typing import IO


def chunks_of(stream: IO[bytes], size: int) -> Iterator[bytes]:
    """The rest of a stream, in pieces of at most `size` bytes."""
    while True:
        chunk = stream.read(size)
        if not chunk:
            return
        yield chunk


def line_at(data: bytes | mmap.mmap, position: int) -> int:
    """The number of the line in which a position lies, counted from 1."""
    return data[:position].count(b"\n") + 1


class LineCounter(io.BufferedReader):
    """Hands over a line at a time, which shows how far a parser has come."""

    def __init__(self, stream: io.FileIO | io.BytesIO) -> None:
        super().__init__(stream)
        self.line = 0
        self._at_line_start = True

    def read(self, size: int | None = -1, /) -> bytes:
        if self._at_line_start:
            self.line += 1
        piece = self.readline(size)
        self._at_line_start = piece.endswith(b"\n")
        return piece
