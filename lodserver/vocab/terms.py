"""How searchable terms are filed, for both the index's writer and its reader."""

import re
from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import NamedTuple
from urllib.parse import unquote

from lodserver.rdf.languages import primary
from lodserver.rdf.model.resources import worded
from lodserver.rdf.model.roles import (
    NAME_ROLES,
    NEAR_SYNONYM_ROLES,
    PART_KINDS,
    SUPER_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import stem
from lodserver.vocab.cards import Card

MAX_WORDS = 32
# A term has a row of the full-text table for each spelling: row = term * 4 + spelling.
SPELLINGS_PER_TERM = 4
_LEADING_CODE = re.compile(r"^[A-Za-z]+[0-9]+[a-z]?(?=[_.-][A-Za-z])")
_CAMEL_HUMP = re.compile(r"(?<=[a-zß-ÿ0-9])(?=[A-ZÀ-Þ])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


class Rank(IntEnum):
    """What a term is to its resource. Among equally good matches, the lower rank comes first."""

    PREFERRED = 0
    NAME = 1  # Another name than the one shown, such as a label without its notation.
    NOTATION = 2
    SYNONYM = 3
    HIDDEN = 4
    RETIRED = 5  # The term of a deprecated concept, filed under its successor if it has one.
    CODE = 6  # A notation that many resources share, or one of `technical_names`.
    NOTE = 7  # Or any short value of a resource that is no term.
    NEAR_SYNONYM = 8


TERM_RANKS = {
    **dict.fromkeys(NAME_ROLES, Rank.NAME),
    Role.NOTATION: Rank.NOTATION,
    **dict.fromkeys(SYNONYM_ROLES, Rank.SYNONYM),
    Role.HIDDEN_LABEL: Rank.HIDDEN,
    Role.FORMER_ID: Rank.CODE,
    **dict.fromkeys(NEAR_SYNONYM_ROLES, Rank.NEAR_SYNONYM),
}


class Match(IntEnum):
    """The ways in which a term can match what is typed, best first."""

    EXACT = 0
    PREFIX = 1
    INFLECTED = 2  # The whole term, in another form.
    WORDS = 3
    INSIDE = 4  # Within a word, or by a pattern.
    NOTE = 5  # The words are in a definition or note.


WHOLE = (Match.EXACT, Match.INFLECTED)
BY_TERMS = (Match.EXACT, Match.PREFIX, Match.INFLECTED, Match.WORDS, Match.INSIDE)


class TermRow(NamedTuple):
    """A term that matches a query."""

    position: int  # Among equally good terms, the lower comes first.
    iri: str  # Of the resource that it finds.
    text: str
    language: str
    rank: int


class TermQuery(NamedTuple):
    """What is typed, in the forms that an index compares, and one way of matching it."""

    match: Match
    spellings: list[str]
    stems: list[list[str]]  # Of the typed words, by the rules of each likely language.
    language: str  # "" for any.
    types: Collection[str] | None  # None for any.
    patterns: Sequence[Sequence[str]] = ()  # For `Match.INSIDE`, from `inside.patterns_of`.


def ranked_terms(
    card: Card, roles: Properties, in_ontology: bool = False
) -> dict[tuple[str, str], Rank]:
    """The texts, with their languages, by which a resource is found."""
    if card.kind in PART_KINDS:
        return {}
    terms = {(label.text, label.language): Rank.PREFERRED for label in card.labels.values()}
    if not terms and card.kind in ("class", "property"):
        _, local = split_iri(card.iri)
        terms[local, ""] = Rank.PREFERRED
    elif card.english_stand_in:
        terms[card.english_stand_in, "en"] = Rank.PREFERRED
    for predicate, rank in TERM_RANKS.items():
        if predicate in roles:
            for text, language, _ in worded(roles, predicate):
                terms.setdefault((text, language), rank)
    for name in technical_names(card, in_ontology):
        terms.setdefault((name, ""), Rank.CODE)
    return terms


def local_name(iri: str) -> str:
    """What follows the namespace, decoded."""
    return unquote(split_iri(iri.rstrip("/#"))[1])


def technical_names(card: Card, in_ontology: bool) -> list[str]:
    """What else a class, a property or an ontology's individual is known by.

    That is its local name, the code at the start of that, and the words of names in camel case.
    """
    if card.kind not in SUPER_ROLES and not (in_ontology and card.kind == "resource"):
        return []
    local = local_name(card.iri)
    labels = [label.text for label in card.labels.values()]
    names = [local, *_LEADING_CODE.findall(local)]
    for name in (local, *labels):
        if " " not in name:
            names.append(_CAMEL_HUMP.sub(" ", name))
    return [name for name in dict.fromkeys(names) if name and name not in labels]


def stem_language(tag: str, default: str) -> str:
    """The language by whose rules a text with this tag is stemmed."""
    if not tag or tag.startswith("x-"):
        return primary(default)
    return primary(tag)


def stem_tokens(words: Sequence[str], language: str) -> list[str]:
    """The stems of the words, each marked with the language so that it matches no other's."""
    return [f"{language}_{stem(word, language)}" for word in words]


def language_token(tag: str) -> str:
    """The word that stands for a language, or for none, in the full-text tables."""
    return primary(tag) or "0"


def exact_key(spelling: str) -> str:
    """The form in which whole terms are compared, where spaces make no difference."""
    return spelling.replace(" ", "")
