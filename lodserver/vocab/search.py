"""Finding resources by what people type."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from lodserver.rdf.languages import primary
from lodserver.rdf.roles import PART_KINDS
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, spellings, words
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release
from lodserver.vocab.terms import MAX_WORDS, WHOLE, Match, Rank, TermQuery, TermRow, stem_tokens

MAX_QUERY_LENGTH = 500
_STEMMED_LANGUAGES = 5
_CURIE = re.compile(r"([\w.-]*):(\S+)")  # Or a whole IRI.


class Hit(NamedTuple):
    card: Card
    term: Literal
    rank: Rank
    match: Match


@dataclass(frozen=True)
class Search:
    release: Release
    language: str = ""  # Its terms come before equally good ones in other languages.
    only_language: str = ""
    types: Collection[str] | None = None  # None admits all.

    def find(self, text: str, limit: int, matches: Sequence[Match] = tuple(Match)) -> list[Hit]:
        """The best term of each resource, best first. An IRI or CURIE finds its resource."""
        hits = self._by_terms(text, limit, matches)
        name = text.strip().removeprefix("<").removesuffix(">")
        if not (curie := _CURIE.fullmatch(name[:MAX_QUERY_LENGTH])) or Match.EXACT not in matches:
            return hits
        release = self.release
        namespaces = release.prefixes.namespaces | release.namespaces
        namespace = namespaces.get(curie[1]) or namespaces.get(curie[1].lower(), "")
        iris = [release.own(iri) for iri in (name, namespace + curie[2])]
        for card in release.index.cards(iris).values():
            is_wanted = release.index.schema.is_any(card.kind, card.types, self.types)
            if is_wanted and card.kind not in PART_KINDS:
                others = [hit for hit in hits if hit.card.iri != card.iri]
                return [Hit(card, Literal(name), Rank.CODE, Match.EXACT), *others][:limit]
        # People know an ontology by a prefix that its file need not declare.
        may_be_own = not namespace or namespace.startswith(release.paths.root)
        if not hits and may_be_own and release.summary.nature == "ontology" and "/" not in name:
            return self._by_terms(curie[2], limit, matches)
        return hits

    def _by_terms(self, text: str, limit: int, matches: Sequence[Match]) -> list[Hit]:
        found: dict[str, tuple[Literal, Rank, Match]] = {}
        if not (typed := words(text[:MAX_QUERY_LENGTH])[:MAX_WORDS]):
            return []
        spelt = spellings(text[:MAX_QUERY_LENGTH])
        stems = [stem_tokens(typed, tag) for tag in self._stem_languages()]
        for match in matches:
            query = TermQuery(match, spelt, stems, self.only_language, self.types)
            window = 2 * limit + 10
            while len(found) < limit:
                rows, more = self._terms(query, window)
                best = dict(found)
                for _, iri, term, language, rank in rows:
                    best.setdefault(iri, (Literal(term, language), Rank(rank), match))
                if len(best) >= limit or not more:
                    found = best
                    break
                window *= 4
        chosen = list(found)[:limit]
        cards = self.release.index.cards(chosen)
        return [Hit(cards[iri], *found[iri]) for iri in chosen]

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
        if more and preferred and not self.only_language:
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
