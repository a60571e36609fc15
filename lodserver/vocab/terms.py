"""How searchable terms are filed, for both the index's writer and its reader."""

from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import NamedTuple

from lodserver.rdf.languages import primary
from lodserver.rdf.model import worded
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.roles import NAME_ROLES, PART_KINDS, SYNONYM_ROLES, Role
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import stem
from lodserver.vocab.cards import Card

MAX_WORDS = 32
# A term has a row of the full-text table for each spelling: row = term * 4 + spelling.
SPELLINGS_PER_TERM = 4


class Rank(IntEnum):
    """Among equally good matches, the lower comes first."""

    PREFERRED = 0
    NAME = 1  # Another name than the one shown, such as a label without its notation.
    NOTATION = 2
    SYNONYM = 3
    HIDDEN = 4
    RETIRED = 5  # The term of a deprecated concept, filed under its successor if it has one.
    CODE = 6  # A notation that many resources share.


TERM_RANKS = {
    **dict.fromkeys(NAME_ROLES, Rank.NAME),
    Role.NOTATION: Rank.NOTATION,
    **dict.fromkeys(SYNONYM_ROLES, Rank.SYNONYM),
    Role.HIDDEN_LABEL: Rank.HIDDEN,
}


class Match(IntEnum):
    EXACT = 0
    PREFIX = 1
    INFLECTED = 2  # The whole term, in another form.
    WORDS = 3


WHOLE = (Match.EXACT, Match.INFLECTED)
TermRow = tuple[int, str, str, str, int]  # Position, resource, text, language and rank.


class TermQuery(NamedTuple):
    match: Match
    spellings: list[str]
    stems: list[list[str]]  # Of the typed words, by the rules of each likely language.
    language: str  # "" for any.
    types: Collection[str] | None  # None for any.


def ranked_terms(card: Card, roles: Properties) -> dict[tuple[str, str], Rank]:
    """The texts, with their languages, by which a resource is found."""
    if card.kind in PART_KINDS:
        return {}
    terms = {(label.text, label.language): Rank.PREFERRED for label in card.labels.values()}
    if not terms and card.kind in ("class", "property"):
        terms[split_iri(card.iri)[1], ""] = Rank.PREFERRED
    for predicate, rank in TERM_RANKS.items():
        if predicate in roles:
            for text, language, _ in worded(roles, predicate):
                terms.setdefault((text, language), rank)
    return terms


def stem_language(tag: str, default: str) -> str:
    return primary(tag) if tag and not tag.startswith("x-") else primary(default)


def stem_tokens(words: Sequence[str], language: str) -> list[str]:
    """Marked with the language, so that one language's rules never match another's words."""
    return [f"{language}_{stem(word, language)}" for word in words]


def language_token(tag: str) -> str:
    return primary(tag) or "0"


def exact_key(spelling: str) -> str:
    return spelling.replace(" ", "")
