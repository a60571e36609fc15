"""Telling the forms of one word from different words with one stem."""

import os
from typing import NamedTuple

from lodserver.rdf.text import fold, stem


class Plural(NamedTuple):
    """An ending of the singular, and what the plural has in its place."""

    singular: str
    plural: str


def _plurals(text: str) -> list[Plural]:
    """The plurals in a text such as ">s y>ies", where each is singular>plural."""
    return [Plural(*pair.split(">")) for pair in text.split()]


_NORWEGIAN = _plurals(">e >r >er")
# Without accents. Most German words that add -er are derived, as Fischer is from Fisch, so the
# nouns with that plural are named, unless their umlaut shows it.
_PLURALS = {
    "en": _plurals(">s s>ses x>xes z>zes ch>ches sh>shes o>oes y>ies is>es"),
    "de": _plurals(
        ">e >n >en >s in>innen s>sse bild>bilder brett>bretter ei>eier feld>felder geld>gelder "
        "geist>geister geschlecht>geschlechter kind>kinder kleid>kleider licht>lichter "
        "lied>lieder rind>rinder schild>schilder "
        # Adjectives and participles that serve as nouns, as Angestellter and Angestellte.
        "iger>ige licher>liche ender>ende ener>ene loser>lose ellter>ellte amter>amte"
    ),
    "fr": _plurals(">s >x al>aux ail>aux"),
    "es": _plurals(">s >es z>ces"),
    "pt": _plurals(">s >es l>is m>ns ao>oes ao>aes"),
    "it": _plurals("o>i e>i a>e ma>mi ta>ti io>i co>chi go>ghi ca>che ga>ghe"),
    "nl": _plurals(">s >n >en"),
    "sv": _plurals(">r >n >ar >er a>or e>ar"),
    "da": _NORWEGIAN,
    "nb": _NORWEGIAN,
    "no": _NORWEGIAN,
}


def are_inflections(one: list[str], other: list[str], language: str) -> bool:
    """Whether two labels, given as words, differ only in their grammatical endings."""
    if not one or len(one) != len(other):
        return False
    pairs = list(zip(one, other, strict=True))
    if any(stem(left, language) != stem(right, language) for left, right in pairs):
        return False
    if language not in _PLURALS:
        return all(_has_short_ending(left, right) for left, right in pairs)
    if language in ("en", "fr", "es", "pt", "it"):
        return all(_differ_in_number(left, right, language) for left, right in pairs)
    # In the other languages, adjectives before the noun take endings of their own.
    *adjectives, noun = pairs
    agree = all(_has_short_ending(left, right) for left, right in adjectives)
    return agree and _differ_in_number(*noun, language)


def _differ_in_number(one: str, other: str, language: str) -> bool:
    """Whether two words are the same, or singular and plural of one word."""
    if fold(one) == fold(other):
        return True
    return _is_plural(one, other, language) or _is_plural(other, one, language)


def _is_plural(word: str, singular: str, language: str) -> bool:
    gained_umlaut = not word.startswith(singular)
    word, singular = fold(word), fold(singular)
    if language == "de" and gained_umlaut and word == f"{singular}er":
        return True
    for endings in _PLURALS[language]:
        root = singular.removesuffix(endings.singular)
        if singular.endswith(endings.singular) and word == root + endings.plural:
            return True
    return False


def _has_short_ending(one: str, other: str) -> bool:
    """Whether two words differ in their last letters only. "Organ" and "organization" do not."""
    short, long = sorted((fold(one), fold(other)), key=len)
    shared = len(os.path.commonprefix([short, long]))  # noqa: RUF071
    return len(short) - shared <= 1 and len(long) - len(short) <= 2
