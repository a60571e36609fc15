"""Small aids for reading bytes."""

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
