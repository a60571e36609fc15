"""A dataset as it is served: its releases, and which IRI an address stands for."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from urllib.parse import unquote

from lodserver.errors import StoreError
from lodserver.rdf.languages import best, conventional_case, text_in
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Literal
from lodserver.site.archive import DatasetRecord
from lodserver.site.moves import other_protocol
from lodserver.site.paths import Paths, namespace_base
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import LATEST
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release, StoredRelease

# Parameters that a request may add to any IRI.
_ADDED_PARAMETER = re.compile(r"(lang|ui|output|page|utm_\w+|fbclid|gclid)(=|$)")
_ORIGIN = re.compile(r"https?://[^/?#]+")


class Dataset:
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
        # None too while the generation has yet to be built for the setting.
        self.pubby_rule = next(
            (
                r
                for r in rewriting.rules[:1]
                if settings.pubby_urls and r.target == settings.rewrite_to
            ),
            None,
        )
        self.releases = {release.version: release for release in releases}
        self.latest = list(self.releases.values())[-1]
        self.paths = self.latest.paths
        self.stored = [r for r in self.releases.values() if isinstance(r, StoredRelease)]

    def release(self, version: str) -> Release | None:
        return self.latest if version == LATEST else self.releases.get(version)

    def previous(self, release: Release) -> StoredRelease | None:
        """The one to compare it with."""
        pairs = zip(self.stored, self.stored[1:], strict=False)
        return next((old for old, new in pairs if new is release), None)

    def title(self, language: str) -> Literal:
        settings = self.settings
        stated = {"": settings.title} if settings.title else self.latest.summary.titles
        if not (titles := stated | _by_language(settings.titles)):
            return Literal(self.id)
        tag = best(language, titles, self.latest.default_language)
        return Literal(titles[tag], tag)

    def description(self, language: str) -> Literal | None:
        texts = self.latest.summary.descriptions | _by_language(self.settings.descriptions)
        if not texts:
            return None
        tag = best(language, texts, self.latest.default_language)
        return Literal(texts[tag], tag)

    def group(self, language: str) -> str:
        """The heading under which the front page lists the dataset, or ""."""
        return text_in(language, self.settings.group_titles, self.settings.group)

    def cards_for_links(self, iris: list[str]) -> dict[str, Card]:
        """For the pages of other datasets, which must not fail with an external store."""
        if self.stored:
            return self.latest.index.cards(iris)
        try:
            return self.latest.index.cards(i for i in iris if i.startswith(self.paths.root))
        except StoreError:
            return {}

    def last_with(self, iri: str) -> Release | None:
        """The latest release that has documents for `iri`."""
        return next((r for r in reversed(self.releases.values()) if r.has_documents(iri)), None)

    @cached_property
    def version_iris(self) -> dict[str, Release]:
        """Each `owl:versionIRI` with the last release that states it, unless it is the root."""
        return {
            iri: release
            for release in self.releases.values()
            for iri in release.summary.version_iris
            if not release.stands_for_whole(iri)
            and namespace_base(iri) != namespace_base(release.root)
        }

    def version_paths(self, prefix: str) -> dict[str, Release]:
        """`version_iris` by their decoded paths in a site at `prefix`, without closing slash."""
        found = {}
        for iri, release in self.version_iris.items():
            address = unquote(iri.partition("#")[0]).rstrip("/")
            base = unquote(namespace_base(release.paths.namespace))
            if address.startswith(f"{base}/"):
                found[self.mount + address.removeprefix(base)] = release
            if origin := _ORIGIN.match(address):
                path = address[origin.end() :]
                found[path.removeprefix(prefix) if path.startswith(f"{prefix}/") else path] = (
                    release
                )
        return {path: release for path, release in found.items() if path not in ("", self.mount)}

    def iri_at(self, version: str, path: str) -> str | None:
        """The IRI whose documents have this path in that release, if any can."""
        release = self.release(version) or self.latest
        iri = release.paths.iri(path) or Paths(self.record.namespace).iri(path)
        return iri and release.own(iri)

    def resolve(self, rest: str, query: str) -> str | None:
        """The IRI that a request stands for. `rest` is its decoded path after the mount."""
        # After a move of namespace, the latest one's IRIs come first.
        namespaces = dict.fromkeys([self.paths.namespace, *self.record.namespaces])
        addresses = [unquote(namespace_base(namespace)) + rest for namespace in namespaces]
        if self.paths.namespace.endswith(":") and rest.startswith("/"):
            addresses.append(self.paths.namespace + rest[1:])
        for address in addresses:
            if found := self.described(address, query):
                return found
        if rest in ("", "/") and not self._has_queries(addresses[0], query):
            return self.latest.root
        return None

    def on_its_host(self, path: str, query: str, prefix: str = "") -> str | None:
        """The described IRI that has this path on the dataset's host, in the namespace or not.

        `prefix` is the path of the site itself, which `path` is without.
        """
        paths = dict.fromkeys((unquote(prefix) + path, path))
        for origin in self.origins:
            for whole_path in paths:
                if found := self.described(origin + whole_path, query):
                    return found
        return None

    @property
    def origins(self) -> list[str]:
        """The scheme and host of each of its namespaces, over http and https."""
        namespaces = [self.paths.namespace, *self.record.namespaces]
        found = [match[0] for match in map(_ORIGIN.match, namespaces) if match]
        return list(dict.fromkeys([*found, *map(other_protocol, found)]))

    def described(self, address: str, query: str = "") -> str | None:
        """The IRI that reads as `address` once it is decoded, if any release describes it."""
        queries = dict.fromkeys(filter(None, (query, _without_added(query))))
        candidates = [f"{address}?{unquote(text)}" for text in queries]
        if not self._has_queries(address, query):
            candidates.append(address)
        for candidate in candidates:
            for release in reversed(self.releases.values()):
                if release.has_documents(candidate):
                    iri = release.own(candidate)
                    return _sole_fragment(release, iri) or iri
                for iri in release.index.escaped(candidate):
                    return _sole_fragment(release, iri) or iri
        return None

    def _has_queries(self, address: str, query: str) -> bool:
        """Whether `query` is part of the IRI that is asked for, as it is of others there."""
        if not _without_added(query):
            return False
        return any(release.index.has_queries(address) for release in self.releases.values())


def _by_language(texts: Mapping[str, str]) -> dict[str, str]:
    return {conventional_case(tag): text for tag, text in texts.items()}


def _without_added(query: str) -> str:
    return "&".join(pair for pair in query.split("&") if not _ADDED_PARAMETER.match(pair))


def _sole_fragment(release: Release, iri: str) -> str | None:
    if release.card(iri):
        return None
    if release.root == f"{iri}#":
        return release.root
    fragments = release.index.fragments(iri, 2)
    return fragments[0] if len(fragments) == 1 else None
