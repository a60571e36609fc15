"""The graphs of inferred triples that a generation's store holds."""

import io
from collections.abc import Iterator, Sequence
from functools import partial
from hashlib import sha256
from pathlib import Path

from lodserver.errors import SiteError
from lodserver.publish.build.deltas import indexed_graph
from lodserver.publish.build.graphs import write_statements
from lodserver.publish.build.store import PlannedGraph
from lodserver.rdf.inference import TooManyConsequencesError, axioms_of, consequences
from lodserver.rdf.terms import Properties, Term, Triple
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.presentation import served_releases
from lodserver.site.settings import Settings

_Statements = list[tuple[str, Properties]]


class Inferences:
    """Plans a graph of what follows from each release, and one for the whole site.

    A latest release also draws on the axioms in the latest releases of the other datasets.
    """

    def __init__(
        self, generation: Path, datasets: Sequence[DatasetRecord], settings: Settings
    ) -> None:
        self._generation = generation
        self._settings = settings
        # By the name of a release's own graph, that of what follows from it.
        self.of_releases: dict[str, PlannedGraph] = {}
        # These three are by dataset, and are about its latest release.
        self._latest: dict[str, ReleaseRecord] = {}
        self._inferring: dict[str, PlannedGraph] = {}
        self._found: dict[str, _Statements] = {}
        served = {dataset.id: served_releases(dataset, settings) for dataset in datasets}
        for id_, releases in served.items():
            if releases:
                self._latest[id_] = releases[-1]
        for dataset in datasets:
            if settings.dataset(dataset.id).inference:
                for release in served[dataset.id]:
                    self._plan(dataset, release)

    def _plan(self, dataset: DatasetRecord, release: ReleaseRecord) -> None:
        name = dataset.graph_name(release.version)
        sources = [release, *self._others(dataset.id, release)]
        key = _key([source.digest for source in sources])
        write = partial(self._write, dataset.id, release)
        graph = PlannedGraph(f"{name}/inferred", key, write, from_index=True)
        self.of_releases[name] = graph
        self._inferring[dataset.id] = graph  # The latest release is planned last.

    @property
    def of_site(self) -> PlannedGraph | None:
        """What follows from all latest releases, without what any of them states."""
        planned = list(self._inferring.values())
        if not planned:
            return None
        if len(self._latest) == 1:
            return planned[0]
        key = _key([(graph.name, graph.key) for graph in planned])
        name = f"urn:x-lodserver:inferred:{key}"
        return PlannedGraph(name, key, self._write_site, from_index=True)

    @property
    def graphs(self) -> list[PlannedGraph]:
        """All graphs of inferred triples: those of the releases, and then that of the site."""
        graphs = list(self.of_releases.values())
        of_site = self.of_site
        if of_site:
            graphs.append(of_site)
        return graphs

    def _others(self, id_: str, release: ReleaseRecord) -> list[ReleaseRecord]:
        """The releases of other datasets on whose axioms this one draws."""
        if release is not self._latest[id_]:
            return []
        return [latest for other, latest in self._latest.items() if other != id_]

    def _write(self, id_: str, release: ReleaseRecord, stream: io.BufferedIOBase) -> None:
        if release is self._latest[id_]:
            write_statements(self._of_latest(id_), stream)
        else:
            write_statements(self._infer(id_, release), stream)

    def _of_latest(self, id_: str) -> _Statements:
        """What follows from a latest release. It is kept, since the site's graph needs it too."""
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
        """What follows from the latest releases, without any triple that another graph has.

        A triple in two default graphs would match twice.
        """
        rest = {id_: dict(self._of_latest(id_)) for id_ in self._inferring}
        for release in self._latest.values():
            with indexed_graph(self._generation, release) as stated:
                for inferred in rest.values():
                    for subject in stated:
                        if subject in inferred:
                            inferred[subject] = _without(inferred[subject], [stated[subject]])
        earlier: list[dict[str, Properties]] = []
        for inferred in rest.values():
            for subject, properties in inferred.items():
                yield subject, _without(properties, [graph.get(subject, {}) for graph in earlier])
            earlier.append(inferred)


def _key(sources: object) -> str:
    return sha256(repr(sources).encode()).hexdigest()


def _without(properties: Properties, others: list[Properties]) -> Properties:
    """The properties, without the values that any of the others has."""
    rest = {}
    for predicate, values in properties.items():
        known: set[Term] = set()
        for other in others:
            known.update(other.get(predicate, ()))
        rest[predicate] = [value for value in values if value not in known]
    return rest
