"""Finding the concepts that have a label, or nearly that label."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import NamedTuple

from lodserver.link.alignment.inflection import are_inflections
from lodserver.link.alignment.orthography import respelt
from lodserver.link.vocabulary import languages_of, preferred_labels
from lodserver.rdf.languages import primary
from lodserver.rdf.roles import SYNONYM_ROLES, Role
from lodserver.rdf.terms import Literal, Properties, literals
from lodserver.rdf.text import spellings, stem, words

ANY_LANGUAGE = ("", "mul", "und", "zxx")
_QUALIFIER = re.compile(r"(?<=\S)\s+\([^()]+\)\s*$")
_NUMBERS = re.compile(r"\d+")


class Likeness(IntEnum):
    """How two labels agree, best first."""

    SAME = 0
    SPELLING = 1
    INFLECTION = 2
    QUALIFIER = 3


class Entry(NamedTuple):
    concept: str
    label: Literal
    preferred: bool


def language_of(label: Literal) -> str:
    language = primary(label.language)
    return "" if language in ANY_LANGUAGE else language


class LabelIndex:
    def __init__(self, concepts: Mapping[str, Properties]) -> None:
        self.languages = languages_of(concepts.values())
        self._takes_any = not self.languages.isdisjoint(ANY_LANGUAGE)
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        for concept, roles in concepts.items():
            for preferred, label in labels_of(roles):
                for key in _keys(label):
                    self._entries[key].append(Entry(concept, label, preferred))

    def can_match(self, label: Literal) -> bool:
        language = language_of(label)
        return self._takes_any or not language or language in self.languages

    def find(self, label: Literal) -> Iterator[tuple[Entry, Likeness]]:
        language = language_of(label)
        for entry in dict.fromkeys(e for key in _keys(label) for e in self._entries.get(key, ())):
            if not language or language_of(entry.label) in ("", language):
                likeness = _compare(entry.label.value, label.value, language)
                if likeness is not None:
                    yield entry, likeness


def labels_of(roles: Properties) -> list[tuple[bool, Literal]]:
    """Each label, and whether it is a preferred one."""
    others = literals(roles, *SYNONYM_ROLES, Role.HIDDEN_LABEL)
    labels = [(True, label) for label in preferred_labels(roles)] + [(False, o) for o in others]
    return [pair for pair in labels if pair[1].value.strip()]


def _keys(label: Literal) -> set[str]:
    """Labels that agree in any way share one of these."""
    bare = _QUALIFIER.sub("", label.value) if ")" in label.value else label.value
    parts = words(bare)
    # Most labels of a large dump are ASCII, which has only one closed-up spelling.
    keys = {"".join(parts)} if bare.isascii() else _closed_up(bare)
    keys.add(_lowered(label.value))
    if bare != label.value:
        keys |= _closed_up(label.value)
    language = language_of(label)
    if language:
        usual = words(respelt(bare, language))
        keys.add("".join([stem(word, language) for word in usual]))
    return keys - {""}


def _lowered(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).lower().split())


def _closed_up(text: str) -> set[str]:
    return {spelling.replace(" ", "") for spelling in spellings(text)}


def _compare(one: str, other: str, language: str) -> Likeness | None:
    if _lowered(one) == _lowered(other):
        return Likeness.SAME
    if _NUMBERS.findall(one) != _NUMBERS.findall(other):
        return None  # "1.5" is not "15".
    likeness = _variation(one, other, language)
    if likeness is not None:
        return likeness
    # Two different qualifiers say that the things differ.
    if bool(_QUALIFIER.search(one)) != bool(_QUALIFIER.search(other)):
        one, other = _QUALIFIER.sub("", one), _QUALIFIER.sub("", other)
        if _variation(one, other, language) is not None:
            return Likeness.QUALIFIER
    return None


def _variation(one: str, other: str, language: str) -> Likeness | None:
    if _closed_up(one) & _closed_up(other):
        return Likeness.SPELLING
    if one.isupper() or other.isupper():
        return None  # An abbreviation has no endings: "AIDS" is not the plural of "aid".
    one, other = respelt(one, language), respelt(other, language)
    if words(one) and words(one) == words(other):
        return Likeness.SPELLING
    if are_inflections(words(one), words(other), language):
        return Likeness.INFLECTION
    return None
