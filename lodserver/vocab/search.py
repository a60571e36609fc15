"""Finding resources by what people type."""

import re
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from lodserver.rdf.languages import primary
from lodserver.rdf.model.roles import PART_KINDS
from lodserver.rdf.terms import Literal, is_iri
from lodserver.rdf.text import fold, function_words, is_unspaced, spellings, words
from lodserver.site.moves import other_protocol
from lodserver.vocab import inside
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.index import Index
from lodserver.vocab.mappings import Mappings
from lodserver.vocab.release import Release
from lodserver.vocab.terms import (
    BY_TERMS,
    MAX_WORDS,
    WHOLE,
    Match,
    Rank,
    TermQuery,
    TermRow,
    stem_tokens,
)

MAX_QUERY_LENGTH = 500
_STEMMED_LANGUAGES = 5
_MOST_CORRECTED_WORDS = 6
_MOST_WORDS_OF_A_NAME = 10
_SHORTEST_NOUN = 4  # A shorter word that is listed as a function word is taken for one.
_CURIE = re.compile(r"([\w.-]*):(\S+)")  # Or a whole IRI.
_SHORTEST_WITH_ONE_SLIP, _SHORTEST_WITH_TWO_SLIPS = 4, 6  # Of the words that are corrected.
_LONGEST_ACRONYM = 4


class Hit(NamedTuple):
    """A resource that a search has found, with the term that matched."""

    card: Card
    term: Literal
    rank: Rank
    match: Match


class Found(NamedTuple):
    """How a resource was found."""

    term: Literal
    rank: Rank
    match: Match


@dataclass(frozen=True)
class TermSearch:
    """A search among the terms of one index, which are in `languages`, the commonest first."""

    index: Index
    languages: Sequence[str]
    language: str = ""  # This and the following are as for a `Search`.
    only_language: str = ""
    types: Collection[str] | None = None
    within: Container[str] | None = None

    def found(self, text: str, limit: int, matches: Sequence[Match]) -> dict[str, Found]:
        """What the terms find, trying each way of matching in turn until there is enough."""
        typed = words(text)[:MAX_WORDS]
        if not typed:
            return {}
        spelt = spellings(text)
        stems = [stem_tokens(typed, tag) for tag in self._stem_languages()]
        patterns = [some[:MAX_WORDS] for some in inside.patterns_of(text)]
        # A "*" at the end asks for nothing that a search does not do anyway.
        if "*" in text.strip().rstrip("*") and Match.INSIDE in matches:
            matches = (Match.EXACT, Match.INSIDE)
        found: dict[str, Found] = {}
        for match in matches:
            if len(found) >= limit:
                break
            if match == Match.INSIDE and not patterns:
                continue
            query = TermQuery(match, spelt, stems, self.only_language, self.types, patterns)
            found = self._extended(found, query, limit)
        return dict(islice(found.items(), limit))

    def _extended(self, known: dict[str, Found], query: TermQuery, limit: int) -> dict[str, Found]:
        """`known`, followed by what the query finds: enough to reach `limit`, or all."""
        # A resource may have many terms that match, so more terms are read than hits are wanted.
        window = 2 * limit + 10
        while True:
            rows, has_more = self._terms(query, window)
            found = dict(known)
            for row in rows:
                if row.iri not in found and (self.within is None or row.iri in self.within):
                    term = Literal(row.text, row.language)
                    found[row.iri] = Found(term, Rank(row.rank), query.match)
            if len(found) >= limit or not has_more:
                return found
            window *= 4

    def _corrections(self, word: str) -> list[str]:
        """Up to three known words that are nearest to `word`, or else the word itself."""
        if len(word) < _SHORTEST_WITH_ONE_SLIP:
            return [word]
        slips = 2 if len(word) >= _SHORTEST_WITH_TWO_SLIPS else 1
        known = self.index.words(len(word) - slips, len(word) + slips)
        close = process.extract(word, known, scorer=OSA.distance, score_cutoff=slips, limit=3)
        if not close:
            return [word]
        _, least, _ = close[0]
        return [other for other, distance, _ in close if distance == least]

    def _terms(self, query: TermQuery, window: int) -> tuple[list[TermRow], bool]:
        """The first matching terms, and whether there may be more."""
        preferred = primary(self.only_language or self.language)
        rows = self.index.matching(query, window)
        has_more = len(rows) == window
        # Looking inside words is too expensive to do twice for a finer order.
        if has_more and preferred and not self.only_language and query.match != Match.INSIDE:
            rows += self.index.matching(query._replace(language=preferred), window)

        def order(row: TermRow) -> tuple[int, bool, int]:
            is_foreign = primary(row.language) not in (preferred, "")
            return row.rank, is_foreign, row.position

        return sorted(rows, key=order), has_more

    def _stem_languages(self) -> list[str]:
        """The languages that the typed words are most likely in."""
        languages = []
        for tag in (self.only_language, self.language, *self.languages):
            if tag and primary(tag) not in languages:
                languages.append(primary(tag))
        return languages[:_STEMMED_LANGUAGES]

    def corrected(self, text: str) -> Iterator[str]:
        """The text with its unknown words corrected, in up to three ways."""
        typed = words(text[:MAX_QUERY_LENGTH])[:_MOST_CORRECTED_WORDS]
        choices = [self._corrections(fold(word)) for word in typed]
        for turn in range(max(map(len, choices), default=0)):
            # Each turn takes the next correction of every word, or its last if it has no more.
            yield " ".join(some[min(turn, len(some) - 1)] for some in choices)


@dataclass(frozen=True)
class Search:
    """A search in one release, with the languages and limits that the reader has chosen."""

    release: Release
    language: str = ""  # Its terms come before equally good ones in other languages.
    only_language: str = ""
    types: Collection[str] | None = None  # None admits all.
    within: Container[str] | None = None  # The IRIs that it admits, or None for all.
    catalog: Catalog | None = None  # With it, an outside IRI finds what is mapped to it.

    @cached_property
    def _terms(self) -> TermSearch:
        summary = self.release.summary
        languages = [summary.default_language, *summary.languages]
        return TermSearch(
            self.release.index,
            languages,
            self.language,
            self.only_language,
            self.types,
            self.within,
        )

    def find(self, text: str, limit: int, matches: Sequence[Match] = BY_TERMS) -> list[Hit]:
        """The first resources that `text` finds, best first, each with its best term."""
        return self.hits(list(self.found(text, limit, matches).items()))

    def hits(self, found: Sequence[tuple[str, Found]]) -> list[Hit]:
        """The hits for some of the pairs that `found` has given."""
        cards = self.release.index.cards(iri for iri, _ in found)
        return [Hit(cards[iri], *how) for iri, how in found]

    def found(self, text: str, limit: int, matches: Sequence[Match] = BY_TERMS) -> dict[str, Found]:
        """What `find` finds, by IRI and without the cost of cards.

        An IRI, a CURIE or a local name finds its resource too.
        """
        text = text[:MAX_QUERY_LENGTH]
        by_terms = self._terms.found(text, limit, matches)
        if Match.PREFIX not in matches:
            return by_terms
        name = text.strip().removeprefix("<").removesuffix(">")
        named = self._named(name)
        has_words = any(how.match <= Match.WORDS for how in by_terms.values())
        if not has_words and not named:
            local = self._after_own_prefix(name)
            if local:
                return self._terms.found(local, limit, matches)
        # Exact terms come first, then what the text is the name of, and then the rest.
        merged = {iri: how for iri, how in by_terms.items() if how.match == Match.EXACT}
        for iri in named:
            merged.setdefault(iri, Found(Literal(name), Rank.CODE, Match.EXACT))
        for iri, how in by_terms.items():
            merged.setdefault(iri, how)
        return dict(islice(merged.items(), limit))

    def _namespace(self, prefix: str) -> str:
        namespaces = self.release.prefixes.namespaces | self.release.namespaces
        return namespaces.get(prefix) or namespaces.get(prefix.lower(), "")

    def _named(self, name: str) -> list[str]:
        """The resources that `name` is the IRI, the CURIE or the local name of."""
        if not name or any(character.isspace() for character in name):
            return []
        index = self.release.index
        iris = []
        curie = _CURIE.fullmatch(name)
        if curie:
            prefix, local = curie.groups()
            iris += [name, other_protocol(name), self._namespace(prefix) + local]
            if self.catalog:
                mappings = Mappings(self.catalog, self.release)
                for outside in [iri for iri in iris if is_iri(iri) and not self._is_own(iri)]:
                    iris += mappings.leading_from(outside)
        iris.append(self.release.paths.prefix + name)
        iris += index.with_local_name(name)
        named = []
        for card in index.cards(map(self.release.own, iris)).values():
            if card.kind in PART_KINDS or not self._admits(card.iri):
                continue
            if index.schema.is_any(card.kind, card.types, self.types):
                named.append(card.iri)
        return named

    def _is_own(self, iri: str) -> bool:
        card = self.release.card(self.release.own(iri))
        return bool(card and not card.is_foreign)

    def _after_own_prefix(self, name: str) -> str:
        """The local part of a CURIE whose prefix may be the ontology's own, or "".

        People know an ontology by a prefix that its file need not declare.
        """
        curie = _CURIE.fullmatch(name)
        if not curie or "/" in name or self.release.summary.nature != "ontology":
            return ""
        prefix, local = curie.groups()
        namespace = self._namespace(prefix)
        if namespace and not namespace.startswith(self.release.paths.root):
            return ""
        return local

    def _admits(self, iri: str) -> bool:
        return self.within is None or iri in self.within

    def near_spellings(self, text: str, limit: int) -> list[Hit]:
        """What `text` would find with its unknown words corrected."""
        hits: dict[str, Hit] = {}
        for corrected in self._terms.corrected(text):
            for hit in self.find(corrected, limit):
                hits.setdefault(hit.card.iri, hit)
        return sorted(hits.values(), key=lambda hit: hit.match)[:limit]

    def in_phrase(self, phrase: str) -> Iterator[tuple[str, list[Hit]]]:
        """The runs of words that each name a concept, taking the longest at each place."""
        typed = words(phrase[:MAX_QUERY_LENGTH])[:MAX_WORDS]
        start = 0
        while start < len(typed):
            separator = "" if is_unspaced(typed[start]) else " "
            furthest = min(len(typed), start + _MOST_WORDS_OF_A_NAME)
            for end in range(furthest, start, -1):
                text = separator.join(typed[start:end])
                hits = []
                for hit in self.find(text, 20, WHOLE):
                    if _is_meant(hit, phrase) and not self._is_accident(
                        hit, typed[start:end], typed
                    ):
                        hits.append(hit)
                if hits:
                    yield text, hits
                    break
            start = end

    def _is_accident(self, hit: Hit, run: list[str], phrase: list[str]) -> bool:
        """Whether function words merely resemble the term: "and" the Andes, "in der" an Inder."""
        tags = (hit.term.language, self.language, self.release.default_language)
        listed = frozenset().union(*(function_words(primary(tag)) for tag in tags))
        term = words(hit.term.value)
        if not listed.issuperset(run):
            return len(term) < len(run) and not listed.isdisjoint(run)
        # Some are nouns too, as "état" is, and an acronym is meant where it is in capitals.
        may_be_a_name = run == phrase or hit.term.value.isupper()
        return term != run or not (may_be_a_name or len(hit.term.value) >= _SHORTEST_NOUN)


def _is_meant(hit: Hit, phrase: str) -> bool:
    """Whether running text means the hit. There, "it" is not IT, and "5" is no notation."""
    term = hit.term.value
    if hit.rank == Rank.NEAR_SYNONYM:
        return False
    if hit.rank in (Rank.NOTATION, Rank.CODE):
        return term == phrase.strip()
    is_acronym = term.isupper() and len(term) <= _LONGEST_ACRONYM
    if is_acronym:
        return term in phrase or term.lower() == phrase.strip()
    return True
