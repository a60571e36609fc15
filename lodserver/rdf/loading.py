"""Loading N-Triples that lodserver wrote itself, in parts of bounded size."""

from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

# Oxigraph's loader needs about eight times the size of what it is given at once.
_LOADED_AT_ONCE = 40_000_000


def parts(file: Path, size: int) -> Iterator[bytes]:
    """Blank nodes keep their identity only within a part, so the first one has them all."""
    with file.open("rb") as stream:
        if file.stat().st_size <= size:
            yield stream.read()
            return
        yield b"".join(line for line in stream if b"_:" in line)
        stream.seek(0)
        while lines := stream.readlines(size):
            yield b"".join([line for line in lines if b"_:" not in line])


def load_file(store: ox.Store, file: Path, graph: ox.NamedNode | None = None) -> None:
    for part in parts(file, _LOADED_AT_ONCE):
        store.bulk_load(part, ox.RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
