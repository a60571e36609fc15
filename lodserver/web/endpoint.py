"""What /sparql and /sparql/{id} each see."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lodserver.rdf.namespaces import COMMON_PREFIXES
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError, Remote, Scope
from lodserver.sparql.saved import query_files
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset


class Endpoint:
    def __init__(self, catalog: Catalog, dataset: Dataset | None) -> None:
        self._catalog = catalog
        self.limits = catalog.settings.sparql
        self.dataset = dataset
        self._scopes: dict[str, Scope] = {}
        everything = [dataset] if dataset else list(catalog.datasets.values())
        # A query runs in one store: the embedded one, or that of a site's only dataset.
        self.datasets = everything if len(everything) == 1 else [d for d in everything if d.stored]

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """A dataset's own spelling wins, unless datasets disagree on it."""
        own = {pair for dataset in self.datasets for pair in dataset.latest.namespaces.items()}
        uses = Counter(name for name, _ in own)
        found = {
            d.id: d.paths.prefix for d in self.datasets if d.id.isalnum() and d.id[0].isalpha()
        }
        # Files sometimes get a standard namespace slightly wrong.
        return (
            found
            | {name: iri for name, iri in sorted(own) if uses[name] == 1}
            | {
                name: iri
                for name, iri in COMMON_PREFIXES.items()
                if uses[name] != 1 or name in ("rdf", "rdfs", "owl", "xsd")
            }
        )

    @property
    def can_infer(self) -> bool:
        inferred = self._catalog.generation.contents.inferred
        return any(release.graph_name in inferred for d in self.datasets for release in d.stored)

    def scope(self, version: str, infer: bool = False) -> Scope:
        """The graphs that a query sees. With `infer`, those of inferred triples are among them."""
        if (scope := self._scopes.get(version)) is None:
            scope = self._scope(version)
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
        added = (
            following(scope.default_graphs) if scope.may_overlap else [contents.inferred_default]
        )
        return replace(
            scope,
            default_graphs=[*scope.default_graphs, *added],
            named_graphs=[*scope.named_graphs, *following(scope.named_graphs)],
            may_overlap=scope.may_overlap and len(scope.default_graphs) > 1,
        )

    def _scope(self, version: str) -> Scope:
        catalog, contents = self._catalog, self._catalog.generation.contents
        if not self.datasets and catalog.sources:
            for error in catalog.unavailable.values():
                raise error
            known = ", ".join(f"/sparql/{id_}" for id_ in catalog.sources)
            raise QueryError(404, f"Each dataset here has an endpoint of its own: {known}.")
        base = "urn:x-lodserver:sparql"
        if self.datasets:
            base = endpoint_iri(self.datasets[0].record, catalog.settings)
        releases = [r for dataset in self.datasets if (r := dataset.release(version or LATEST))]
        if version not in ("", LATEST) and not releases:
            known = ", ".join(dict.fromkeys(v for d in self.datasets for v in d.releases))
            raise QueryError(404, f"There is no release '{version}'. These exist: {known}.")
        if self.datasets and (source := catalog.sources.get(self.datasets[0].id)):
            store, public = source.store, source.store.rewriting.public
            graphs = [public(g) for g in (*source.graphs.values(), *source.other_graphs) if g]
            default = [public(source.graphs.get(releases[0].version, releases[0].graph_name))]
            remote = Remote(store.id, store.url, store.rewriting, store.row_cap)
            return Scope(base, default, graphs, self.prefixes, remote=remote)
        named = [name for dataset in self.datasets for name in contents.named_graphs[dataset.id]]
        if version in ("", LATEST) and not self.dataset and not catalog.sources:
            return Scope(base, contents.default_graphs, named, self.prefixes)
        return Scope(base, [r.graph_name for r in releases], named, self.prefixes, may_overlap=True)

    def query_files(self) -> dict[str, Path]:
        folder = self._catalog.generation.site.queries
        own = self.datasets if len(self.datasets) == 1 else []
        return query_files([folder, *(folder / dataset.id for dataset in own)])
