"""Filling a generation's Oxigraph store, starting from the previous one where that is quicker."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

from lodserver.rdf.loading import load_file
from lodserver.site.generation import Generation

# Removing a triple takes about this many times as long as loading one.
_REMOVAL_COST = 4


@dataclass(frozen=True)
class PlannedGraph:
    name: str
    key: str  # Equal keys mean equal content.
    write: Callable[[io.BufferedIOBase], None]  # As N-Triples.
    from_index: bool = False  # It can be written only once the releases are indexed.


class StoreWriter:
    def __init__(
        self, path: Path, plan: Sequence[PlannedGraph], previous: Generation | None, scratch: Path
    ) -> None:
        keys = {graph.name: graph.key for graph in plan}
        stored = dict(previous.contents.stored) if previous else {}
        kept = sum(size for name, (key, size) in stored.items() if keys.get(name) == key)
        replaced = [name for name, (key, _) in stored.items() if keys.get(name, key) != key]
        # Graphs no longer offered stay, out of every query's reach, until they outweigh the rest.
        unused = sum(size for name, (_, size) in stored.items() if name not in keys)
        if (
            previous
            and previous.store
            and kept > max(unused, _REMOVAL_COST * sum(stored[n][1] for n in replaced))
        ):
            ox.Store.read_only(str(previous.store)).backup(path)
        else:
            stored, replaced = {}, []
        self._stored = stored
        self._file = scratch / "graph.nt"
        self._store = ox.Store(path)
        for name in replaced:
            self._store.remove_graph(ox.NamedNode(name))
            del stored[name]

    def load(self, graphs: Iterable[PlannedGraph]) -> None:
        for graph in graphs:
            if graph.name not in self._stored:
                with self._file.open("wb") as stream:
                    graph.write(stream)
                name = ox.NamedNode(graph.name)
                self._store.add_graph(name)
                load_file(self._store, self._file, name)
                self._stored[graph.name] = (graph.key, self._file.stat().st_size)

    def finish(self) -> dict[str, tuple[str, int]]:
        """Closes the store, and returns the key and size of each graph in it."""
        self._store.flush()
        del self._store
        return self._stored
