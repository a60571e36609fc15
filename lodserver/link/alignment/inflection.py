"""Telling the forms of one word from different words with one stem."""

import os

from lodserver.rdf.plurals import has_endings, irregular_singular, is_plural
from lodserver.rdf.text import fold, stem


def noun_stem(word: str, language: str) -> str:
    """The stem of a word, which an irregular plural shares with its singular."""
    return stem(irregular_singular(fold(word), language) or word, language)


def are_inflections(one: list[str], other: list[str], language: str) -> bool:
    """Whether two labels, given as words, differ only in their grammatical endings."""
    if not one or len(one) != len(other):
        return False
    pairs = list(zip(one, other, strict=True))
    if any(noun_stem(left, language) != noun_stem(right, language) for left, right in pairs):
        return False
    if not has_endings(language):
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
    return is_plural(one, other, language) or is_plural(other, one, language)


def _has_short_ending(one: str, other: str) -> bool:
    """Whether two words differ in their last letters only. "Organ" and "organization" do not."""
    short, long = sorted((fold(one), fold(other)), key=len)
    shared = len(os.path.commonprefix([short, long]))  # noqa: RUF071
    return len(short) - shared <= 1 and len(long) - len(short) <= 2
