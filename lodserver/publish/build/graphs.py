"""Which named graphs a generation's store holds."""

import gzip
import io
import shutil
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path

from lodserver.history.deltas import PARTS, stored_pairs
from lodserver.history.graph import delta_iri, history_triples
from lodserver.publish.build.deltas import DeltaFiles, indexed_graph
from lodserver.publish.build.store import PlannedGraph
from lodserver.rdf.storage import by_subject, decode, side_by_side
from lodserver.rdf.terms import Statements, Triple, graph_of, is_blank, triples_of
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
    graphs += [_release_graph(site, dataset, release) for release in releases]
    for old, new in stored_pairs(releases):
        files = DeltaFiles(generation, old, new)
        for part in PARTS:
            name = f"{delta_iri(dataset, old.version, new.version)}/{part}"
            write = partial(files.copy_to, part)
            graphs.append(PlannedGraph(name, old.digest + new.digest, write, from_index=True))
    return graphs


def default_graphs(
    site: Site, generation: Path, latest: list[tuple[DatasetRecord, ReleaseRecord]]
) -> Iterator[PlannedGraph]:
    """The latest releases, each less what an earlier one says, which would count twice."""
    for position, (dataset, release) in enumerate(latest):
        repeated: set[Triple] = set()
        for _, earlier in latest[:position]:
            repeated.update(_shared(generation, release, earlier))
        if repeated:
            yield _remainder_graph(site, release, repeated)
        else:
            yield _release_graph(site, dataset, release)


def write_statements(found: Statements, stream: io.BufferedIOBase) -> None:
    """Writes the statements as N-Triples."""
    stream.writelines(lines.encode() for lines in ntriples.write(found))


def _release_graph(site: Site, dataset: DatasetRecord, release: ReleaseRecord) -> PlannedGraph:
    def write(stream: io.BufferedIOBase) -> None:
        if isinstance(release, PresentedRelease):
            write_statements(statements(site, release), stream)
            return
        with gzip.open(triples_file(site, release)) as archived:
            shutil.copyfileobj(archived, stream, 1 << 20)

    return PlannedGraph(dataset.graph_name(release.version), release.digest, write)


def _remainder_graph(site: Site, release: ReleaseRecord, left_out: set[Triple]) -> PlannedGraph:
    """The release without some of its triples."""
    key = sha256(repr([release.digest, *sorted(map(repr, left_out))]).encode()).hexdigest()
    triples = triples_of(statements(site, release))
    rest = (triple for triple in triples if triple not in left_out)
    write = partial(write_statements, by_subject(rest))
    return PlannedGraph(f"urn:x-lodserver:rest:{key}", key, write)


def _shared(generation: Path, one: ReleaseRecord, other: ReleaseRecord) -> Iterator[Triple]:
    """The triples that both releases have, except those with a blank node."""
    with indexed_graph(generation, one) as left, indexed_graph(generation, other) as right:
        for subject, ours, theirs in side_by_side(left, right):
            if not ours or not theirs or is_blank(subject):
                continue
            our_triples = set(triples_of([(subject, decode(ours))]))
            for _, predicate, value in triples_of([(subject, decode(theirs))]):
                if (subject, predicate, value) in our_triples and not is_blank(value):
                    yield subject, predicate, value
