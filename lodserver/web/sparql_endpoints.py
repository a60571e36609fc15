"""What /sparql and /sparql/{id} each see."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NoReturn

from lodserver.rdf.namespaces import COMMON_PREFIXES
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError, Remote, Scope
from lodserver.sparql.saved import query_files
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.vocab.remote.source import Source

# Files sometimes get these namespaces slightly wrong, so the standard ones always win.
_ALWAYS_STANDARD = ("rdf", "rdfs", "owl", "xsd")


class Endpoint:
    """The SPARQL endpoint of one dataset, or with None that of the whole site."""

    def __init__(self, catalog: Catalog, dataset: Dataset | None) -> None:
        self._catalog = catalog
        self.limits = catalog.settings.sparql
        self.dataset = dataset
        self._scopes: dict[str, Scope] = {}
        self.datasets = [dataset] if dataset else list(catalog.datasets.values())
        # A query runs in one store: the embedded one, or that of a site's only dataset.
        if len(self.datasets) > 1:
            self.datasets = [other for other in self.datasets if other.stored]

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """The prefixes that a query may use without declaring them.

        A dataset's own spelling wins, unless datasets disagree on it.
        """
        found = {}
        declared: set[tuple[str, str]] = set()
        for dataset in self.datasets:
            declared.update(dataset.latest.namespaces.items())
            if dataset.id.isalnum() and dataset.id[0].isalpha():
                found[dataset.id] = dataset.paths.prefix
        spellings = Counter(name for name, _ in declared)
        for name, iri in sorted(declared):
            if spellings[name] == 1:
                found[name] = iri
        for name, iri in COMMON_PREFIXES.items():
            if spellings[name] != 1 or name in _ALWAYS_STANDARD:
                found[name] = iri
        return found

    @property
    def can_infer(self) -> bool:
        """Whether any of its releases has a graph of inferred triples."""
        inferred = self._catalog.generation.contents.inferred
        for dataset in self.datasets:
            if any(release.graph_name in inferred for release in dataset.stored):
                return True
        return False

    def scope(self, version: str, infer: bool = False) -> Scope:
        """The graphs that a query sees. With `infer`, those of inferred triples are among them."""
        scope = self._scopes.get(version)
        if not scope:
            scope = self._scope(version or LATEST)
            if not scope.remote:  # What is known of an external store changes.
                self._scopes[version] = scope
        return self._with_inferred(scope) if infer else scope

    def _with_inferred(self, scope: Scope) -> Scope:
        if not self.can_infer:
            raise QueryError(
                400,
                "Nothing is inferred here. Leave 'infer' out, or ask the publisher to set "
                "inference = true for the dataset and to run 'lodserver rebuild'.",
            )
        contents = self._catalog.generation.contents

        def following(names: Sequence[str]) -> list[str]:
            return [contents.inferred[name] for name in names if name in contents.inferred]

        # A release's graph and that of its consequences share no triple.
        added = [contents.inferred_default]
        if scope.may_overlap:
            added = following(scope.default_graphs)
        return replace(
            scope,
            default_graphs=[*scope.default_graphs, *added],
            named_graphs=[*scope.named_graphs, *following(scope.named_graphs)],
            may_overlap=scope.may_overlap and len(scope.default_graphs) > 1,
        )

    def _scope(self, version: str) -> Scope:
        catalog = self._catalog
        if not self.datasets and catalog.sources:
            self._refuse_for_want_of_one_store()
        releases = self._releases(version)
        if self.datasets and self.datasets[0].id in catalog.sources:
            return self._external_scope(catalog.sources[self.datasets[0].id], releases[0])
        contents = catalog.generation.contents
        named = []
        for dataset in self.datasets:
            named += contents.named_graphs[dataset.id]
        if version == LATEST and not self.dataset and not catalog.sources:
            return Scope(self._base, contents.default_graphs, named, self.prefixes)
        default = [release.graph_name for release in releases]
        return Scope(self._base, default, named, self.prefixes, may_overlap=True)

    def _refuse_for_want_of_one_store(self) -> NoReturn:
        catalog = self._catalog
        if catalog.unavailable:
            raise next(iter(catalog.unavailable.values()))
        known = ", ".join(f"/sparql/{id_}" for id_ in catalog.sources)
        raise QueryError(404, f"Each dataset here has an endpoint of its own: {known}.")

    @property
    def _base(self) -> str:
        """The IRI that relative ones in a query are resolved against."""
        if not self.datasets:
            return "urn:x-lodserver:sparql"
        return endpoint_iri(self.datasets[0].record, self._catalog.settings)

    def _releases(self, version: str) -> list[Release]:
        """The release of that version in each dataset that has one. Some dataset must."""
        found = []
        known: dict[str, Release] = {}
        for dataset in self.datasets:
            known |= dataset.releases
            release = dataset.release(version)
            if release:
                found.append(release)
        if version != LATEST and not found:
            listed = ", ".join(known)
            raise QueryError(404, f"There is no release '{version}'. These exist: {listed}.")
        return found

    def _external_scope(self, source: Source, release: Release) -> Scope:
        store, public = source.store, source.store.rewriting.public
        in_store = [*source.graphs.values(), *source.other_graphs]
        named = [public(graph) for graph in in_store if graph]
        default = [public(source.graphs.get(release.version, release.graph_name))]
        remote = Remote(store.id, store.url, store.rewriting, store.row_cap)
        return Scope(self._base, default, named, self.prefixes, remote=remote)

    def query_files(self) -> dict[str, Path]:
        """The saved queries by name: those of the site, and of its dataset if it has just one."""
        folders = [self._catalog.generation.site.queries]
        if len(self.datasets) == 1:
            folders.append(folders[0] / self.datasets[0].id)
        return query_files(folders)
