"""Which named graphs a generation's store holds."""

import gzip
import io
import shutil
from functools import partial
from hashlib import sha256
from pathlib import Path

from lodserver.history.deltas import PARTS, stored_pairs
from lodserver.history.graph import delta_iri, history_triples
from lodserver.publish.build.deltas import DeltaFiles
from lodserver.publish.build.store import PlannedGraph
from lodserver.rdf.terms import Statements, graph_of
from lodserver.rdf.writing import ntriples
from lodserver.site.archive import DatasetRecord, ReleaseRecord, triples_file
from lodserver.site.folder import Site
from lodserver.site.paths import endpoint_iri
from lodserver.site.presentation import PresentedRelease, served_releases, statements
from lodserver.site.settings import Settings


def dataset_graphs(
    site: Site, generation: Path, dataset: DatasetRecord, settings: Settings
) -> list[PlannedGraph]:
    """A dataset's history, its releases, and the insertions and deletions of its deltas."""
    releases = served_releases(dataset, settings)
    if not releases:
        return []
    history = graph_of(history_triples(dataset, releases, endpoint_iri(dataset, settings)))
    history_key = sha256(repr(history).encode()).hexdigest()
    write_history = partial(write_statements, history.items())
    graphs = [PlannedGraph(dataset.version_base, history_key, write_history)]
    graphs += [release_graph(site, dataset, release) for release in releases]
    for old, new in stored_pairs(releases):
        files = DeltaFiles(generation, old, new)
        for part in PARTS:
            name = f"{delta_iri(dataset, old.version, new.version)}/{part}"
            write = partial(files.copy_to, part)
            graphs.append(PlannedGraph(name, old.digest + new.digest, write, from_index=True))
    return graphs


def write_statements(found: Statements, stream: io.BufferedIOBase) -> None:
    """Writes the statements as N-Triples."""
    stream.writelines(lines.encode() for lines in ntriples.write(found))


def release_graph(site: Site, dataset: DatasetRecord, release: ReleaseRecord) -> PlannedGraph:
    """The graph of one release."""

    def write(stream: io.BufferedIOBase) -> None:
        if isinstance(release, PresentedRelease):
            write_statements(statements(site, release), stream)
            return
        with gzip.open(triples_file(site, release)) as archived:
            shutil.copyfileobj(archived, stream, 1 << 20)

    return PlannedGraph(dataset.graph_name(release.version), release.digest, write)
