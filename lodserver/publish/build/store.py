"""Filling a generation's Oxigraph store, starting from the previous one where that is quicker."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

from lodserver.rdf.loading import load_file
from lodserver.site.generation import Generation

# Removing a triple takes about this many times as long as loading one.
_REMOVAL_COST = 4
_QUAD_BYTES_AT_ONCE = 40_000_000

KeyAndSize = tuple[str, int]  # Of a graph in the store.


@dataclass(frozen=True)
class PlannedGraph:
    name: str
    key: str  # Equal keys mean equal content.
    write: Callable[[io.BufferedIOBase], None]  # As N-Triples.
    from_index: bool = False  # It is a delta, which can be written only once the releases are read.


class StoreWriter:
    def __init__(
        self, path: Path, plan: Sequence[PlannedGraph], previous: Generation | None, scratch: Path
    ) -> None:
        """Starts the store at `path`, with what the previous one has of the `plan`."""
        keys = {graph.name: graph.key for graph in plan}
        self._stored: dict[str, KeyAndSize] = {}
        if previous and previous.store and _is_worth_copying(previous.contents.stored, keys):
            ox.Store.read_only(str(previous.store)).backup(path)
            self._stored = dict(previous.contents.stored)
        self._file = scratch / "graph.nt"
        self._store = ox.Store(path)
        for name, (key, _) in list(self._stored.items()):
            if name in keys and keys[name] != key:
                self._store.remove_graph(ox.NamedNode(name))
                del self._stored[name]

    def load(self, graphs: Iterable[PlannedGraph]) -> None:
        """Loads those of the graphs that the store lacks."""
        # Each load leaves files behind that slow down queries, so the many deltas share one.
        quads = bytearray()
        for graph in graphs:
            if graph.name in self._stored:
                continue
            with self._file.open("wb") as stream:
                graph.write(stream)
            size, name = self._file.stat().st_size, ox.NamedNode(graph.name)
            self._store.add_graph(name)
            if graph.from_index and size < _QUAD_BYTES_AT_ONCE:
                quads += self._file.read_bytes().replace(b" .\n", f" {name} .\n".encode())
            else:
                load_file(self._store, self._file, name)
            self._stored[graph.name] = (graph.key, size)
            if len(quads) > _QUAD_BYTES_AT_ONCE:
                self._load_quads(quads)
        self._load_quads(quads)

    def _load_quads(self, quads: bytearray) -> None:
        """Loads the N-Quads, and empties the buffer."""
        if quads:
            self._store.bulk_load(bytes(quads), ox.RdfFormat.N_QUADS, lenient=True)
            quads.clear()

    def finish(self) -> dict[str, KeyAndSize]:
        """Closes the store, and returns the key and size of each graph in it."""
        self._store.flush()
        del self._store
        return self._stored


def _is_worth_copying(stored: Mapping[str, KeyAndSize], wanted: Mapping[str, str]) -> bool:
    """Whether a store with these graphs is a better start than an empty one.

    Graphs that are no longer wanted stay in it, out of every query's reach, until they outweigh
    the rest.
    """
    kept = replaced = unused = 0
    for name, (key, size) in stored.items():
        if name not in wanted:
            unused += size
        elif wanted[name] == key:
            kept += size
        else:
            replaced += size
    return kept > max(unused, _REMOVAL_COST * replaced)
