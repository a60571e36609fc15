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
    """For each spelling of `text`, patterns that a term must all match. None if it is too short.

    They are globs for a folded term with a space at each end. Without `*`, each word may stand
    anywhere in a word. With it, a word that has none must be the start of one.
    """
    found = []
    for spelling in spellings(re.sub(r"\*+", _STAR, text)):
        words = spelling.replace(_STAR, "*").split()
        pieces = [piece for word in words for piece in word.split("*")]
        if "*" in text and any(pieces):
            found.append([f"* {word} *" if "*" in word else f"* {word}*" for word in words])
        elif any(map(_is_telling, words)):
            found.append([f"*{word}*" if _is_telling(word) else f"* {word}*" for word in words])
    return found


def _is_telling(word: str) -> bool:
    return len(word) >= _SHORTEST or bool(_HANGUL.search(word))


def longest_piece(patterns: Iterable[str]) -> str:
    return max((piece for pattern in patterns for piece in re.split(r"[* ]", pattern)), key=len)


def words_with(piece: str, all_words: str) -> list[str] | None:
    """Those of the space-separated `all_words` that hold `piece`, or None if they are too many."""
    found: list[str] = []
    position = all_words.find(piece)
    while position >= 0:
        if len(found) == MOST_WORDS_LOOKED_UP:
            return None
        end = all_words.index(" ", position)
        found.append(all_words[all_words.rfind(" ", 0, position) + 1 : end])
        position = all_words.find(piece, end)
    return found


def matches(patterns: Iterable[str], spelling: str) -> bool:
    """As SQLite's GLOB, without the backtracking that a regular expression would bring."""
    for pattern in patterns:
        position, text = 0, f" {spelling} "
        for piece in pattern.split("*"):
            position = text.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
    return True
