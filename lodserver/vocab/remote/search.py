"""Searching without an index: the store finds candidates by a pattern, and they are judged here."""

import os.path
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from lodserver.rdf.languages import primary
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, spellings, words
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab import inside
from lodserver.vocab.terms import Match, TermQuery, exact_key, stem_language, stem_tokens

MAX_CANDIDATES = 2000
_MOST_WORDS = 4
_MARKED_SCRIPTS = (range(0xC0, 0x700), range(0x1E00, 0x1F00), range(0x3041, 0x30FB))
_OPTIONAL_MARKS = "[\u0591-\u05c7\u0640\u064b-\u065f]*"


@cache
def _variants() -> dict[str, str]:
    """For each plain letter, those that fold to it or start with it."""
    found: dict[str, str] = defaultdict(str)
    for letter in (chr(code) for block in _MARKED_SCRIPTS for code in block):
        if letter.isalpha() and (plain := fold(letter.casefold())) not in ("", letter):
            found[plain] += letter
    return dict(found)


def _pattern(word: str) -> str:
    """Matches the word with any accents, and with umlauts that it spells out."""
    variants, parts = _variants(), []
    for position, letter in enumerate(word):
        pair = word[position - 1 : position + 1] if position else ""
        second = pair in ("ae", "oe", "ue", "aa", "ss", "th")
        forms = letter + variants.get(letter, "") + variants.get(word[position : position + 2], "")
        marks = _OPTIONAL_MARKS if unicodedata.bidirectional(letter) in ("R", "AL") else ""
        parts.append(f"[{forms}]{'?' if second else ''}{marks}")
    return "-?".join(parts)


def condition(query: TermQuery) -> str:
    """For a FILTER on ?t. It holds for every term that matches, and for some more."""
    typed = query.spellings[0].split()
    roots = [
        os.path.commonprefix(  # noqa: RUF071
            [word, *(s[n].partition("_")[2] for s in query.stems if len(s) == len(typed))]
        )
        or word
        for n, word in enumerate(typed)
    ]
    tests = []
    if query.match == Match.INSIDE:
        roots = [inside.longest_piece(query.patterns[0])]
    for root in sorted(roots, key=len, reverse=True)[:_MOST_WORDS]:
        start = "" if is_unspaced(root) or query.match == Match.INSIDE else "(^|[^a-z0-9])"
        pattern = quoted(start + _pattern(root[:40]))
        # Virtuoso misreads STR of text beyond ASCII, and others refuse typed literals without it.
        typed_text = f'LANG(?t) = "" && REGEX(STR(?t), {pattern}, "i")'
        tests.append(f'(REGEX(?t, {pattern}, "i") || ({typed_text}))')
    if query.language:
        tests.append(f'(LANG(?t) = "" || LANGMATCHES(LANG(?t), {quoted(primary(query.language))}))')
    return " && ".join(tests)


def local_name_pattern(query: TermQuery) -> str:
    """A quoted pattern for the IRIs whose local names have the longest of the typed words."""
    longest = max(query.spellings[0].split(), key=len)
    return quoted(f"{_pattern(longest[:40])}[^/#]*$")


def matches(query: TermQuery, term: Literal, default_language: str) -> bool:
    """As the embedded index would answer."""
    text, language, _ = term
    spelt = spellings(text)
    if query.match == Match.INSIDE:
        return any(inside.matches(patterns, own) for own in spelt for patterns in query.patterns)
    pairs = [(own, typed) for own in spelt for typed in query.spellings]
    if query.match == Match.EXACT:
        return any(exact_key(own) == exact_key(typed) for own, typed in pairs)
    if query.match == Match.PREFIX:
        return any(own.startswith(typed) for own, typed in pairs)
    stems = stem_tokens(words(text), stem_language(language, default_language))
    if query.match == Match.INFLECTED:
        return stems in query.stems
    return any(_has_words(own, stems, typed.split(), query.stems) for own, typed in pairs)


def _has_words(
    spelling: str, stems: list[str], typed: list[str], typed_stems: Sequence[list[str]]
) -> bool:
    return all(
        f" {word}" in f" {spelling}"
        or any(found[n] in stems for found in typed_stems if len(found) == len(typed))
        for n, word in enumerate(typed)
    )
