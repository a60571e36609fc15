"""The part of a note that a search has found."""

import re

from lodserver.rdf.languages import primary
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import fold, is_unspaced, stem, words
from lodserver.web.pages.markup import escape

_BEFORE, _LENGTH = 60, 220  # In characters.
_RUN = re.compile(r"(\w+)")


def marked_excerpt(note: Literal, query: str) -> str:
    """HTML of the text around the first typed word, with all typed words marked."""
    language, typed = primary(note.language), words(query)
    starts, stems = tuple(map(fold, typed)), {stem(word, language) for word in typed}
    unspaced = "".join(filter(is_unspaced, typed))
    # A script without spaces has no words to find, so the typed run itself is looked for.
    splitter = re.compile(f"({re.escape(unspaced)})") if unspaced else _RUN

    def is_typed(piece: str) -> bool:
        return any(fold(w).startswith(starts) or stem(w, language) in stems for w in words(piece))

    text = " ".join(note.value.split())
    first = next((run.start() for run in splitter.finditer(text) if is_typed(run[0])), 0)
    start = max(0, first - _BEFORE)
    if start:
        start = text.find(" ", start, first) + 1 or start
    end = start + _LENGTH
    if end < len(text):
        end = max(text.rfind(" ", first, end), end - _BEFORE)
    pieces = [
        f"<mark>{escape(piece)}</mark>" if position % 2 and is_typed(piece) else escape(piece)
        for position, piece in enumerate(splitter.split(text[start:end]))
    ]
    return ("… " if start else "") + "".join(pieces) + (" …" if end < len(text) else "")
