"""How searchable terms are filed, for both the index's writer and its reader."""

from collections.abc import Sequence
from enum import IntEnum

from lodserver.rdf.languages import primary
from lodserver.rdf.text import stem

# A term has a row of the full-text table for each spelling: row = term * 4 + spelling.
SPELLINGS_PER_TERM = 4


class Rank(IntEnum):
    """Among equally good matches, the lower comes first."""

    PREFERRED = 0
    NAME = 1  # Another name than the one shown, such as a label without its notation.
    NOTATION = 2
    SYNONYM = 3
    HIDDEN = 4
    RETIRED = 5  # The term of a deprecated concept, filed under its successor if it has one.
    CODE = 6  # A notation that many resources share.


def stem_language(tag: str, default: str) -> str:
    return primary(tag) if tag and not tag.startswith("x-") else primary(default)


def stem_tokens(words: Sequence[str], language: str) -> list[str]:
    """Marked with the language, so that one language's rules never match another's words."""
    return [f"{language}_{stem(word, language)}" for word in words]


def language_token(tag: str) -> str:
    return primary(tag) or "0"


def exact_key(spelling: str) -> str:
    return spelling.replace(" ", "")
