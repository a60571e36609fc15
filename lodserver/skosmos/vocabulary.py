"""A dataset as the Skosmos API sees it: one release, asked in one language."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from lodserver.errors import LodserverError
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model.resources import Model, Resource
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.labels import LabelQuery, LabelRow
from lodserver.vocab.release import Release

Body = dict[str, Any]  # A JSON object.
MAX_ROWS = 100_000  # Of the labels or links that one answer goes through.
_FEW_ROWS = 5000  # So many may be read without taking a turn.
_RESOURCES_SCANNED_PER_ROW = 100  # A scan of labels costs about this much less than their rows.


class ApiError(LodserverError):
    """A request that the API refuses. `phrase` replaces the usual words for the status."""

    def __init__(self, status: int, message: str, phrase: str = "") -> None:
        super().__init__(message)
        self.status = status
        self.phrase = phrase


class Vocabulary:
    """One release of a dataset, with its Skosmos settings and the language asked for.

    `expect` is told how many resources are about to be read, so that large work can wait its turn.
    """

    def __init__(
        self,
        dataset: Dataset,
        release: Release,
        language: str = "",
        expect: Callable[[int], None] = lambda _: None,
    ) -> None:
        self.id = dataset.id
        self.dataset = dataset
        self.release = release
        self.index = release.index
        self.settings = dataset.settings.skosmos
        self.uri_space = self.settings.uri_space or release.paths.prefix
        self.default_language = dataset.settings.default_language or release.default_language
        self.language = conventional_case(language or self.default_language)
        self.naming = release.naming(self.language)
        self.expect = expect

    @property
    def languages(self) -> list[str]:
        """The content languages."""
        return list(self.dataset.settings.languages or self.release.languages)

    @property
    def title(self) -> str:
        """The dataset's title in the language asked for."""
        return self.dataset.title(self.language).value

    @cached_property
    def schemes(self) -> list[str]:
        """The IRIs of its concept schemes, sorted."""
        return sorted(self.index.of_kind("scheme", MAX_ROWS))

    @property
    def main_scheme(self) -> str:
        """The scheme that stands for the whole, or else the last one, or else the root."""
        if self.release.root in self.schemes or not self.schemes:
            return self.release.root
        return self.schemes[-1]

    def local_name(self, iri: str) -> str:
        """What follows the namespace, or "" for an IRI outside it."""
        if not iri.startswith(self.uri_space):
            return ""
        return iri.removeprefix(self.uri_space)

    def card(self, iri: str) -> Card | None:
        """The card of a resource that a client names, who may use an earlier namespace."""
        if not iri:
            return None
        return self.release.card(self.release.own(iri))

    def concept(self, iri: str) -> Card:
        """The card of the concept that a client names. Anything else is refused."""
        card = self.card(iri)
        if not card or card.kind != "concept":
            raise ApiError(404, f"Could not find concept <{iri}>")
        return card

    def cards(self, iris: Collection[str]) -> dict[str, Card]:
        """A card for each IRI, which is empty where the release does not describe it."""
        self.expect(len(iris))
        found = self.index.cards(iris)
        return {iri: found.get(iri) or Card(iri) for iri in iris}

    def resources(self, iris: Collection[str]) -> dict[str, Resource]:
        """A reading of each resource, with its parts."""
        self.expect(len(iris))
        model = Model(self.index.describe(list(iris)), self.index.schema)
        return {iri: model.resource(iri) for iri in iris}

    def expect_scan(self) -> None:
        """Announces that all labels of the release are about to be gone through."""
        self.expect(self.release.summary.pages // _RESOURCES_SCANNED_PER_ROW)

    def labels(self, query: LabelQuery) -> list[LabelRow]:
        """The labels that match, in order. There are more than `MAX_ROWS` only if some are cut."""
        if not query.pieces[0]:
            self.expect_scan()
        rows = self.index.labels(query, _FEW_ROWS)
        if len(rows) == _FEW_ROWS:
            self.expect(len(rows))
            rows = self.index.labels(query, MAX_ROWS + 1)
        return rows

    def label(self, card: Card) -> str | None:
        """The preferred label in the language asked for, and in no other."""
        return label_in(self.language, card)

    def any_label(self, card: Card, marked: bool = False) -> str | None:
        """The preferred label, if need be in another language, whose tag is then `marked`."""
        own = self.label(card)
        if own is not None or not card.labels:
            return own
        other = self.naming.best(card)
        if marked:
            return f"{other.text} ({other.language})"
        return other.text

    def in_order(self, cards: Iterable[Card]) -> list[Card]:
        """The cards in the order in which the site's own tree shows them."""
        return self.naming.sorted(cards)


def tag_for(language: str, tags: Collection[str]) -> str | None:
    """The one of `tags` that counts as `language`: itself, a variety of it, or the empty one."""
    if language in tags:
        return language
    varieties = [tag for tag in tags if tag.startswith(f"{language}-")]
    if varieties:
        return min(varieties)
    if "" in tags:
        return ""
    return None


def counts_as(language: str, tag: str) -> bool:
    """Whether a text with this tag counts as being in `language`."""
    return tag_for(language, [tag]) is not None


def label_in(language: str, card: Card) -> str | None:
    """The card's label in that language, if it has one."""
    tag = tag_for(language, card.labels)
    if tag is None:
        return None
    return card.labels[tag].text


def texts_in(language: str, literals: Sequence[Literal]) -> list[str]:
    """The texts that count as being in `language`. With no language, all of them."""
    return [text.value for text in literals if not language or counts_as(language, text.language)]


def stated(**fields: object) -> Body:
    """A JSON object without the fields that have no value. False and 0 are values."""
    return {key: value for key, value in fields.items() if value not in (None, "", [])}


def type_names(card: Card) -> list[str]:
    """The card's types, those of SKOS with their prefix. A concept that states none has one."""
    if not card.types and card.kind == "concept":
        return ["skos:Concept"]
    return list(_with_skos_prefix(card.types))


@lru_cache(maxsize=256)  # Thousands of hits have the same few types.
def _with_skos_prefix(types: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(type_.replace(SKOS.iri, "skos:", 1) for type_ in types)


def too_many(what: str, way_out: str) -> ApiError:
    """The refusal of a request that would go through more than `MAX_ROWS` rows."""
    return ApiError(400, f"There are over {MAX_ROWS:,} {what}. {way_out}")
