"""The answers of the terminology service, as rows of RDF terms."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from lodserver.rdf.languages import covers
from lodserver.rdf.roles import MAPPING_ROLES, Role
from lodserver.rdf.terms import Literal, Term, is_blank, nodes
from lodserver.vocab import hierarchy
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.kinds import only
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release
from lodserver.vocab.search import Search
from lodserver.vocab.terms import WHOLE, Match, Rank

Rows = Iterator[tuple[Term | None, ...]]

_MAPPINGS = (*MAPPING_ROLES, Role.SAME_AS)
_REVERSED = {Role.BROAD_MATCH: Role.NARROW_MATCH, Role.NARROW_MATCH: Role.BROAD_MATCH}
_MOST_NAMESAKES = 100
_AS_TYPED = (Match.EXACT, Match.PREFIX, Match.WORDS, Match.INSIDE)


@dataclass
class Terminology:
    catalog: Catalog
    release: Release
    language: str  # "" for all.
    concept_type: str  # "" for any.
    before_listing: Callable[[int], None] = lambda _: None  # Told how many concepts come next.

    @cached_property
    def _naming(self) -> Naming:
        return self.release.naming(self.language or self.release.default_language)

    def _search(self, strictly: bool) -> Search:
        language = self.language if strictly else ""
        return Search(self.release, self._naming.language, language, only(self.concept_type))

    def _preferred(self, card: Card, beside: Literal | None = None) -> Literal:
        """With no language asked for, in that of the term `beside`."""
        if beside and not self.language and (label := card.labels.get(beside.language)):
            return Literal(label.text, label.language)
        return self._naming.label(card)

    def _labels(self, card: Card) -> list[Literal]:
        terms = self.release.index.terms(
            card.iri, (Rank.PREFERRED, Rank.NAME, Rank.SYNONYM, Rank.HIDDEN)
        )
        terms = terms or [Literal(label.text, label.language) for label in card.labels.values()]
        return [term for term in terms if not self.language or covers(self.language, term.language)]

    def _kept(self, cards: Iterable[Card]) -> list[Card]:
        is_any, wanted = self.release.index.schema.is_any, only(self.concept_type)
        kept = [card for card in cards if is_any(card.kind, card.types, wanted)]
        self.before_listing(len(kept))
        return self._naming.sorted(kept)

    def named(self, query: str) -> list[Card]:
        """The concepts of which `query` is a whole term, in any language and form."""
        return [hit.card for hit in self._search(False).find(query, _MOST_NAMESAKES, WHOLE)]

    def concepts(self, query: str, limit: int) -> Rows:
        for hit in self._search(True).find(query, limit):
            yield hit.card.iri, self._preferred(hit.card, hit.term)

    def suggest(self, query: str, limit: int) -> Rows:
        for hit in self._search(True).find(query, limit, _AS_TYPED):
            label = self._preferred(hit.card, hit.term)
            yield label if hit.rank == Rank.HIDDEN else hit.term, hit.card.iri, label

    def neighbours(self, card: Card, relation: str, transitive: bool) -> Rows:
        for other in self._kept(hierarchy.neighbours(self.release, card, relation, transitive)):
            yield other.iri, self._preferred(other)

    def labels(self, card: Card) -> Rows:
        for label in self._labels(card):
            yield card.iri, self._preferred(card, label), label

    def synonyms(self, query: str) -> Rows:
        for card in self.named(query):
            for concept, preferred, label in self.labels(card):
                yield label, concept, preferred

    def mappings(self, cards: Iterable[Card], namespace: str) -> Rows:
        for card in cards:
            for relation, target in sorted(set(self._mappings(card.iri))):
                if target.startswith(namespace) and not is_blank(target):
                    known = (release.card(target) for release in self._sources())
                    labelled = next((other for other in known if other and other.labels), None)
                    yield (
                        card.iri,
                        relation,
                        target,
                        self._naming.label(labelled) if labelled else None,
                    )

    def _sources(self) -> list[Release]:
        """Mappings are often published apart from the vocabularies that they link."""
        datasets = self.catalog.datasets.values()
        return [
            self.release,
            *(d.latest for d in datasets if self.release not in d.releases.values()),
        ]

    def _mappings(self, iri: str) -> Iterator[tuple[str, str]]:
        for index in (release.index for release in self._sources()):
            role = index.schema.role
            if predicates := [p for p in index.predicates if role(p) in _MAPPINGS]:
                properties = index.describe([iri]).get(iri, {})
                yield from (
                    (role(p), target) for p in predicates for target in nodes(properties, p)
                )
                for source, predicate in index.linking(iri, predicates):
                    yield _REVERSED.get(role(predicate), role(predicate)), source

    def expand(self, phrase: str) -> Rows:
        for text, hits in self._search(False).in_phrase(phrase):
            for card in (hit.card for hit in hits):
                start = (Literal(text), card.iri, self._preferred(card))
                for label in self._labels(card):
                    yield *start, Literal("synonym"), card.iri, label
                for relation in ("narrower", "related"):
                    for other in self._kept(hierarchy.neighbours(self.release, card, relation)):
                        for label in self._labels(other):
                            yield *start, Literal(relation), other.iri, label
