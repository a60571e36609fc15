"""Searching without an index: the store finds candidates by a pattern, and they are judged here."""

import os.path
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import chain, product

from lodserver.external.patterns import text_is_in, text_matches
from lodserver.rdf.languages import primary
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, spellings, words
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab import inside
from lodserver.vocab.terms import Match, TermQuery, exact_key, stem_language, stem_tokens

MAX_CANDIDATES = 2000
_MOST_WORDS = 4
_LONGEST_WORD = 40  # Of a longer one, only the start goes into a pattern.
_MARKED_SCRIPTS = (range(0xC0, 0x700), range(0x1E00, 0x1F00), range(0x3041, 0x30FB))
_OPTIONAL_MARKS = "[\u0591-\u05c7\u0640\u064b-\u065f]*"  # Of Hebrew and Arabic.
_PAIRS_FOR_ONE_LETTER = ("ae", "oe", "ue", "aa", "ss", "th")


@cache
def _variants() -> dict[str, str]:
    """For each plain letter or pair of letters, the marked letters that fold to it."""
    found: dict[str, str] = defaultdict(str)
    for code in chain(*_MARKED_SCRIPTS):
        letter = chr(code)
        if not letter.isalpha():
            continue
        plain = fold(letter.casefold())
        if plain not in ("", letter):
            found[plain] += letter
    return dict(found)


def _pattern(word: str) -> str:
    """A regular expression for the word with any accents, and with umlauts that it spells out."""
    variants = _variants()
    word = word[:_LONGEST_WORD]
    parts = []
    previous = ""
    for position, letter in enumerate(word):
        with_next = word[position : position + 2]
        forms = letter + variants.get(letter, "") + variants.get(with_next, "")
        part = f"[{forms}]"
        if previous + letter in _PAIRS_FOR_ONE_LETTER:
            part += "?"
        if unicodedata.bidirectional(letter) in ("R", "AL"):
            part += _OPTIONAL_MARKS
        parts.append(part)
        previous = letter
    return "-?".join(parts)


def condition(query: TermQuery) -> str:
    """The condition of a FILTER that every matching term ?t passes, and some others too."""
    if query.match == Match.INSIDE:
        roots = [inside.longest_piece(query.patterns[0])]
    else:
        roots = sorted(_roots(query), key=len, reverse=True)
    tests = []
    for root in roots[:_MOST_WORDS]:
        pattern = _pattern(root)
        if query.match != Match.INSIDE and not is_unspaced(root):
            pattern = f"(^|[^a-z0-9]){pattern}"  # At the start of a word.
        tests.append(text_matches(pattern))
    if query.language:
        tests.append(text_is_in(primary(query.language)))
    return " && ".join(tests)


def _roots(query: TermQuery) -> list[str]:
    """For each typed word, the start that it shares with all its stems, or else the word."""
    typed = query.spellings[0].split()
    roots = []
    for word, tokens in _with_stems(typed, query.stems):
        forms = [word]
        for token in tokens:
            _language, _, stem = token.partition("_")
            forms.append(stem)
        roots.append(os.path.commonprefix(forms) or word)  # noqa: RUF071
    return roots


def _with_stems(typed: list[str], stems: Sequence[list[str]]) -> list[tuple[str, list[str]]]:
    """Each typed word with its stem tokens, one for each likely language."""
    fitting = [tokens for tokens in stems if len(tokens) == len(typed)]
    return [(word, tokens) for word, *tokens in zip(typed, *fitting, strict=True)]


def local_name_pattern(query: TermQuery) -> str:
    """A quoted pattern for the IRIs whose local names have the longest of the typed words."""
    longest = max(query.spellings[0].split(), key=len)
    return quoted(f"{_pattern(longest)}[^/#]*$")


def matches(query: TermQuery, term: Literal, default_language: str) -> bool:
    """Whether a term matches the query, as it would in a stored index."""
    spelt = spellings(term.value)
    if query.match == Match.INSIDE:
        return any(inside.matches(*pair) for pair in product(query.patterns, spelt))
    pairs = product(spelt, query.spellings)
    if query.match == Match.EXACT:
        return any(exact_key(own) == exact_key(typed) for own, typed in pairs)
    if query.match == Match.PREFIX:
        return any(own.startswith(typed) for own, typed in pairs)
    stems = stem_tokens(words(term.value), stem_language(term.language, default_language))
    if query.match == Match.INFLECTED:
        return stems in query.stems
    return any(_has_words(own, stems, typed.split(), query.stems) for own, typed in pairs)


def _has_words(
    spelling: str, stems: list[str], typed: list[str], typed_stems: Sequence[list[str]]
) -> bool:
    """Whether each typed word starts a word of the term, or has the same stem as one."""
    for word, tokens in _with_stems(typed, typed_stems):
        starts_a_word = f" {word}" in f" {spelling}"
        if not starts_a_word and set(tokens).isdisjoint(stems):
            return False
    return True
