"""Loading N-Triples that lodserver wrote itself, in parts of bounded size."""

from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

# Oxigraph's loader needs about eight times the size of what it is given at once.
_LOADED_AT_ONCE = 40_000_000


def parts(file: Path, size: int) -> Iterator[bytes]:
    """The lines of an N-Triples file, in parts of about `size` bytes.

    Blank nodes keep their identity only within a part, so the first one has them all.
    """
    with file.open("rb") as stream:
        if file.stat().st_size <= size:
            yield stream.read()
            return
        yield b"".join(line for line in stream if b"_:" in line)
        stream.seek(0)
        while True:
            lines = stream.readlines(size)
            if not lines:
                return
            yield b"".join([line for line in lines if b"_:" not in line])


def load_file(store: ox.Store, file: Path, graph: ox.NamedNode | None = None) -> None:
    """Loads an N-Triples file into `graph`, or else into the store's default graph."""
    for part in parts(file, _LOADED_AT_ONCE):
        store.bulk_load(part, ox.RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
