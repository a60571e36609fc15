"""The answers of the terminology service, as rows of RDF terms."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from lodserver.rdf.languages import covers
from lodserver.rdf.model.resources import Model
from lodserver.rdf.terms import Literal, Term
from lodserver.vocab import hierarchy
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.kinds import only
from lodserver.vocab.mappings import EXACT, Mappings
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release
from lodserver.vocab.search import Search
from lodserver.vocab.terms import WHOLE, Match, Rank

Rows = Iterator[tuple[Term | None, ...]]

_MOST_NAMESAKES = 100
_LABEL_RANKS = (Rank.PREFERRED, Rank.NAME, Rank.SYNONYM, Rank.HIDDEN)
_AS_TYPED = (Match.EXACT, Match.PREFIX, Match.WORDS, Match.INSIDE)


@dataclass
class Terminology:
    """Answers one request to the terminology service, from one release and in one language."""

    catalog: Catalog
    release: Release
    language: str  # "" for all.
    concept_type: str  # "" for any.
    before_listing: Callable[[int], None] = lambda _: None  # Told how many concepts come next.
    is_through_mappings: bool = False  # Whether exact matches give their labels too.

    @cached_property
    def _naming(self) -> Naming:
        return self.release.naming(self.language or self.release.default_language)

    def _search(self, strictly: bool) -> Search:
        """A search, which `strictly` keeps to terms in the language asked for."""
        only_language = self.language if strictly else ""
        types = only(self.concept_type)
        return Search(self.release, self._naming.language, only_language, types, None, self.catalog)

    def _preferred(self, card: Card, beside: Literal | None = None) -> Literal:
        """The preferred label. If no language is asked for, it is in that of the term `beside`."""
        if beside and not self.language and beside.language in card.labels:
            label = card.labels[beside.language]
            return Literal(label.text, label.language)
        return self._naming.label(card)

    def _labels(self, card: Card) -> list[Literal]:
        """All labels of a concept in the language asked for."""
        terms = self.release.index.terms(card.iri, _LABEL_RANKS)
        if not terms:
            terms = [Literal(label.text, label.language) for label in card.labels.values()]
        if not self.language:
            return terms
        return [term for term in terms if covers(self.language, term.language)]

    def _neighbours(self, card: Card, relation: str, transitive: bool = False) -> list[Card]:
        """The concept's neighbours that are of the type asked for, in order."""
        schema = self.release.index.schema
        wanted = only(self.concept_type)
        cards = hierarchy.neighbours(self.release, card, relation, transitive)
        kept = [other for other in cards if schema.is_any(other.kind, other.types, wanted)]
        self.before_listing(len(kept))
        return self._naming.sorted(kept)

    def named(self, query: str) -> list[Card]:
        """The concepts of which `query` is a whole term, in any language and form."""
        hits = self._search(strictly=False).find(query, _MOST_NAMESAKES, WHOLE)
        return [hit.card for hit in hits if hit.rank != Rank.NEAR_SYNONYM]

    def concepts(self, query: str, limit: int) -> Rows:
        """A row for each concept that `query` finds: the concept and its preferred label."""
        for hit in self._search(strictly=True).find(query, limit):
            yield hit.card.iri, self._preferred(hit.card, hit.term)

    def suggest(self, query: str, limit: int) -> Rows:
        """A row for each completion of `query`: the term, its concept and the preferred label."""
        for hit in self._search(strictly=True).find(query, limit, _AS_TYPED):
            label = self._preferred(hit.card, hit.term)
            shown = label if hit.rank == Rank.HIDDEN else hit.term
            yield shown, hit.card.iri, label

    def neighbours(self, card: Card, relation: str, transitive: bool) -> Rows:
        """A row for each "broader", "narrower" or "related" concept, with its preferred label."""
        for other in self._neighbours(card, relation, transitive):
            yield other.iri, self._preferred(other)

    def labels(self, card: Card) -> Rows:
        """A row for each label of a concept: the concept, its preferred label and that label."""
        for label in self._labels(card):
            yield card.iri, self._preferred(card, label), label

    def near_synonyms(self, card: Card) -> Rows:
        """A row for each broad, narrow or related synonym: concept, label, relation and synonym."""
        index = self.release.index
        resource = Model(index.describe([card.iri]), index.schema).resource(card.iri)
        for role, synonym in resource.near_synonyms:
            if not self.language or covers(self.language, synonym.language):
                yield card.iri, self._preferred(card, synonym), role, synonym

    def synonyms(self, query: str) -> Rows:
        """A row for each label of the concepts that `query` names, with the label first."""
        for card in self.named(query):
            for service, same in ((self, card), *self._exact_matches(card)):
                for concept, preferred, label in service.labels(same):
                    yield label, concept, preferred

    @cached_property
    def _mappings(self) -> Mappings:
        return Mappings(self.catalog, self.release, ask_stores=True)

    def _exact_matches(self, card: Card) -> Iterator[tuple["Terminology", Card]]:
        """If they are asked for, the exact matches that have labels, each with its own service."""
        found = self._mappings.of(card.iri) if self.is_through_mappings else []
        for target in sorted({one.target for one in found if one.relation in EXACT}):
            named = self._mappings.named(target)
            if named:
                release, match = named
                yield replace(self, release=release), match

    def is_mapped(self, iri: str) -> bool:
        """Whether a mapping leads from any IRI into this release."""
        return bool(self._mappings.leading_from(iri))

    def mappings(self, cards: Iterable[Card], namespace: str) -> Rows:
        """A row for each mapping into `namespace`: concept, relation, target and its label."""
        for card in cards:
            found = {(one.relation, one.target) for one in self._mappings.of(card.iri)}
            for relation, target in sorted(found):
                if target.startswith(namespace):
                    named = self._mappings.named(target)
                    yield card.iri, relation, target, named and self._naming.label(named[1])

    def expand(self, phrase: str) -> Rows:
        """A row for each label by which a search for `phrase` can be widened.

        It holds the words that name a concept, that concept and its preferred label, and then the
        relation, the concept that it leads to, and one of that concept's labels.
        """
        for text, hits in self._search(strictly=False).in_phrase(phrase):
            for hit in hits:
                preferred = self._preferred(hit.card)
                for relation, other in self._widened(hit.card):
                    for label in self._labels(other):
                        yield Literal(text), hit.card.iri, preferred, relation, other.iri, label
                for service, same in self._exact_matches(hit.card):
                    for iri, _, term in service.labels(same):
                        yield Literal(text), hit.card.iri, preferred, Literal("mapped"), iri, term

    def _widened(self, card: Card) -> Iterator[tuple[Literal, Card]]:
        """The concept itself and its narrower and related ones, each with its relation."""
        yield Literal("synonym"), card
        for relation in ("narrower", "related"):
            for other in self._neighbours(card, relation):
                yield Literal(relation), other
