"""Finding the concepts that have a label, or nearly that label."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import NamedTuple

from lodserver.link.alignment.inflection import are_inflections, noun_stem
from lodserver.link.alignment.orthography import respelt
from lodserver.link.vocabulary import languages_of
from lodserver.rdf.languages import primary
from lodserver.rdf.model.roles import SYNONYM_ROLES, Role
from lodserver.rdf.model.schema import preferred_labels
from lodserver.rdf.terms import Literal, Properties, literals
from lodserver.rdf.text import spellings, words

ANY_LANGUAGE = ("", "mul", "und", "zxx")
_QUALIFIER = re.compile(r"(?<=\S)\s+\([^()]+\)\s*$")
_NUMBERS = re.compile(r"\d+")


class Likeness(IntEnum):
    """How two labels agree, best first."""

    SAME = 0
    SPELLING = 1
    INFLECTION = 2
    QUALIFIER = 3


class SourceLabel(NamedTuple):
    """One label of a concept of the source."""

    concept: str
    label: Literal
    preferred: bool


def language_of(label: Literal) -> str:
    """A label's language without region or script, or "" if it has no particular one."""
    language = primary(label.language)
    return "" if language in ANY_LANGUAGE else language


class LabelIndex:
    """The labels of the source's concepts, to be found by any label that is like them."""

    def __init__(self, concepts: Mapping[str, Properties]) -> None:
        self.languages = languages_of(concepts.values())
        self._takes_any_language = not self.languages.isdisjoint(ANY_LANGUAGE)
        self._entries: dict[str, list[SourceLabel]] = defaultdict(list)
        for concept, roles in concepts.items():
            for preferred, label in labels_of(roles):
                for key in _keys(label):
                    self._entries[key].append(SourceLabel(concept, label, preferred))

    def can_match(self, label: Literal) -> bool:
        """Whether the source has labels in a language that this one could be compared with."""
        language = language_of(label)
        return self._takes_any_language or not language or language in self.languages

    def find(self, label: Literal) -> Iterator[tuple[SourceLabel, Likeness]]:
        """Each label of the source that agrees with this one, and how."""
        language = language_of(label)
        seen = set()
        for key in _keys(label):
            for entry in self._entries.get(key, ()):
                if entry in seen:
                    continue
                seen.add(entry)
                if language and language_of(entry.label) not in ("", language):
                    continue
                likeness = _compare(entry.label.value, label.value, language)
                if likeness is not None:
                    yield entry, likeness


def labels_of(roles: Properties) -> list[tuple[bool, Literal]]:
    """A resource's labels that are not blank, each after whether it is a preferred one."""
    labels = []
    for label in preferred_labels(roles):
        if label.value.strip():
            labels.append((True, label))
    for label in literals(roles, *SYNONYM_ROLES, Role.HIDDEN_LABEL):
        if label.value.strip():
            labels.append((False, label))
    return labels


def _keys(label: Literal) -> set[str]:
    """The keys to file a label under. Labels that agree in any way have one in common."""
    bare = label.value
    if ")" in bare:
        bare = _QUALIFIER.sub("", bare)
    keys = {_lowered(label.value)}
    if bare.isascii():
        # Most labels of a large dump are ASCII, which has only one closed-up spelling.
        keys.add("".join(words(bare)))
    else:
        keys |= _closed_up(bare)
    if bare != label.value:
        keys |= _closed_up(label.value)
    language = language_of(label)
    if language:
        usual = words(respelt(bare, language))
        keys.add("".join([noun_stem(word, language) for word in usual]))
    return keys - {""}


def _lowered(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).lower().split())


def _closed_up(text: str) -> set[str]:
    """The spellings of a text without spaces and hyphens, so that e-mail meets email."""
    return {spelling.replace(" ", "") for spelling in spellings(text)}


def _compare(one: str, other: str, language: str) -> Likeness | None:
    """How two labels agree, or None if they do not."""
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
    """Whether one label is another spelling or an inflection of the other, or neither."""
    if _closed_up(one) & _closed_up(other):
        return Likeness.SPELLING
    if one.isupper() or other.isupper():
        return None  # An abbreviation has no endings: "AIDS" is not the plural of "aid".
    these_words = words(respelt(one, language))
    other_words = words(respelt(other, language))
    if these_words and these_words == other_words:
        return Likeness.SPELLING
    if are_inflections(these_words, other_words, language):
        return Likeness.INFLECTION
    return None
