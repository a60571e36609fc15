"""The graphs of inferred triples that a generation's store holds."""

import io
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from hashlib import sha256
from pathlib import Path

from lodserver.errors import SiteError
from lodserver.publish.graphs import indexed_graph, write_statements
from lodserver.publish.store import PlannedGraph
from lodserver.rdf.inference import TooManyConsequencesError, axioms_of, consequences
from lodserver.rdf.terms import Properties, Triple
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.presentation import served_releases
from lodserver.site.settings import Settings

_Statements = list[tuple[str, Properties]]


class Inferences:
    """A latest release also draws on the axioms in the latest releases of the other datasets."""

    def __init__(
        self, generation: Path, datasets: Sequence[DatasetRecord], settings: Settings
    ) -> None:
        self._generation = generation
        self._settings = settings
        served = [(dataset, served_releases(dataset, settings)) for dataset in datasets]
        self._latest = {dataset.id: releases[-1] for dataset, releases in served if releases}
        self._found: dict[str, _Statements] = {}  # Of latest releases, by dataset.
        # By the name of a release's own graph, that of what follows from it.
        self.of_releases: dict[str, PlannedGraph] = {}
        self._inferring: dict[str, PlannedGraph] = {}  # For latest releases, by dataset.
        for dataset, releases in served:
            if settings.dataset(dataset.id).inference:
                for release in releases:
                    self._plan(dataset, release)

    def _plan(self, dataset: DatasetRecord, release: ReleaseRecord) -> None:
        name = dataset.graph_name(release.version)
        digests = [other.digest for other in (release, *self._others(dataset.id, release))]
        key = sha256(repr(digests).encode()).hexdigest()
        write = partial(self._write, dataset.id, release)
        graph = PlannedGraph(f"{name}/inferred", key, write, from_index=True)
        self.of_releases[name] = self._inferring[dataset.id] = graph

    @property
    def of_site(self) -> PlannedGraph | None:
        """What follows from all latest releases, without what any of them states."""
        planned = list(self._inferring.values())
        if len(self._latest) == 1 or not planned:
            return next(iter(planned), None)
        key = sha256(repr([(graph.name, graph.key) for graph in planned]).encode()).hexdigest()
        return PlannedGraph(f"urn:x-lodserver:inferred:{key}", key, self._write_site, True)

    @property
    def graphs(self) -> list[PlannedGraph]:
        site = self.of_site
        return [*self.of_releases.values(), *([site] if site else [])]

    def _others(self, id_: str, release: ReleaseRecord) -> list[ReleaseRecord]:
        if release is not self._latest[id_]:
            return []
        return [latest for other, latest in self._latest.items() if other != id_]

    def _write(self, id_: str, release: ReleaseRecord, stream: io.BufferedIOBase) -> None:
        is_latest = release is self._latest[id_]
        write_statements(self._of_latest(id_) if is_latest else self._infer(id_, release), stream)

    def _of_latest(self, id_: str) -> _Statements:
        if id_ not in self._found:
            self._found[id_] = self._infer(id_, self._latest[id_])
        return self._found[id_]

    def _infer(self, id_: str, release: ReleaseRecord) -> _Statements:
        background: list[Triple] = []
        for other in self._others(id_, release):
            with indexed_graph(self._generation, other) as graph:
                background += axioms_of(graph)
        limit = self._settings.dataset(id_).max_inferred
        with indexed_graph(self._generation, release) as graph:
            try:
                return list(consequences(graph, background, limit))
            except TooManyConsequencesError:
                raise SiteError(
                    f"More than {limit:,} triples follow from {id_} {release.version}, so nothing "
                    f"was changed. Under [datasets.{id_}] in lodserver.toml, raise max_inferred, "
                    "or turn inference off."
                ) from None

    def _write_site(self, stream: io.BufferedIOBase) -> None:
        write_statements(self._once_each(), stream)

    def _once_each(self) -> Iterator[tuple[str, Properties]]:
        """A triple in two default graphs would match twice."""
        with ExitStack() as stack:
            stated = [
                stack.enter_context(indexed_graph(self._generation, release))
                for release in self._latest.values()
            ]
            earlier: list[dict[str, Properties]] = []
            for id_ in self._inferring:
                for subject, properties in self._of_latest(id_):
                    said = [graph.get(subject, {}) for graph in (*stated, *earlier)]
                    yield subject, _without(properties, said)
                earlier.append(dict(self._of_latest(id_)))


def _without(properties: Properties, others: list[Properties]) -> Properties:
    rest = {}
    for predicate, values in properties.items():
        known = {value for other in others for value in other.get(predicate, ())}
        rest[predicate] = [value for value in values if value not in known]
    return rest
