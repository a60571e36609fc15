"""The datasets of a site as one generation, and the external stores, have them."""

from collections.abc import Iterator, Mapping
from itertools import permutations

from lodserver.errors import StoreError
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.site.paths import mounts, namespace_base
from lodserver.site.presentation import dated
from lodserver.site.settings import Settings
from lodserver.vocab.collection import Collection
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.vocab.remote.source import Source


class Catalog:
    def __init__(
        self,
        generation: Generation,
        settings: Settings,
        sources: Mapping[str, Source] | None = None,
    ) -> None:
        self.generation = generation
        self.settings = settings
        self.sources = sources or {}
        records = {record.id: record for record in generation.datasets}
        records |= {id_: source.record for id_, source in self.sources.items()}
        mounted = mounts(records.values(), settings)
        self.datasets: dict[str, Dataset] = {}
        self.unavailable: dict[str, StoreError] = {}  # Stores that have not answered yet.
        for id_, record in records.items():
            own = settings.dataset(id_)
            if source := self.sources.get(id_):
                releases, rewriting = source.releases, source.store.rewriting
                if not releases:
                    self.unavailable[id_] = source.error
            else:
                rewriting = generation.presentations[id_].rewriting
                releases = [
                    StoredRelease(generation, record, dated(record.release(version), own), settings)
                    for version in generation.contents.versions[id_]
                ]
            if releases:
                self.datasets[id_] = Dataset(record, own, mounted[id_], rewriting, releases)
        self._stored = {d: d.stored[-1] for d in self.datasets.values() if d.stored}
        self.vocabularies = [release.index for release in self._stored.values()]
        self._collections: dict[StoredRelease, Collection] = {}
        self._using: dict[Dataset, list[tuple[Dataset, Collection]]] = {}
        places = [(dataset.mount, dataset) for dataset in self.datasets.values()]
        # The releases of a dataset that shares its namespace are named below the other's mount.
        places += [
            (f"{other.mount}/{dataset.id}/version", dataset)
            for other, dataset in permutations(self.datasets.values(), 2)
            if dataset.record.version_base
            == f"{namespace_base(other.record.namespace)}/{dataset.id}/version"
        ]
        self._deepest_first = sorted(places, key=lambda place: -len(place[0]))

    @classmethod
    def of(cls, site: Site) -> "Catalog":
        """Without asking any external store."""
        settings = load_settings(site)
        return cls(Generation.current(site, settings.has_endpoints), settings)

    def collection(self, release: StoredRelease) -> Collection:
        if release not in self._collections:
            self._collections[release] = Collection(release.index, self.vocabularies)
        return self._collections[release]

    def collections_using(self, dataset: Dataset) -> list[tuple[Dataset, Collection]]:
        """The collections with an item about one of the dataset's resources."""
        if dataset not in self._using:
            self._using[dataset] = [
                (holder, collection)
                for holder, release in self._stored.items()
                if release.summary.items and dataset.stored
                if (collection := self.collection(release))
                and dataset.stored[-1].index.has_any(collection.items.facet("subject").terms)
            ]
        return self._using[dataset]

    def mounted_over(self, path: str) -> Iterator[tuple[Dataset, str]]:
        """The datasets under whose mounts `path` lies, each with the rest of the path."""
        for place, dataset in self._deepest_first:
            if place == dataset.mount:
                if path == place or path.startswith(f"{place}/"):
                    yield dataset, path[len(place) :]
            elif path.startswith(place):
                yield dataset, path[len(place) - len("/version") :]

    def likely_homes(self, iri: str) -> list[Dataset]:
        """All datasets, those in whose namespace `iri` lies first."""

        def fit(dataset: Dataset) -> int:
            return -len(dataset.paths.root) if iri.startswith(dataset.paths.root) else 0

        return sorted(self.datasets.values(), key=fit)
