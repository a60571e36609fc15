"""One release, wherever its triples are."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

from lodserver.external.store import MAX_ROWS
from lodserver.rdf.languages import closest, conventional_case
from lodserver.rdf.model.header import MAIL_ADDRESS
from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.terms import Literal, Term, is_iri
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.generation import INDEX_FILE, Generation, release_folder
from lodserver.site.moves import Move, move_between, moves_into
from lodserver.site.paths import Paths
from lodserver.site.settings import Settings
from lodserver.vocab.cards import Card
from lodserver.vocab.index import Index
from lodserver.vocab.local import LocalIndex
from lodserver.vocab.ordering import Naming
from lodserver.vocab.summary import Summary

# What pages are offered in where the labels name no language.
NEUTRAL_LANGUAGES = ("de", "en")


def _offered(wanted: Sequence[str], present: Collection[str]) -> list[str]:
    """The `present` languages that the setting asks for, or all if it asks for none of them."""
    offered = []
    for tag in wanted:
        language = closest(conventional_case(tag), present)
        if language and language not in offered:
            offered.append(language)
    return offered or list(present)


def _contact_link(contact: str) -> str:
    """The address to link to for a contact, which may be a bare mail address."""
    if re.fullmatch(MAIL_ADDRESS, contact):
        return f"mailto:{contact.removeprefix('mailto:')}"
    return contact


def _licence_term(licence: str) -> Term:
    """The licence as an IRI, or as a literal if it is stated in words. "" stays ""."""
    if licence and not is_iri(licence):
        return Literal(licence)
    return licence


class Release:
    """One version of a dataset: its index, its summary, and what the settings make of them."""

    is_stored = False

    def __init__(
        self,
        dataset: DatasetRecord,
        record: ReleaseRecord,
        settings: Settings,
        index: Index,
        summary: Summary,
    ) -> None:
        self.record = record
        self.version = record.version
        self.graph_name = dataset.graph_name(record.version)
        self.paths = Paths(dataset.namespace_of(record))
        self.root = record.root or self.paths.root
        self._dataset = dataset
        self._moves = moves_into(dataset, record)
        self.index = index
        self.summary = summary
        own = settings.dataset(dataset.id)
        self.contact = _contact_link(own.contact or summary.contact)
        self.licence = _licence_term(summary.licence or own.licence)
        self.namespaces = {**record.prefixes, **settings.prefixes}

        self.has_decimal_notations = summary.has_decimal_notations
        if own.notation_order:
            self.has_decimal_notations = own.notation_order == "decimal"
        self._sorts_by_notation = own.notation_order != "none"

        self._fallback_languages = [conventional_case(tag) for tag in own.fallback_languages]
        # Of the labels' languages those that are offered, commonest or first listed first.
        self.content_languages = _offered(own.languages, summary.languages)
        self.languages = sorted(self.content_languages) or list(NEUTRAL_LANGUAGES)
        if summary.is_mostly_untagged and not own.languages:
            self.languages = sorted({*self.languages, "en"})
        wanted = conventional_case(own.default_language)
        self.default_language = closest(wanted, self.languages) or summary.default_language
        if self.content_languages and self.default_language not in self.languages:
            self.default_language = self.content_languages[0]

    @cached_property
    def prefixes(self) -> Prefixes:
        """The prefixes with which the release's IRIs are shortened."""
        return Prefixes(self.namespaces)

    def naming(self, language: str) -> Naming:
        """The labels and the order that a reader of `language` sees."""
        return Naming(
            language,
            self.default_language,
            self.has_decimal_notations,
            self._fallback_languages,
            self._sorts_by_notation,
            self.prefixes,
        )

    def card(self, iri: str) -> Card | None:
        """The card of `iri`, if the release describes it."""
        return self.index.cards([iri]).get(iri)

    def is_start(self, iri: str) -> bool:
        """Whether its page is a start page: the header's, or that of a bare hash namespace."""
        return iri == self.root or (iri == self.paths.root and not self.card(iri))

    def has_documents(self, iri: str) -> bool:
        """Whether `iri` has a page and RDF here, though it may be of another of the namespaces."""
        return self._describes(self.own(iri))

    def stands_for_whole(self, iri: str) -> bool:
        """Whether RDF about `iri` is the whole release, as it is for the IRI of an ontology."""
        return namespace_base(iri) in self._whole_bases

    @cached_property
    def _whole_bases(self) -> set[str]:
        summary = self.summary
        if not self.is_stored and (summary.partial or self.record.triples > MAX_ROWS):
            return set()
        iris = list(summary.ontologies)
        if summary.nature == "ontology":
            iris += [self.root, self.paths.root]
        return set(map(namespace_base, iris))

    @property
    def whole_iri(self) -> str | None:
        """An IRI that stands for the whole release, if one does."""
        for iri in (self.root, *self.summary.ontologies):
            if self.stands_for_whole(iri):
                return iri
        return None

    def _describes(self, iri: str) -> bool:
        return iri == self.root or self.index.has(iri)

    def own(self, iri: str) -> str:
        """The IRI that this release has for `iri`, which may be of another of its namespaces."""
        if self._moves and not self._describes(iri):
            for move in self._moves:
                moved = move.iri(iri)
                if self._describes(moved):
                    return moved
        return iri

    def move_from(self, other: "Release") -> Move | None:
        """The move of namespace from another release of the dataset to this one, if any."""
        return move_between(self._dataset, other.record, self.record)

    def answers_in(self, language: str) -> bool:
        """Whether documents in this language exist, offered or not."""
        is_neutral = self.summary.has_neutral_pages and language in NEUTRAL_LANGUAGES
        return is_neutral or language in self.languages or language in self.summary.languages

    def language_for(self, wanted: str) -> str:
        """The offered language that is closest to `wanted`, or else the default."""
        if wanted in self.languages:
            return wanted
        return closest(wanted, self.languages) or self.default_language


class StoredRelease(Release):
    """A release in the site's own generation. Only it has reports, downloads and an A–Z."""

    is_stored = True
    index: LocalIndex

    def __init__(
        self,
        generation: Generation,
        dataset: DatasetRecord,
        record: ReleaseRecord,
        settings: Settings,
    ) -> None:
        self._generation = generation  # Keeps the files on disk.
        self.folder = release_folder(generation.path, record)
        summary = Summary.of(self.folder)
        super().__init__(dataset, record, settings, LocalIndex(self.folder / INDEX_FILE), summary)
