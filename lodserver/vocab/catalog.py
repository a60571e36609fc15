"""The datasets of a site as one generation has them."""

from collections.abc import Iterator
from urllib.parse import unquote

from lodserver.rdf.languages import best
from lodserver.rdf.terms import Literal
from lodserver.site.archive import DatasetRecord
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.site.paths import Paths, mounts, namespace_base
from lodserver.site.settings import DatasetSettings, Settings
from lodserver.site.versions import LATEST
from lodserver.vocab.collection import Collection
from lodserver.vocab.index import LocalIndex
from lodserver.vocab.release import Release


class Dataset:
    def __init__(
        self, generation: Generation, record: DatasetRecord, settings: DatasetSettings, mount: str
    ) -> None:
        self.id = record.id
        self.record = record
        self.settings = settings
        self.mount = mount
        self.paths = Paths(record.namespace)
        self.releases = {
            version: Release(generation, record, record.release(version), settings)
            for version in generation.contents.versions[record.id]
        }
        self.latest = list(self.releases.values())[-1]

    def release(self, version: str) -> Release | None:
        return self.latest if version == LATEST else self.releases.get(version)

    def previous(self, release: Release) -> Release | None:
        releases = list(self.releases.values())
        position = releases.index(release)
        return releases[position - 1] if position else None

    def title(self, language: str) -> Literal:
        titles = self.latest.summary.titles
        if self.settings.title or not titles:
            return Literal(self.settings.title or self.id)
        tag = best(language, titles, self.latest.default_language)
        return Literal(titles[tag], tag)

    def description(self, language: str) -> Literal | None:
        if not (texts := self.latest.summary.descriptions):
            return None
        tag = best(language, texts, self.latest.default_language)
        return Literal(texts[tag], tag)

    def last_with(self, iri: str) -> Release | None:
        """The latest release that has documents for `iri`."""
        return next((r for r in reversed(self.releases.values()) if r.has_documents(iri)), None)

    def resolve(self, rest: str, query: str) -> str | None:
        """The IRI that a request stands for. `rest` is its decoded path after the mount."""
        address = unquote(namespace_base(self.record.namespace)) + rest
        for candidate in (f"{address}?{unquote(query)}", address) if query else (address,):
            for release in reversed(self.releases.values()):
                if release.has_documents(candidate):
                    return _sole_fragment(release, candidate) or candidate
                for iri in release.index.escaped(candidate):
                    return _sole_fragment(release, iri) or iri
        return self.latest.root if rest in ("", "/") else None


def _sole_fragment(release: Release, iri: str) -> str | None:
    if release.card(iri):
        return None
    fragments = release.index.fragments(iri, 2)
    return fragments[0] if len(fragments) == 1 else None


class Catalog:
    def __init__(self, generation: Generation, settings: Settings) -> None:
        self.generation = generation
        self.settings = settings
        mounted = mounts(generation.manifest.datasets, settings)
        self.datasets = {
            record.id: Dataset(generation, record, settings.dataset(record.id), mounted[record.id])
            for record in generation.manifest.datasets
            if generation.contents.versions[record.id]
        }
        self._collections: dict[Release, Collection] = {}
        self._using: dict[Dataset, list[tuple[Dataset, Collection]]] = {}
        self._deepest_first = sorted(self.datasets.values(), key=lambda d: -len(d.mount))

    @classmethod
    def of(cls, site: Site) -> "Catalog":
        return cls(Generation.current(site), load_settings(site))

    @property
    def vocabularies(self) -> list[LocalIndex]:
        return [dataset.latest.index for dataset in self.datasets.values()]

    def collection(self, release: Release) -> Collection:
        if release not in self._collections:
            self._collections[release] = Collection(release.index, self.vocabularies)
        return self._collections[release]

    def collections_using(self, dataset: Dataset) -> list[tuple[Dataset, Collection]]:
        """The collections with an item about one of the dataset's resources."""
        if dataset not in self._using:
            holders = [d for d in self.datasets.values() if d.latest.summary.items]
            self._using[dataset] = [
                (holder, collection)
                for holder in holders
                if (collection := self.collection(holder.latest))
                and dataset.latest.index.has_any(collection.items.facet("subject").terms)
            ]
        return self._using[dataset]

    def mounted_over(self, path: str) -> Iterator[tuple[Dataset, str]]:
        """The datasets under whose mounts `path` lies, each with the rest of the path."""
        for dataset in self._deepest_first:
            if path == dataset.mount or path.startswith(f"{dataset.mount}/"):
                yield dataset, path[len(dataset.mount) :]

    def likely_homes(self, iri: str) -> list[Dataset]:
        """All datasets, those in whose namespace `iri` lies first."""

        def fit(dataset: Dataset) -> int:
            return -len(dataset.paths.root) if iri.startswith(dataset.paths.root) else 0

        return sorted(self.datasets.values(), key=fit)
