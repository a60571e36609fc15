"""Finding resources by what people type."""

import re
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from lodserver.rdf.languages import primary
from lodserver.rdf.roles import PART_KINDS
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, spellings, words
from lodserver.site.moves import other_protocol
from lodserver.vocab import inside
from lodserver.vocab.cards import Card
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
_CURIE = re.compile(r"([\w.-]*):(\S+)")  # Or a whole IRI.


class Hit(NamedTuple):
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
class Search:
    release: Release
    language: str = ""  # Its terms come before equally good ones in other languages.
    only_language: str = ""
    types: Collection[str] | None = None  # None admits all.
    within: Container[str] | None = None  # The IRIs that it admits, or None for all.

    def find(self, text: str, limit: int, matches: Sequence[Match] = BY_TERMS) -> list[Hit]:
        """The best term of each resource, best first."""
        return self.hits(list(self.found(text, limit, matches).items()))

    def hits(self, found: Sequence[tuple[str, Found]]) -> list[Hit]:
        cards = self.release.index.cards(iri for iri, _ in found)
        return [Hit(cards[iri], *how) for iri, how in found]

    def found(self, text: str, limit: int, matches: Sequence[Match] = BY_TERMS) -> dict[str, Found]:
        """`find`, by IRI and without the cards. An IRI, CURIE or local name finds its resource."""
        text = text[:MAX_QUERY_LENGTH]
        found = self._by_terms(text, limit, matches)
        if Match.PREFIX not in matches:
            return found
        name = text.strip().removeprefix("<").removesuffix(">")
        exact = {iri: how for iri, how in found.items() if how.match == Match.EXACT}
        named = dict.fromkeys(self._named(name), Found(Literal(name), Rank.CODE, Match.EXACT))
        has_words = any(how.match <= Match.WORDS for how in found.values())
        if not has_words and not named and (local := self._after_own_prefix(name)):
            return self._by_terms(local, limit, matches)
        merged = exact
        for iri, how in (*named.items(), *found.items()):
            merged.setdefault(iri, how)
        return dict(islice(merged.items(), limit))

    def _namespace(self, prefix: str) -> str:
        namespaces = self.release.prefixes.namespaces | self.release.namespaces
        return namespaces.get(prefix) or namespaces.get(prefix.lower(), "")

    def _named(self, name: str) -> list[str]:
        """The resources that `name` is the IRI, the CURIE or the local name of."""
        release, index = self.release, self.release.index
        if not name or any(map(str.isspace, name)):
            return []
        iris = [release.paths.prefix + name, *index.with_local_name(name)]
        if curie := _CURIE.fullmatch(name):
            iris = [name, other_protocol(name), self._namespace(curie[1]) + curie[2], *iris]
        return [
            card.iri
            for card in index.cards(map(release.own, iris)).values()
            if card.kind not in PART_KINDS and self._admits(card.iri)
            if index.schema.is_any(card.kind, card.types, self.types)
        ]

    def _after_own_prefix(self, name: str) -> str:
        """People know an ontology by a prefix that its file need not declare."""
        curie = _CURIE.fullmatch(name)
        if not curie or "/" in name or self.release.summary.nature != "ontology":
            return ""
        namespace = self._namespace(curie[1])
        return curie[2] if not namespace or namespace.startswith(self.release.paths.root) else ""

    def _admits(self, iri: str) -> bool:
        return self.within is None or iri in self.within

    def _by_terms(self, text: str, limit: int, matches: Sequence[Match]) -> dict[str, Found]:
        found: dict[str, Found] = {}
        if not (typed := words(text)[:MAX_WORDS]):
            return {}
        spelt = spellings(text)
        stems = [stem_tokens(typed, tag) for tag in self._stem_languages()]
        patterns = [some[:MAX_WORDS] for some in inside.patterns_of(text)]
        # A "*" at the end asks for nothing that a search does not do anyway.
        if "*" in text.strip().rstrip("*") and Match.INSIDE in matches:
            matches = (Match.EXACT, Match.INSIDE)
        for match in matches:
            if match == Match.INSIDE and not patterns:
                continue
            query = TermQuery(match, spelt, stems, self.only_language, self.types, patterns)
            window = 2 * limit + 10
            while len(found) < limit:
                rows, more = self._terms(query, window)
                best = dict(found)
                for _, iri, term, language, rank in rows:
                    if iri not in best and self._admits(iri):
                        best[iri] = Found(Literal(term, language), Rank(rank), match)
                if len(best) >= limit or not more:
                    found = best
                    break
                window *= 4
        return dict(islice(found.items(), limit))

    def near_spellings(self, text: str, limit: int) -> list[Hit]:
        """What `text` would find with its unknown words corrected."""
        index = self.release.index
        choices = []
        for word in map(fold, words(text[:MAX_QUERY_LENGTH])[:6]):
            slips = 2 if len(word) > 5 else int(len(word) > 3)
            known = index.words(len(word) - slips, len(word) + slips) if slips else []
            close = process.extract(word, known, scorer=OSA.distance, score_cutoff=slips, limit=3)
            choices.append(
                [other for other, distance, _ in close if distance == close[0][1]] or [word]
            )
        hits: dict[str, Hit] = {}
        for turn in range(max(map(len, choices), default=0)):
            for hit in self.find(" ".join(c[min(turn, len(c) - 1)] for c in choices), limit):
                hits.setdefault(hit.card.iri, hit)
        return sorted(hits.values(), key=lambda hit: hit.match)[:limit]

    def in_phrase(self, phrase: str) -> Iterator[tuple[str, list[Hit]]]:
        """The runs of words that each name a concept, taking the longest at each place."""
        typed = words(phrase[:MAX_QUERY_LENGTH])[:MAX_WORDS]
        start = 0
        while start < len(typed):
            for end in range(min(len(typed), start + 10), start, -1):
                text = ("" if is_unspaced(typed[start]) else " ").join(typed[start:end])
                if hits := [hit for hit in self.find(text, 20, WHOLE) if _is_meant(hit, phrase)]:
                    yield text, hits
                    break
            start = end

    def _terms(self, query: TermQuery, window: int) -> tuple[list[TermRow], bool]:
        """The first matching terms, and whether there may be more."""
        index, preferred = self.release.index, primary(self.only_language or self.language)
        rows = index.matching(query, window)
        more = len(rows) == window
        # Looking inside words is too dear to do twice for a finer order.
        if more and preferred and not self.only_language and query.match != Match.INSIDE:
            rows += index.matching(query._replace(language=preferred), window)
        rows.sort(key=lambda row: (row[4], primary(row[3]) not in (preferred, ""), row[0]))
        return rows, more

    def _stem_languages(self) -> list[str]:
        summary = self.release.summary
        likely = (self.only_language, self.language, summary.default_language, *summary.languages)
        return list(dict.fromkeys(primary(tag) for tag in likely if tag))[:_STEMMED_LANGUAGES]


def _is_meant(hit: Hit, phrase: str) -> bool:
    """In running text, "it" is not IT, and "5" is no notation."""
    term = hit.term.value
    if hit.rank in (Rank.NOTATION, Rank.CODE):
        return term == phrase.strip()
    return (
        not (term.isupper() and len(term) <= 4) or term in phrase or term.lower() == phrase.strip()
    )
