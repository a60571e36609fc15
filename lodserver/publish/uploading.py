"""Loading a dataset's graphs into an external store, by the Graph Store Protocol."""

import json
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from lodserver.errors import LodserverError, StoreError
from lodserver.external.connection import Connection
from lodserver.progress import Progress
from lodserver.publish.graphs import dataset_graphs, write_statements
from lodserver.publish.store import PlannedGraph
from lodserver.publish.transaction import Transaction
from lodserver.rdf.loading import parts
from lodserver.rdf.namespaces import DSV, RDF
from lodserver.rdf.terms import graph_of
from lodserver.site.generation import Generation

_PART_BYTES = 8_000_000
_SECONDS_PER_PART = 600
_MAX_REPLY_BYTES = 1_000_000
_LOADED_FILE = "loaded.json"


def load_external_stores(
    transaction: Transaction, progress: Progress, afresh: bool = False
) -> None:
    """Sends what the stores lack. The history graph goes last: it is what replicas go by."""
    site, settings = transaction.site, transaction.settings
    record = site.data / _LOADED_FILE
    loaded: dict[str, str] = {}  # By address and graph, the key of what was sent.
    if not afresh:
        with suppress(FileNotFoundError, ValueError):
            loaded = json.loads(record.read_bytes())
    with closing(Generation.current(site)) as generation:
        for dataset in generation.datasets:
            if not (address := settings.dataset(dataset.id).graph_store):
                continue
            graphs = dataset_graphs(site, generation.path, dataset, settings)
            # With nothing published, the history must say so.
            empty = [(dataset.version_base, RDF.type, DSV.VersionHistorySet)]
            write = partial(write_statements, graph_of(empty).items())
            graphs = graphs or [PlannedGraph(dataset.version_base, "empty", write)]
            graphs.sort(key=lambda graph: graph.name == dataset.version_base)
            connection = Connection(dataset.id, address)
            for graph in progress.track(graphs, f"Loading {dataset.id} into its store"):
                if loaded.get(entry := f"{address} {graph.name}") != graph.key:
                    loaded.pop(entry, None)
                    record.write_text(json.dumps(loaded))
                    _upload(connection, graph, transaction.scratch / "upload.nt")
                    loaded[entry] = graph.key
                    record.write_text(json.dumps(loaded))


def _upload(connection: Connection, graph: PlannedGraph, file: Path) -> None:
    with file.open("wb") as stream:
        graph.write(stream)
    try:
        for number, part in enumerate(parts(file, _PART_BYTES)):
            connection.request(
                "POST" if number else "PUT",
                _SECONDS_PER_PART,
                _MAX_REPLY_BYTES,
                params={"graph": graph.name},
                data=part or b"\n",
                headers={"Content-Type": "text/turtle"},
            )
    except StoreError as error:
        raise LodserverError(
            f"{error}\nThe site is changed, but the store lists the releases that it did before. "
            "Once it works again, repeat 'lodserver publish', or run 'lodserver rebuild'."
        ) from None
