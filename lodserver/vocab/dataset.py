"""A dataset as it is served: its releases, and which IRI an address stands for."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from urllib.parse import unquote

from lodserver.errors import StoreError
from lodserver.rdf.arks import other_ark_form
from lodserver.rdf.languages import best, conventional_case, text_in
from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Literal
from lodserver.site.archive import DatasetRecord
from lodserver.site.moves import other_protocol
from lodserver.site.paths import Paths
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import LATEST
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release, StoredRelease

# Parameters that a request may add to any IRI.
_ADDED_PARAMETER = re.compile(r"(lang|ui|output|page|utm_\w+|fbclid|gclid)(=|$)")
_ORIGIN = re.compile(r"https?://[^/?#]+")


class Dataset:
    """A dataset's releases, oldest first, with its settings and the path that it is served at."""

    def __init__(
        self,
        record: DatasetRecord,
        settings: DatasetSettings,
        mount: str,
        rewriting: Rewriting,
        releases: Iterable[Release],
    ) -> None:
        self.id = record.id
        self.record = record
        self.settings = settings
        self.mount = mount
        self.rewriting = rewriting
        # The rule behind Pubby's addresses. There is none until a generation is built with it.
        self.pubby_rule = None
        rules = rewriting.rules
        if settings.pubby_urls and rules and rules[0].target == settings.rewrite_to:
            self.pubby_rule = rules[0]
        self.releases = {release.version: release for release in releases}
        self.latest = list(self.releases.values())[-1]
        self.paths = self.latest.paths
        self.stored = [r for r in self.releases.values() if isinstance(r, StoredRelease)]

    def release(self, version: str) -> Release | None:
        """The release of that version, which may be "latest"."""
        if version == LATEST:
            return self.latest
        return self.releases.get(version)

    def previous(self, release: Release) -> StoredRelease | None:
        """The stored release before `release`, with which its change report compares it."""
        for older, newer in pairwise(self.stored):
            if newer is release:
                return older
        return None

    def title(self, language: str) -> Literal:
        """The title for a reader of `language`: from the settings or the data, or else the id."""
        titles = self.latest.summary.titles
        if self.settings.title:
            titles = {"": self.settings.title}
        titles = titles | _by_language(self.settings.titles)
        if not titles:
            return Literal(self.id)
        tag = best(language, titles, self.latest.default_language)
        return Literal(titles[tag], tag)

    def description(self, language: str) -> Literal | None:
        """The description for a reader of `language`, from the settings or the data."""
        texts = self.latest.summary.descriptions | _by_language(self.settings.descriptions)
        if not texts:
            return None
        tag = best(language, texts, self.latest.default_language)
        return Literal(texts[tag], tag)

    def missing_metadata(self, release: Release) -> list[str]:
        """What catalogues ask of a dataset, and neither a release nor the settings give."""
        own = self.settings
        given = {
            "title": own.title or own.titles,
            "description": own.descriptions,
            "licence": own.licence,
        }
        return [name for name in release.summary.missing_metadata if not given.get(name)]

    def group(self, language: str) -> str:
        """The heading under which the front page lists the dataset, or ""."""
        return text_in(language, self.settings.group_titles, self.settings.group)

    def cards_for_links(self, iris: list[str]) -> dict[str, Card]:
        """The cards of those `iris` that the latest release describes.

        They are for other datasets' pages, which must not fail when an external store does.
        """
        if self.stored:
            return self.latest.index.cards(iris)
        in_namespace = [iri for iri in iris if iri.startswith(self.paths.root)]
        try:
            return self.latest.index.cards(in_namespace)
        except StoreError:
            return {}

    def last_with(self, iri: str) -> Release | None:
        """The latest release that has documents for `iri`."""
        for release in reversed(self.releases.values()):
            if release.has_documents(iri):
                return release
        return None

    @cached_property
    def version_iris(self) -> dict[str, Release]:
        """Each `owl:versionIRI` with the last release that states it, unless it is the root."""
        found = {}
        for release in self.releases.values():
            for iri in release.summary.version_iris:
                is_root = namespace_base(iri) == namespace_base(release.root)
                if not is_root and not release.stands_for_whole(iri):
                    found[iri] = release
        return found

    def version_paths(self, prefix: str) -> dict[str, Release]:
        """`version_iris` by their decoded paths in a site at `prefix`, without closing slash."""
        found = {}
        for iri, release in self.version_iris.items():
            address = unquote(iri.partition("#")[0]).rstrip("/")
            base = unquote(namespace_base(release.paths.namespace))
            if address.startswith(f"{base}/"):
                found[self.mount + address.removeprefix(base)] = release
            origin = _ORIGIN.match(address)
            if origin:
                path = address[origin.end() :]
                if path.startswith(f"{prefix}/"):
                    path = path.removeprefix(prefix)
                found[path] = release
        return {path: release for path, release in found.items() if path not in ("", self.mount)}

    def iri_at(self, version: str, path: str) -> str | None:
        """The IRI whose documents have this path in that release, if any can."""
        release = self.release(version) or self.latest
        iri = release.paths.iri(path) or Paths(self.record.namespace).iri(path)
        if not iri:
            return iri
        return release.own(iri)

    def resolve(self, rest: str, query: str) -> str | None:
        """The IRI that a request stands for. `rest` is its decoded path after the mount."""
        addresses = [unquote(namespace_base(namespace)) + rest for namespace in self._namespaces]
        if query and "?" in addresses[0]:  # The namespace has a query, and the request its own.
            addresses.insert(0, addresses[0].partition("?")[0] + rest)
        if self.paths.namespace.endswith(":") and rest.startswith("/"):
            addresses.append(self.paths.namespace + rest[1:])
        for address in addresses:
            iri = self.described(address, query)
            if iri:
                return iri
        if rest in ("", "/") and not self._has_queries(addresses[0], query):
            return self.latest.root
        return None

    @property
    def _namespaces(self) -> list[str]:
        """Every namespace that the dataset has had. After a move, the latest comes first."""
        return list(dict.fromkeys([self.paths.namespace, *self.record.namespaces]))

    def on_its_host(self, path: str, query: str, prefix: str = "") -> str | None:
        """The described IRI that has this path on the dataset's host, in the namespace or not.

        `prefix` is the path of the site itself, which `path` is without.
        """
        paths = [path]
        if prefix:
            paths = [unquote(prefix) + path, path]
        for origin in self.origins:
            for whole_path in paths:
                iri = self.described(origin + whole_path, query)
                if iri:
                    return iri
        return None

    @property
    def origins(self) -> list[str]:
        """The scheme and host of each of its namespaces, over http and https."""
        stated = []
        for namespace in self._namespaces:
            origin = _ORIGIN.match(namespace)
            if origin:
                stated.append(origin.group())
        others = [other_protocol(origin) for origin in stated]
        return list(dict.fromkeys(stated + others))

    def described(self, address: str, query: str = "") -> str | None:
        """The IRI that reads as `address` once it is decoded, if any release describes it."""
        candidates = self._readings(address, query)
        if other_ark_form(address) != address:
            candidates += self._readings(other_ark_form(address), query)
        for candidate in candidates:
            for release in reversed(self.releases.values()):
                iri = _described_in(release, candidate)
                if iri is not None:
                    return _sole_fragment(release, iri) or iri
        return None

    def _readings(self, address: str, query: str) -> list[str]:
        """The IRIs that a request may mean: with its whole query, with a part, and with none."""
        readings = []
        if query:
            readings.append(f"{address}?{unquote(query)}")
            own_query = _without_added(query)
            if own_query and own_query != query:
                readings.append(f"{address}?{unquote(own_query)}")
        if not self._has_queries(address, query):
            readings.append(address)
            if address.endswith("/") and _ORIGIN.fullmatch(address[:-1]):
                readings.append(address[:-1])  # A client adds the slash to a bare host.
        return readings

    def _has_queries(self, address: str, query: str) -> bool:
        """Whether `query` is part of the IRI that is asked for, as it is of others there."""
        if not _without_added(query):
            return False
        return any(release.index.has_queries(address) for release in self.releases.values())


def _by_language(texts: Mapping[str, str]) -> dict[str, str]:
    return {conventional_case(tag): text for tag, text in texts.items()}


def _without_added(query: str) -> str:
    return "&".join(pair for pair in query.split("&") if not _ADDED_PARAMETER.match(pair))


def _described_in(release: Release, decoded: str) -> str | None:
    """The release's IRI that reads as `decoded`, with or without percent escapes."""
    if release.has_documents(decoded):
        return release.own(decoded)
    escaped = release.index.escaped(decoded)
    return escaped[0] if escaped else None


def _sole_fragment(release: Release, iri: str) -> str | None:
    """The one hash IRI that a request for `iri` means, where `iri` itself is not described."""
    if release.card(iri):
        return None
    if release.root == f"{iri}#":
        return release.root
    fragments = release.index.fragments(iri, 2)
    if len(fragments) == 1:
        return fragments[0]
    return None
