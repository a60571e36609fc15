"""Finding terms by the inside of their words, or by a pattern with `*`."""

import re
from collections.abc import Iterable

from lodserver.rdf.text import spellings

# Up to so many words that hold a piece are looked up. With more, a scan soon finds enough.
MOST_WORDS_LOOKED_UP = 400
_SHORTEST = 3
_HANGUL = re.compile("[\uac00-\ud7af]{2}")  # Two syllables are a whole word of a compound.
_STAR = "0x0star0x0"  # Stands in for "*" while a text is folded.


def patterns_of(text: str) -> list[list[str]]:
    """For each spelling of `text` that is long enough, the patterns that a term must all match.

    They are globs for a folded term with a space at each end. Without `*`, each word may stand
    anywhere in a word. With it, a word that has none must be the start of one.
    """
    found = []
    for spelling in spellings(re.sub(r"\*+", _STAR, text)):
        words = spelling.replace(_STAR, "*").split()
        if "*" in text and any(word.strip("*") for word in words):
            found.append([_pattern_as_typed(word) for word in words])
        elif any(_is_telling(word) for word in words):
            found.append([_pattern_for_inside(word) for word in words])
    return found


def _pattern_as_typed(word: str) -> str:
    if "*" in word:
        return f"* {word} *"
    return f"* {word}*"


def _pattern_for_inside(word: str) -> str:
    if _is_telling(word):
        return f"*{word}*"
    return f"* {word}*"


def _is_telling(word: str) -> bool:
    """Whether a word is long enough to be looked for inside others."""
    return len(word) >= _SHORTEST or bool(_HANGUL.search(word))


def longest_piece(patterns: Iterable[str]) -> str:
    """The longest run of characters in the patterns that has no star and no space."""
    pieces = []
    for pattern in patterns:
        pieces += re.split(r"[* ]", pattern)
    return max(pieces, key=len)


def words_with(piece: str, all_words: str) -> list[str] | None:
    """Those of the space-separated `all_words` that hold `piece`, or None if they are too many."""
    found: list[str] = []
    position = all_words.find(piece)
    while position >= 0:
        if len(found) == MOST_WORDS_LOOKED_UP:
            return None
        start = all_words.rfind(" ", 0, position) + 1
        end = all_words.index(" ", position)
        found.append(all_words[start:end])
        position = all_words.find(piece, end)
    return found


def matches(patterns: Iterable[str], spelling: str) -> bool:
    """Whether a term's spelling matches all the patterns, as it would in SQLite's GLOB.

    This is no regular expression, because that would backtrack.
    """
    text = f" {spelling} "
    for pattern in patterns:
        position = 0
        for piece in pattern.split("*"):
            position = text.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
    return True
