"""Filling a generation's Oxigraph store, starting from the previous one where that is quicker."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import pyoxigraph as ox

from lodserver.rdf.loading import load_file
from lodserver.site.generation import Generation

# Removing a triple takes about this many times as long as loading one.
_REMOVAL_COST = 4
_QUAD_BYTES_AT_ONCE = 40_000_000
_SMALL_GRAPH_BYTES = 2_000_000
_MOST_FILES = 300  # Each is open in every query process, and a system may allow only 1,024.
UNION = "urn:x-lodserver:latest"  # The graph that unites the latest releases.
# In a line of N-Triples, the start of a blank node that is the subject or the object.
_BLANK_NODE = re.compile(rb"^(_:)?(\S+ \S+ )(_:)?", re.MULTILINE)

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
        self._path = path
        self._stored: dict[str, KeyAndSize] = {}
        self.united: dict[str, str] = {}  # The graphs that are in `UNION`, with their keys.
        if previous and previous.store and _is_worth_copying(previous.contents.stored, keys):
            ox.Store.read_only(str(previous.store)).backup(path)
            self._stored = dict(previous.contents.stored)
            self.united = dict(previous.contents.united)
        self._file = scratch / "graph.nt"
        self._store = ox.Store(path)
        for name, (key, _) in list(self._stored.items()):
            if name in keys and keys[name] != key:
                self._take_out_of_union([name])
                self._store.remove_graph(ox.NamedNode(name))
                del self._stored[name]

    def load(self, graphs: Iterable[PlannedGraph]) -> None:
        """Loads those of the graphs that the store lacks."""
        # Each load leaves files behind that slow down queries, so small graphs share one.
        quads = bytearray()
        for graph in graphs:
            if graph.name in self._stored:
                continue
            with self._file.open("wb") as stream:
                graph.write(stream)
            size, name = self._file.stat().st_size, ox.NamedNode(graph.name)
            self._store.add_graph(name)
            if size < (_QUAD_BYTES_AT_ONCE if graph.from_index else _SMALL_GRAPH_BYTES):
                lines = self._file.read_bytes()
                if not graph.from_index:
                    lines = _with_own_blank_nodes(lines, len(self._stored))
                quads += lines.replace(b" .\n", f" {name} .\n".encode())
            else:
                load_file(self._store, self._file, name)
            self._stored[graph.name] = (graph.key, size)
            if len(quads) > _QUAD_BYTES_AT_ONCE:
                self._load_quads(quads)
        self._load_quads(quads)

    def unite(self, names: Sequence[str]) -> list[str]:
        """At most one graph that has the triples of all these, each once. They must be loaded."""
        wanted = set(names) if len(names) > 1 else set()
        union = ox.NamedNode(UNION)
        new = [name for name in names if name in wanted and name not in self.united]
        if new:
            quads = chain.from_iterable(map(self._quads_of, new))
            # From the store itself, so that a blank node is the same in both graphs.
            self._store.bulk_extend(ox.Quad(q.subject, q.predicate, q.object, union) for q in quads)
        for name in new:
            self.united[name], _ = self._stored[name]
        self._take_out_of_union(self.united.keys() - wanted)
        return [UNION] if wanted else list(names)

    def _quads_of(self, name: str) -> Iterator[ox.Quad]:
        return self._store.quads_for_pattern(None, None, None, ox.NamedNode(name))

    def _take_out_of_union(self, names: Iterable[str]) -> None:
        """Removes the triples of these graphs from the union, unless another of it has them too."""
        gone = [name for name in names if self.united.pop(name, None)]
        union = ox.NamedNode(UNION)
        staying = set(map(ox.NamedNode, self.united))
        for quad in chain.from_iterable(map(self._quads_of, gone)):
            everywhere = self._store.quads_for_pattern(quad.subject, quad.predicate, quad.object)
            if not any(other.graph_name in staying for other in everywhere):
                self._store.remove(ox.Quad(quad.subject, quad.predicate, quad.object, union))

    def _load_quads(self, quads: bytearray) -> None:
        """Loads the N-Quads, and empties the buffer."""
        if quads:
            self._store.bulk_load(bytes(quads), ox.RdfFormat.N_QUADS, lenient=True)
            quads.clear()

    def finish(self) -> dict[str, KeyAndSize]:
        """Closes the store, and returns the key and size of each graph in it."""
        self._store.flush()
        del self._store  # While it is open, its files come and go.
        sizes = [file.stat().st_size for file in self._path.glob("*.sst")]
        if sum(size < _SMALL_GRAPH_BYTES for size in sizes) > _MOST_FILES:
            ox.Store(self._path).optimize()
        return self._stored


def _with_own_blank_nodes(lines: bytes, number: int) -> bytes:
    """The N-Triples with `number` in the name of each blank node, so that graphs share none."""
    if b"_:" not in lines:
        return lines
    start = b"_:g%d_" % number

    def renamed(line: re.Match[bytes]) -> bytes:
        subject, between, value = line.groups()
        return (start if subject else b"") + between + (start if value else b"")

    return _BLANK_NODE.sub(renamed, lines)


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
