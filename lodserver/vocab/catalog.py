"""The datasets of a site as one generation, and the external stores, have them."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from lodserver.errors import StoreError
from lodserver.rdf.namespaces import namespace_base
from lodserver.site.archive import DatasetRecord
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.site.paths import mounts
from lodserver.site.presentation import dated
from lodserver.site.settings import Settings
from lodserver.vocab.collection import Collection
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release, StoredRelease
from lodserver.vocab.remote.source import Source


class _Place(NamedTuple):
    """A path below which a dataset answers."""

    path: str
    dataset: Dataset


class Catalog:
    """All datasets that a site serves, and where each is mounted."""

    def __init__(
        self,
        generation: Generation,
        settings: Settings,
        sources: Mapping[str, Source] | None = None,
    ) -> None:
        self.generation = generation
        self.settings = settings
        self.sources = sources or {}
        self.datasets: dict[str, Dataset] = {}
        self.unavailable: dict[str, StoreError] = {}  # Stores that have not answered yet.
        self._add_datasets()
        self._latest_stored: dict[Dataset, StoredRelease] = {}
        for dataset in self.datasets.values():
            if dataset.stored:
                self._latest_stored[dataset] = dataset.stored[-1]
        self.vocabularies = [release.index for release in self._latest_stored.values()]
        self._collections: dict[StoredRelease, Collection] = {}
        self._using: dict[Dataset, list[tuple[Dataset, Collection]]] = {}
        self._deepest_first = sorted(self._places(), key=lambda place: -len(place.path))

    def _add_datasets(self) -> None:
        records = {record.id: record for record in self.generation.datasets}
        for id_, external in self.sources.items():
            records[id_] = external.record
        mounted = mounts(records.values(), self.settings)
        for id_, record in records.items():
            source = self.sources.get(id_)
            if source:
                releases = source.releases
                rewriting = source.store.rewriting
            else:
                releases = self._stored_releases(record)
                rewriting = self.generation.presentations[id_].rewriting
            if releases:
                settings = self.settings.dataset(id_)
                self.datasets[id_] = Dataset(record, settings, mounted[id_], rewriting, releases)
            elif source:
                self.unavailable[id_] = source.error

    def _stored_releases(self, dataset: DatasetRecord) -> list[Release]:
        releases: list[Release] = []
        for version in self.generation.contents.versions[dataset.id]:
            record = dated(dataset.release(version), self.settings.dataset(dataset.id))
            releases.append(StoredRelease(self.generation, dataset, record, self.settings))
        return releases

    def _places(self) -> list[_Place]:
        places = [_Place(dataset.mount, dataset) for dataset in self.datasets.values()]
        # The releases of a dataset that shares its namespace are named below the other's mount.
        for other, dataset in permutations(self.datasets.values(), 2):
            ending = f"/{dataset.id}/version"
            if dataset.record.version_base == namespace_base(other.record.namespace) + ending:
                places.append(_Place(other.mount + ending, dataset))
        return places

    @classmethod
    def of(cls, site: Site) -> "Catalog":
        """The catalog of a site's current generation. No external store is asked."""
        settings = load_settings(site)
        return cls(Generation.current(site, settings.has_endpoints), settings)

    def collection(self, release: StoredRelease) -> Collection:
        """The items of a release, seen through the site's vocabularies."""
        if release not in self._collections:
            self._collections[release] = Collection(release.index, self.vocabularies)
        return self._collections[release]

    def collections_using(self, dataset: Dataset) -> list[tuple[Dataset, Collection]]:
        """The collections with an item about one of the dataset's resources."""
        if dataset not in self._using:
            self._using[dataset] = self._find_collections_using(dataset)
        return self._using[dataset]

    def _find_collections_using(self, dataset: Dataset) -> list[tuple[Dataset, Collection]]:
        if not dataset.stored:
            return []
        index = dataset.stored[-1].index
        found = []
        for holder, release in self._latest_stored.items():
            if not release.summary.items:
                continue
            collection = self.collection(release)
            if index.has_any(collection.items.facet("subject").terms):
                found.append((holder, collection))
        return found

    def mounted_over(self, path: str) -> Iterator[tuple[Dataset, str]]:
        """The datasets under whose mounts `path` lies, each with the rest of the path."""
        for place, dataset in self._deepest_first:
            if place == dataset.mount:
                if path == place or path.startswith(f"{place}/"):
                    yield dataset, path.removeprefix(place)
            elif path.startswith(place):
                yield dataset, "/version" + path.removeprefix(place)

    def likely_homes(self, iri: str) -> list[Dataset]:
        """All datasets, those in whose namespace `iri` lies first."""

        def fit(dataset: Dataset) -> int:
            if iri.startswith(dataset.paths.root):
                return len(dataset.paths.root)
            return 0

        return sorted(self.datasets.values(), key=fit, reverse=True)
