"""A dataset as it is served: its releases, and which IRI an address stands for."""

from collections.abc import Iterable
from urllib.parse import unquote

from lodserver.errors import StoreError
from lodserver.rdf.languages import best
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Literal
from lodserver.site.archive import DatasetRecord
from lodserver.site.paths import Paths, namespace_base
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import LATEST
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release, StoredRelease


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
        self.paths = Paths(record.namespace)
        self.releases = {release.version: release for release in releases}
        self.latest = list(self.releases.values())[-1]
        self.stored = [r for r in self.releases.values() if isinstance(r, StoredRelease)]

    def release(self, version: str) -> Release | None:
        return self.latest if version == LATEST else self.releases.get(version)

    def previous(self, release: Release) -> StoredRelease | None:
        """The one to compare it with."""
        pairs = zip(self.stored, self.stored[1:], strict=False)
        return next((old for old, new in pairs if new is release), None)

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

    def resolve(self, rest: str, query: str) -> str | None:
        """The IRI that a request stands for. `rest` is its decoded path after the mount."""
        found = self.described(unquote(namespace_base(self.record.namespace)) + rest, query)
        return found or (self.latest.root if rest in ("", "/") else None)

    def described(self, address: str, query: str = "") -> str | None:
        """The IRI that reads as `address` once it is decoded, if any release describes it."""
        for candidate in (f"{address}?{unquote(query)}", address) if query else (address,):
            for release in reversed(self.releases.values()):
                if release.has_documents(candidate):
                    return _sole_fragment(release, candidate) or candidate
                for iri in release.index.escaped(candidate):
                    return _sole_fragment(release, iri) or iri
        return None


def _sole_fragment(release: Release, iri: str) -> str | None:
    if release.card(iri):
        return None
    fragments = release.index.fragments(iri, 2)
    return fragments[0] if len(fragments) == 1 else None
