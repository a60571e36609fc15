"""Finding resources by what people type. No typed text ever becomes query syntax."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import groupby
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from lodserver.rdf.languages import primary
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, spellings, words
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release
from lodserver.vocab.terms import SPELLINGS_PER_TERM, Rank, exact_key, language_token, stem_tokens

MAX_QUERY_LENGTH = 500
MAX_WORDS = 32
_STEMMED_LANGUAGES = 5


class Match(IntEnum):
    EXACT = 0
    PREFIX = 1
    INFLECTED = 2  # The whole term, in another form.
    WORDS = 3


WHOLE = (Match.EXACT, Match.INFLECTED)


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
    profiles: Collection[int] | None = None  # From `profiles_of`.

    def find(self, text: str, limit: int, matches: Sequence[Match] = tuple(Match)) -> list[Hit]:
        """The best term of each resource, best first."""
        found: dict[str, tuple[Literal, Rank, Match]] = {}
        if not (typed := words(text[:MAX_QUERY_LENGTH])[:MAX_WORDS]):
            return []
        spelt = spellings(text[:MAX_QUERY_LENGTH])
        for match in matches:
            window = 2 * limit + 10
            while len(found) < limit:
                rows, more = self._terms(match, typed, spelt, window)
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

    def _terms(
        self, match: Match, typed: list[str], spelt: list[str], window: int
    ) -> tuple[list[tuple[int, str, str, str, int]], bool]:
        """The first matching terms, and whether there may be more."""
        preferred = primary(self.only_language or self.language)
        rows = self._rows(match, typed, spelt, self.only_language, window)
        more = len(rows) == window
        if more and preferred and not self.only_language:
            rows += self._rows(match, typed, spelt, preferred, window)
        rows.sort(key=lambda row: (row[4], primary(row[3]) not in (preferred, ""), row[0]))
        return rows, more

    def _rows(
        self, match: Match, typed: list[str], spelt: list[str], language: str, window: int
    ) -> list[tuple[int, str, str, str, int]]:
        select = "SELECT term.id, card.iri, term.text, term.language, term.rank FROM "
        rest = (
            "CROSS JOIN card ON card.id = term.card "
            "WHERE (?2 IS NULL OR card.profile IN (SELECT value FROM json_each(?2))) AND "
        )
        profiles = None if self.profiles is None else to_json(list(self.profiles))
        stems = [stem_tokens(typed, tag) for tag in self._stem_languages()]
        if match in WHOLE:
            keys = map(exact_key, spelt) if match == Match.EXACT else map(" ".join, stems)
            return self.release.index.rows(
                f"{select} term {rest} term.id IN (SELECT term FROM term_key "
                "WHERE key IN (SELECT value FROM json_each(?1))) "
                "AND (?4 = '' OR term.language IN ('', ?4) OR term.language LIKE ?4 || '-%') "
                "ORDER BY term.id LIMIT ?3",
                *(to_json(list(keys)), profiles, window, primary(language)),
            )
        if match == Match.PREFIX:
            query = " OR ".join(f'words: ^"{spelling}"*' for spelling in spelt)
        else:
            query = " OR ".join(f"({_all_words(spelling, stems)})" for spelling in spelt)
        if language:
            query = (
                f'({query}) AND language: ("{language_token(language)}" OR "{language_token("")}")'
            )
        return self.release.index.rows(
            f"{select} term_text "
            f"CROSS JOIN term ON term.id = term_text.rowid / {SPELLINGS_PER_TERM} "
            f"{rest} term_text MATCH ?1 ORDER BY term_text.rowid LIMIT ?3",
            *(query, profiles, window),
        )

    def _stem_languages(self) -> list[str]:
        summary = self.release.summary
        likely = (self.only_language, self.language, summary.default_language, *summary.languages)
        return list(dict.fromkeys(primary(tag) for tag in likely if tag))[:_STEMMED_LANGUAGES]


def _all_words(spelling: str, stems: list[list[str]]) -> str:
    """Each word as the start of a word, or in another form. Words hold no quotation marks."""
    typed = spelling.split()[:MAX_WORDS]
    parts = []
    for unspaced, run in groupby(enumerate(typed), lambda item: is_unspaced(item[1])):
        if unspaced:
            parts.append(f'words: "{" ".join(word for _, word in run)}"')
            continue
        for position, word in run:
            forms = [f'stems: "{found[position]}"' for found in stems if len(found) == len(typed)]
            parts.append("(" + " OR ".join([f'words: "{word}"*', *forms]) + ")")
    return " AND ".join(parts)


def _is_meant(hit: Hit, phrase: str) -> bool:
    """In running text, "it" is not IT, and "5" is no notation."""
    term = hit.term.value
    if hit.rank in (Rank.NOTATION, Rank.CODE):
        return term == phrase.strip()
    return (
        not (term.isupper() and len(term) <= 4) or term in phrase or term.lower() == phrase.strip()
    )
