"""Labels in a reader's language, and their order in it."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache

import icu

from lodserver.rdf.languages import best, closest, primary
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card, Label

_WORDS = re.compile(r"[A-Z][a-z]{3,}([A-Z_-][a-z]+)*\d{0,2}")  # Such as LowerJurassic.


def locale_of(tag: str) -> "icu.Locale":
    """Without the extensions and private parts of the tag, some of which ICU refuses."""
    try:
        return icu.Locale.forLanguageTag(re.split(r"-.(?:-|$)", tag)[0])
    except icu.ICUError:
        return icu.Locale.getRoot()


@lru_cache(maxsize=256)
def collation_key(language: str) -> Callable[[str], bytes]:
    """Sorts as the language does, and numbers by their value: B.2 before B.10."""
    collator = icu.Collator.createInstance(locale_of(language))
    collator.setAttribute(icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON)
    key: Callable[[str], bytes] = collator.getSortKey
    return key


def _digit_by_digit(notation: str) -> bytes:
    """A range such as 502/504 stands before the classes that it starts with."""
    return notation.replace("/", "\x01").encode()


class Naming:
    def __init__(
        self,
        language: str,
        fallback: str,
        decimal_notations: bool = False,
        tried_first: Sequence[str] = (),
        by_notation: bool = True,
    ) -> None:
        """The languages `tried_first` stand in for `language` before `fallback` does."""
        self._tried_first = tried_first
        self._by_notation = by_notation
        self._notation_key = _digit_by_digit if decimal_notations else collation_key(language)
        self.language = language
        self.fallback = fallback
        self.collate = collation_key(language)

    def best(self, card: Card) -> Label:
        """For a card that has labels."""
        labels = card.labels
        return labels.get(self.language) or labels[self.language_among(labels)]

    def language_among(self, tags: Collection[str]) -> str:
        """The one of `tags` to show the reader. There must be at least one."""
        stand_ins = (tag for tag in self._tried_first if closest(tag, tags))
        return best(self.language, tags, next(stand_ins, self.fallback))

    def shows_label(self, card: Card) -> bool:
        """Whether the resource goes by one of its labels, and not by its IRI or notation."""
        if self.language in card.labels:
            return True
        return bool(card.labels) and not (primary(self.language) == "en" and card.english_stand_in)

    def label(self, card: Card) -> Literal:
        if self.shows_label(card):
            return tuple.__new__(Literal, (*self.best(card)[:2], ""))  # Twice as quick as a call.
        local = split_iri(card.iri.rstrip("/#"))[1]
        if card.notation and not _WORDS.fullmatch(local):
            return Literal(card.notation)
        return Literal(local or card.iri)

    def notation(self, card: Card) -> str:
        """The notation, unless the label shows it already."""
        shown = f"{self.label(card).value} ".startswith(f"{card.notation} ")
        return "" if shown else card.notation

    def key(self, card: Card) -> tuple[bool, bytes, bytes, str]:
        notation = b""
        if card.notation and self._by_notation:
            notation = self._notation_key(card.notation)
        return not notation, notation, self.collate(self.label(card).value.strip()), card.iri

    def sorted(self, cards: Iterable[Card]) -> list[Card]:
        return sorted(cards, key=self.key)


def initial_letter(language: str) -> Callable[[str], str]:
    """The heading under which the language's A–Z files a text, and "#" for all it has none for."""
    alphabet = icu.AlphabeticIndex(locale_of(language))
    alphabet.addLabels(locale_of("en"))
    buckets = alphabet.buildImmutableIndex()
    letters = [
        letter if kind == icu.UAlphabeticIndexLabelType.NORMAL else "#" for letter, kind in buckets
    ]
    return lambda text: letters[buckets.getBucketIndex(text)]
