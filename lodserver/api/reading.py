"""Opening a site, and asking its releases for concepts."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from lodserver.api.arguments import AnyPath
from lodserver.errors import SiteError, suggestion
from lodserver.rdf.languages import best, conventional_case
from lodserver.rdf.model.resources import Model, worded
from lodserver.rdf.model.roles import NEAR_SYNONYM_ROLES, ROLE_NAMES, Role
from lodserver.rdf.terms import Literal, Properties
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.site.versions import LATEST
from lodserver.vocab import release as releases
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.remote.source import sources_of
from lodserver.vocab.search import Search


@dataclass(frozen=True)
class Concept:
    """A concept or any other resource, whichever standard describes it. Texts go by language."""

    iri: str
    kind: str  # Such as "concept", "scheme", "collection", "class" or "property".
    labels: dict[str, str]
    synonyms: dict[str, list[str]]
    notes: dict[str, list[str]]  # Definitions come first.
    notations: list[str]
    broader: list[str]  # IRIs, whichever end states the link. Deprecated ones are left out.
    narrower: list[str]
    related: list[str]
    mappings: dict[str, list[str]]  # By their kind, such as "exact_match".
    deprecated: bool
    successors: list[str]
    properties: Properties  # All that is stated: for each property's IRI, its values.
    # Synonyms that do not mean quite the same, by their kind, such as "broad_synonym".
    near_synonyms: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def label(self, language: str = "en") -> str:
        """The label in that language, or else in another, or "" if there is none."""
        if not self.labels:
            return ""
        return self.labels[best(conventional_case(language), self.labels, "en")]


class Release:
    """One version of a dataset. It answers the same for as long as its site is open."""

    def __init__(self, site: Path, dataset: str, release: releases.Release) -> None:
        self._release = release
        self.site = site
        self.dataset = dataset
        self.version = release.version
        self.date = release.record.date
        self.languages = list(release.content_languages)

    def concept(self, iri: str) -> Concept | None:
        """The resource with that IRI, or with that name after the namespace, if there is one."""
        release = self._release
        card = release.card(release.own(iri)) or release.card(release.paths.prefix + iri)
        return self._described(card) if card else None

    def search(self, text: str, language: str = "", limit: int = 20) -> list[Concept]:
        """What the site's search box finds, best first. `language` keeps to its labels."""
        tag = conventional_case(language)
        search = Search(self._release, tag or self._release.default_language, tag)
        return [self._described(hit.card) for hit in search.find(text, limit)]

    def _described(self, card: Card) -> Concept:
        index = self._release.index
        resource = Model(index.describe([card.iri]), index.schema).resource(card.iri)
        mappings: dict[str, list[str]] = {}
        for role, target in sorted(resource.mappings):
            mappings.setdefault(ROLE_NAMES[role], []).append(target)
        successors = resource.successors
        successors += index.sources(card.iri, index.predicates_with(Role.PREDECESSOR))
        return Concept(
            iri=card.iri,
            kind=card.kind,
            labels=resource.names,
            synonyms=_by_language(resource.synonyms),
            notes=_by_language(resource.note_texts),
            notations=resource.notations,
            broader=self._neighbours(card, "broader"),
            narrower=self._neighbours(card, "narrower"),
            related=self._neighbours(card, "related"),
            mappings=mappings,
            deprecated=card.deprecated,
            successors=list(dict.fromkeys(successors)),
            properties=resource.properties,
            near_synonyms={
                ROLE_NAMES[role]: _by_language(worded(resource.roles, role))
                for role in NEAR_SYNONYM_ROLES
                if role in resource.roles
            },
        )

    def _neighbours(self, card: Card, relation: str) -> list[str]:
        return sorted(other.iri for other in neighbours(self._release, card, relation))


class OpenSite:
    """A site as it was when it was opened. Open it again to see later releases."""

    def __init__(self, path: AnyPath) -> None:
        site = Site(Path(path))
        settings = load_settings(site)
        self._generation = Generation.current(site, settings.has_endpoints)
        sources = sources_of(self._generation.manifest.datasets, settings)
        for source in sources.values():
            source.look()
        self._catalog = Catalog(self._generation, settings, sources)
        self.path = site.root

    @property
    def datasets(self) -> dict[str, list[str]]:
        """Each dataset's id, with its versions from the oldest to the latest."""
        return {id_: list(dataset.releases) for id_, dataset in self._catalog.datasets.items()}

    def release(self, dataset: str | None = None, version: str = LATEST) -> Release:
        """A release. A site with just one dataset needs no `dataset`."""
        found = self._dataset(dataset)
        release = found.release(version)
        if not release:
            advice = suggestion(version, found.releases)
            raise SiteError(f"'{found.id}' has no release {version}. {advice}")
        return Release(self.path, found.id, release)

    def _dataset(self, id_: str | None) -> Dataset:
        datasets, unavailable = self._catalog.datasets, self._catalog.unavailable
        known = [*datasets, *unavailable]
        if id_ is None and len(known) == 1:
            id_ = known[0]
        if id_ is None:
            raise SiteError(f"Say which dataset of {self.path}. {suggestion('', known)}")
        if id_ in unavailable:
            raise unavailable[id_]
        if id_ not in datasets:
            raise SiteError(f"There is no dataset '{id_}'. {suggestion(id_, known)}")
        return datasets[id_]

    def close(self) -> None:
        """Lets go of the site's files, so that a later publish can remove those it has replaced."""
        self._generation.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_site(path: AnyPath) -> OpenSite:
    """The site in that folder, for reading. No server need be running."""
    return OpenSite(path)


def _by_language(texts: Iterable[Literal]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts:
        found.setdefault(text.language, []).append(text.value)
    return found
