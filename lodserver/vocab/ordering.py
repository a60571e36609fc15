"""Labels in a reader's language, and their order in it."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache

import icu

from lodserver.rdf.languages import best, closest, primary
from lodserver.rdf.namespaces import SCHEMA, SCHEMA_HTTPS, split_iri
from lodserver.rdf.terms import Literal
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.vocab.cards import Card, Label

_WORDS = re.compile(r"[A-Z][a-z]{3,}([A-Z_-][a-z]+)*\d{0,2}")  # Such as LowerJurassic.
_A_NAME = re.compile(r"^[^\W\d_]{3}\D*$")  # A local name that says enough by itself.
_TYPE_CODE = re.compile(r"^[A-Z]+\d+_")  # As in E21_Person.
_OBO_ID = re.compile(r"[A-Z][A-Za-z]*_\d+")
_NAMESPACE_WORD = re.compile(r"(?<=[/:])[A-Za-z][\w.-]*")


def locale_of(tag: str) -> "icu.Locale":
    """ICU's locale for a language tag, less its extensions, some of which ICU refuses."""
    try:
        return icu.Locale.forLanguageTag(re.split(r"-.(?:-|$)", tag)[0])
    except icu.ICUError:
        return icu.Locale.getRoot()


@lru_cache(maxsize=256)
def collation_key(language: str) -> Callable[[str], bytes]:
    """A sort key for texts in the language's order. Numbers go by value: B.2 before B.10."""
    collator = icu.Collator.createInstance(locale_of(language))
    collator.setAttribute(icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON)
    key: Callable[[str], bytes] = collator.getSortKey
    return key


def _digit_by_digit(notation: str) -> bytes:
    """A sort key for decimal notations. A range such as 502/504 stands before 502.1."""
    return notation.replace("/", "\x01").encode()


class Naming:
    """Chooses the label that a reader of one language sees, and sorts resources for that reader.

    The languages `tried_first` stand in for `language` before `fallback` does.
    """

    def __init__(
        self,
        language: str,
        fallback: str,
        decimal_notations: bool = False,
        tried_first: Sequence[str] = (),
        by_notation: bool = True,
        prefixes: Prefixes | None = None,
    ) -> None:
        self._prefixes = prefixes
        self.language = language
        self.fallback = fallback
        self.collate = collation_key(language)
        self._tried_first = tried_first
        self._by_notation = by_notation
        self._notation_key = _digit_by_digit if decimal_notations else self.collate

    def best(self, card: Card) -> Label:
        """The label that suits the reader best. The card must have at least one."""
        labels = card.labels
        return labels.get(self.language) or labels[self.language_among(labels)]

    def language_among(self, tags: Collection[str]) -> str:
        """The one of `tags` to show the reader. There must be at least one."""
        for stand_in in self._tried_first:
            if closest(stand_in, tags):
                return best(self.language, tags, stand_in)
        return best(self.language, tags, self.fallback)

    def shows_label(self, card: Card) -> bool:
        """Whether the resource goes by one of its labels, and not by its IRI or notation."""
        if self.language in card.labels:
            return True
        if not card.labels:
            return False
        return primary(self.language) != "en" or not card.english_stand_in

    def label(self, card: Card) -> Literal:
        """What the resource is called: a label, or else its notation or its local name."""
        if self.shows_label(card):
            label = self.best(card)
            # Twice as quick as calling the class.
            return tuple.__new__(Literal, (label.text, label.language, ""))
        if card.is_foreign:
            return Literal(self.prefixed_name(card.iri))
        _, local = split_iri(card.iri.rstrip("/#"))
        if card.notation and not _WORDS.fullmatch(local):
            return Literal(card.notation)
        if card.kind == "resource" and card.types and not _A_NAME.search(local):
            _, type_name = split_iri(card.types[0])
            return Literal(f"{_TYPE_CODE.sub('', type_name).replace('_', ' ')} {local}".strip())
        return Literal(local or card.iri)

    def prefixed_name(self, iri: str) -> str:
        """The IRI as prefix:name. An undeclared prefix is the last word of the namespace."""
        namespace, local = split_iri(iri.rstrip("/#"))
        if _OBO_ID.fullmatch(local):
            return local.replace("_", ":")
        declared = self._prefixes.shorten(iri) if self._prefixes else None
        if declared:
            return ":".join(declared) if declared[0] else local
        words = _NAMESPACE_WORD.findall(namespace)
        if namespace in (SCHEMA.iri, SCHEMA_HTTPS.iri):
            words = ["schema"]
        return f"{words[-1]}:{local}" if words and local else iri

    def notation(self, card: Card) -> str:
        """The notation, unless the label shows it already."""
        label = self.label(card).value
        if f"{label} ".startswith(f"{card.notation} "):
            return ""
        return card.notation

    def key(self, card: Card) -> tuple[bool, bytes, bytes, str]:
        """A sort key: resources with a notation first and by that, then by label and by IRI."""
        notation = b""
        if card.notation and self._by_notation:
            notation = self._notation_key(card.notation)
        return not notation, notation, self.collate(self.label(card).value.strip()), card.iri

    def sorted(self, cards: Iterable[Card]) -> list[Card]:
        """The cards in the order in which the reader sees them."""
        return sorted(cards, key=self.key)


def initial_letter(language: str) -> Callable[[str], str]:
    """A function that gives the heading of a text in the language's A–Z, or "#" for none."""
    alphabet = icu.AlphabeticIndex(locale_of(language))
    alphabet.addLabels(locale_of("en"))
    buckets = alphabet.buildImmutableIndex()
    letters: list[str] = []
    for letter, kind in buckets:
        if kind == icu.UAlphabeticIndexLabelType.NORMAL:
            letters.append(letter)
        else:
            letters.append("#")
    return lambda text: letters[buckets.getBucketIndex(text)]
