"""The datasets of a site as one generation, and the external stores, have them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from lodserver.errors import StoreError
from lodserver.rdf.model.supplements import LABELS, MAPPINGS
from lodserver.rdf.namespaces import namespace_base
from lodserver.site.archive import DatasetRecord
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import SITE_INDEX_FILE, Generation
from lodserver.site.paths import mounts
from lodserver.site.presentation import dated
from lodserver.site.settings import Settings
from lodserver.vocab.collection import Collection
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import MOST_TYPES, searchable_types
from lodserver.vocab.release import Release, StoredRelease
from lodserver.vocab.remote.source import Source
from lodserver.vocab.site_index import SiteIndex

_TELLING_SAMPLE = 1000  # Of the resources in a file of labels.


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
        self._collections: dict[tuple[StoredRelease, str], Collection] = {}
        self._using: dict[Dataset, list[tuple[Dataset, Collection]]] = {}
        self._places = self._all_places()
        self._depth = max((path.count("/") for path in self._places), default=0)
        self._version_paths: dict[str, dict[str, tuple[Dataset, Release]]] = {}
        self.site_index: SiteIndex | None = None
        if SITE_INDEX_FILE in generation.contents.file_sizes:
            self.site_index = SiteIndex(generation.path / SITE_INDEX_FILE)
        self._positions = {id_: position for position, id_ in enumerate(self.datasets)}
        # The site's index knows neither what a store has, nor the IRIs from before a move.
        self._always_asked = {
            id_
            for id_, dataset in self.datasets.items()
            if not dataset.stored or len(dataset.record.namespaces) > 1
        }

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

    def _all_places(self) -> dict[str, Dataset]:
        """The paths below which a dataset answers."""
        places = {}
        by_base = defaultdict(list)
        for dataset in self.datasets.values():
            by_base[namespace_base(dataset.record.namespace)].append(dataset)
        # The releases of a dataset that shares its namespace are named below the other's mount.
        for dataset in self.datasets.values():
            ending = f"/{dataset.id}/version"
            if dataset.record.version_base.endswith(ending):
                for other in by_base[dataset.record.version_base.removesuffix(ending)]:
                    if other is not dataset:
                        places[other.mount + ending] = dataset
        return places | {dataset.mount: dataset for dataset in self.datasets.values()}

    @classmethod
    def of(cls, site: Site) -> "Catalog":
        """The catalog of a site's current generation. No external store is asked."""
        settings = load_settings(site)
        return cls(Generation.current(site, settings.has_endpoints), settings)

    def collection(self, release: StoredRelease, type_: str = "") -> Collection:
        """A release's items, or its things of one type, seen through the site's vocabularies."""
        if (release, type_) not in self._collections:
            self._collections[release, type_] = Collection(release.index, self.vocabularies, type_)
        return self._collections[release, type_]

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
        segments = path.split("/", self._depth + 1)[: self._depth + 1]
        for depth in range(len(segments), 0, -1):
            place = "/".join(segments[:depth])
            dataset = self._places.get(place)
            if dataset and place == dataset.mount:
                yield dataset, path.removeprefix(place)
            elif dataset:
                yield dataset, "/version" + path.removeprefix(place)

    @cached_property
    def supplements(self) -> set[Dataset]:
        """The datasets that only map others, or only name what others are mapped to."""
        found = set()
        for dataset, release in self._latest_stored.items():
            if release.summary.supplies == MAPPINGS:
                found.add(dataset)
            elif release.summary.supplies == LABELS:
                named = release.index.subjects(0, _TELLING_SAMPLE)
                if any(other.stored and other is not dataset for other in self.may_map(named)):
                    found.add(dataset)
        return found

    @property
    def listed(self) -> list[Dataset]:
        """The datasets that readers browse and search: all but the supplements."""
        return [dataset for dataset in self.datasets.values() if dataset not in self.supplements]

    def vocabulary_at(self, iri: str) -> Dataset | None:
        """The first listed dataset in whose namespace `iri` lies."""
        for dataset in self.datasets.values():
            if iri.startswith(dataset.paths.prefix) and dataset not in self.supplements:
                return dataset
        return None

    def may_describe(self, iris: Iterable[str] = (), paths: Iterable[str] = ()) -> list[Dataset]:
        """The datasets worth asking about these IRIs, or about any with one of these paths."""
        if not self.site_index:
            return list(self.datasets.values())
        return self._among_served(self.site_index.describing(iris, paths))

    def may_map(self, iris: Iterable[str]) -> list[Dataset]:
        """The datasets worth asking for mappings from or to these IRIs."""
        if not self.site_index:
            return list(self.datasets.values())
        return self._among_served(self.site_index.mapping(iris))

    def _among_served(self, ids: Iterable[str]) -> list[Dataset]:
        wanted = [id_ for id_ in self._always_asked.union(ids) if id_ in self.datasets]
        return [self.datasets[id_] for id_ in sorted(wanted, key=self._positions.__getitem__)]

    def supplements_last(self, datasets: Iterable[Dataset]) -> list[Dataset]:
        """The datasets in the order in which they may claim a resource."""
        return sorted(datasets, key=self.supplements.__contains__)

    def version_paths(self, prefix: str) -> dict[str, tuple[Dataset, Release]]:
        """The releases by the paths of their version IRIs, in a site at `prefix`."""
        found = self._version_paths.get(prefix)
        if found is None:
            found = {}
            for dataset in self.datasets.values():
                for path, release in dataset.version_paths(prefix).items():
                    found.setdefault(path, (dataset, release))
            self._version_paths = {prefix: found}
        return found

    @cached_property
    def searchable_types(self) -> list[str]:
        """The commonest types of each dataset's latest release."""
        types: list[str] = []
        for dataset in self.datasets.values():
            types += searchable_types(dataset.latest)[:MOST_TYPES]
        return list(dict.fromkeys(types))

    def likely_homes(self, iri: str) -> list[Dataset]:
        """All datasets, those in whose namespace `iri` lies first."""

        def fit(dataset: Dataset) -> int:
            if iri.startswith(dataset.paths.root):
                return len(dataset.paths.root)
            return 0

        return sorted(self.datasets.values(), key=fit, reverse=True)
