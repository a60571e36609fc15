"""Sending each dataset's external store the graphs that it does not have yet."""

import json
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from lodserver.errors import LodserverError, StoreError
from lodserver.external.connection import Connection
from lodserver.external.loading import replace_graph
from lodserver.progress import Progress
from lodserver.publish.build.graphs import dataset_graphs, write_statements
from lodserver.publish.build.store import PlannedGraph
from lodserver.publish.transaction import Transaction
from lodserver.rdf.namespaces import DSV, RDF
from lodserver.rdf.terms import graph_of
from lodserver.site.archive import DatasetRecord
from lodserver.site.generation import Generation

_LOADED_FILE = "loaded.json"


class _Loaded:
    """A file that notes, by address and graph, the key of what each store was last sent."""

    def __init__(self, file: Path, afresh: bool) -> None:
        self._file = file
        self._keys: dict[str, str] = {}
        if not afresh:
            with suppress(FileNotFoundError, ValueError):
                self._keys = json.loads(file.read_bytes())

    def has(self, address: str, graph: PlannedGraph) -> bool:
        return self._keys.get(f"{address} {graph.name}") == graph.key

    def add(self, address: str, graph: PlannedGraph) -> None:
        self._keys[f"{address} {graph.name}"] = graph.key
        self._file.write_text(json.dumps(self._keys))

    def remove(self, address: str, graph: PlannedGraph) -> None:
        self._keys.pop(f"{address} {graph.name}", None)
        self._file.write_text(json.dumps(self._keys))


def load_external_stores(
    transaction: Transaction, progress: Progress, afresh: bool = False
) -> None:
    """Sends each dataset's store the graphs that it lacks, or with `afresh` all of them."""
    site = transaction.site
    loaded = _Loaded(site.data / _LOADED_FILE, afresh)
    with closing(Generation.current(site)) as generation:
        for dataset in generation.datasets:
            address = transaction.settings.dataset(dataset.id).graph_store
            if not address:
                continue
            graphs = _graphs(transaction, generation, dataset)
            connection = Connection(dataset.id, address)
            for graph in progress.track(graphs, f"Loading {dataset.id} into its store"):
                if not loaded.has(address, graph):
                    loaded.remove(address, graph)  # An upload that fails leaves a part of it.
                    _upload(connection, graph, transaction.scratch / "upload.nt")
                    loaded.add(address, graph)


def _graphs(
    transaction: Transaction, generation: Generation, dataset: DatasetRecord
) -> list[PlannedGraph]:
    """The dataset's graphs. The history graph is last, since it is what replicas go by."""
    history = dataset.version_base
    graphs = dataset_graphs(transaction.site, generation.path, dataset, transaction.settings)
    if not graphs:
        # With nothing published, the history must say so.
        empty = graph_of([(history, RDF.type, DSV.VersionHistorySet)])
        return [PlannedGraph(history, "empty", partial(write_statements, empty.items()))]
    return sorted(graphs, key=lambda graph: graph.name == history)


def _upload(connection: Connection, graph: PlannedGraph, file: Path) -> None:
    with file.open("wb") as stream:
        graph.write(stream)
    try:
        replace_graph(connection, graph.name, file)
    except StoreError as error:
        raise LodserverError(
            f"{error}\nThe site is changed, but the store lists the releases that it did before. "
            "Once it works again, repeat 'lodserver publish', or run 'lodserver rebuild'."
        ) from None
