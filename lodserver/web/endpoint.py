"""What /sparql and /sparql/{id} each see."""

from collections import Counter
from functools import cached_property
from pathlib import Path

from lodserver.rdf.namespaces import COMMON_PREFIXES
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError, Scope
from lodserver.sparql.saved import query_files
from lodserver.vocab.catalog import Catalog, Dataset


class Endpoint:
    def __init__(self, catalog: Catalog, dataset: Dataset | None) -> None:
        self._catalog = catalog
        self.limits = catalog.settings.sparql
        self.dataset = dataset
        self.datasets = [dataset] if dataset else list(catalog.datasets.values())

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """A dataset's own spelling wins, unless datasets disagree on it."""
        own = {pair for dataset in self.datasets for pair in dataset.latest.record.prefixes.items()}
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

    def scope(self, version: str) -> Scope:
        contents = self._catalog.generation.contents
        named = [name for dataset in self.datasets for name in contents.named_graphs[dataset.id]]
        base = "urn:x-lodserver:sparql"
        if self.datasets:
            base = endpoint_iri(self.datasets[0].record, self._catalog.settings)
        if version in ("", LATEST) and not self.dataset:
            return Scope(base, contents.default_graphs, named, self.prefixes)
        releases = [r for dataset in self.datasets if (r := dataset.release(version or LATEST))]
        if not releases:
            known = ", ".join(
                dict.fromkeys(v for dataset in self.datasets for v in dataset.releases)
            )
            raise QueryError(404, f"There is no release '{version}'. These exist: {known}.")
        return Scope(base, [r.graph_name for r in releases], named, self.prefixes, may_overlap=True)

    def query_files(self) -> dict[str, Path]:
        folder = self._catalog.generation.site.queries
        own = self.datasets if len(self.datasets) == 1 else []
        return query_files([folder, *(folder / dataset.id for dataset in own)])
