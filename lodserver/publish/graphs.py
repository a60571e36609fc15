"""Which named graphs a generation's store holds."""

import gzip
import io
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import IO

from lodserver.history.deltas import PARTS, differences, stored_pairs
from lodserver.history.graph import delta_iri, history_triples
from lodserver.publish.store import PlannedGraph
from lodserver.rdf.storage import DiskGraph, by_subject, decode, side_by_side
from lodserver.rdf.terms import Statements, Triple, graph_of, is_blank, triples_of
from lodserver.rdf.writing import ntriples
from lodserver.site.archive import DatasetRecord, ReleaseRecord, triples_file
from lodserver.site.folder import Site
from lodserver.site.generation import INDEX_FILE, release_folder
from lodserver.site.paths import endpoint_iri
from lodserver.site.presentation import PresentedRelease, served_releases, statements
from lodserver.site.settings import Settings


def dataset_graphs(
    site: Site, generation: Path, dataset: DatasetRecord, settings: Settings
) -> list[PlannedGraph]:
    releases = served_releases(dataset, settings)
    if not releases:
        return []
    history = graph_of(history_triples(dataset, releases, endpoint_iri(dataset, settings)))
    return [
        PlannedGraph(
            dataset.version_base,
            sha256(repr(history).encode()).hexdigest(),
            partial(write_statements, history.items()),
        ),
        *(_release_graph(site, dataset, release) for release in releases),
        *(
            PlannedGraph(
                f"{delta_iri(dataset, pair.old.version, pair.new.version)}/{part}",
                pair.old.digest + pair.new.digest,
                partial(pair.write, part),
                from_index=True,
            )
            for pair in (_Delta(generation, *ends) for ends in stored_pairs(releases))
            for part in PARTS
        ),
    ]


@dataclass
class _Delta:
    """One pass finds both parts, so the other one waits in a file."""

    generation: Path
    old: ReleaseRecord
    new: ReleaseRecord
    waiting: dict[str, IO[bytes]] = field(default_factory=dict)

    def write(self, part: str, stream: io.BufferedIOBase) -> None:
        if part not in self.waiting:
            self._find()
        with self.waiting.pop(part) as file:
            file.seek(0)
            shutil.copyfileobj(file, stream)

    def _find(self) -> None:
        self.waiting = {part: tempfile.TemporaryFile() for part in PARTS}  # noqa: SIM115
        for file in self.waiting.values():
            weakref.finalize(self, file.close)
        old, new = (indexed_graph(self.generation, end) for end in (self.old, self.new))
        with old as before, new as after:
            for subject, *parts in differences(before, after):
                for file, properties in zip(self.waiting.values(), parts, strict=True):
                    if properties:
                        file.write("".join(ntriples.write([(subject, properties)])).encode())


def default_graphs(
    site: Site, generation: Path, latest: list[tuple[DatasetRecord, ReleaseRecord]]
) -> Iterator[PlannedGraph]:
    """The latest releases, each less what an earlier one says, which would count twice."""
    for position, (dataset, release) in enumerate(latest):
        repeated = {
            triple
            for _, earlier in latest[:position]
            for triple in _shared(generation, release, earlier)
        }
        if repeated:
            key = sha256(repr([release.digest, *sorted(map(repr, repeated))]).encode()).hexdigest()
            rest = (t for t in triples_of(statements(site, release)) if t not in repeated)
            write = partial(write_statements, by_subject(rest))
            yield PlannedGraph(f"urn:x-lodserver:rest:{key}", key, write)
        else:
            yield _release_graph(site, dataset, release)


def indexed_graph(generation: Path, release: ReleaseRecord) -> closing[DiskGraph]:
    return closing(DiskGraph.open(release_folder(generation, release) / INDEX_FILE))


def write_statements(found: Statements, stream: io.BufferedIOBase) -> None:
    stream.writelines(lines.encode() for lines in ntriples.write(found))


def _release_graph(site: Site, dataset: DatasetRecord, release: ReleaseRecord) -> PlannedGraph:
    def write(stream: io.BufferedIOBase) -> None:
        if isinstance(release, PresentedRelease):
            write_statements(statements(site, release), stream)
            return
        with gzip.open(triples_file(site, release)) as archived:
            shutil.copyfileobj(archived, stream, 1 << 20)

    return PlannedGraph(dataset.graph_name(release.version), release.digest, write)


def _shared(generation: Path, one: ReleaseRecord, other: ReleaseRecord) -> Iterator[Triple]:
    with indexed_graph(generation, one) as left, indexed_graph(generation, other) as right:
        for subject, *both in side_by_side(left, right):
            if all(both) and not is_blank(subject):
                ours, theirs = (set(triples_of([(subject, decode(text))])) for text in both)
                yield from (triple for triple in ours & theirs if not is_blank(triple[2]))
