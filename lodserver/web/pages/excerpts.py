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
    typed = _TypedWords(query, primary(note.language))
    text = " ".join(note.value.split())
    start, end = _window(text, typed.first_in(text))
    html = typed.marked(text[start:end])
    if start > 0:
        html = f"… {html}"
    if end < len(text):
        html = f"{html} …"
    return html


def _window(text: str, position: int) -> tuple[int, int]:
    """The start and end of the excerpt around `position`, at spaces if there are any nearby."""
    start = max(0, position - _BEFORE)
    if start > 0:
        space = text.find(" ", start, position)
        if space >= 0:
            start = space + 1
    end = start + _LENGTH
    if end < len(text):
        last_space = text.rfind(" ", position, end)
        end = max(last_space, end - _BEFORE)
    return start, end


class _TypedWords:
    """The words of a query, which a text's words match by their start or by their stem."""

    def __init__(self, query: str, language: str) -> None:
        typed = words(query)
        self._language = language
        self._starts = tuple(map(fold, typed))
        self._stems = {stem(word, language) for word in typed}
        self._run = _RUN
        unspaced = "".join(filter(is_unspaced, typed))
        if unspaced:
            # A script without spaces has no words to find, so the typed run itself is looked for.
            self._run = re.compile(f"({re.escape(unspaced)})")

    def first_in(self, text: str) -> int:
        """Where the first match starts, or 0 if there is none."""
        for run in self._run.finditer(text):
            if self._matches(run.group()):
                return run.start()
        return 0

    def marked(self, text: str) -> str:
        """The text as HTML, with each match marked."""
        html = []
        for position, piece in enumerate(self._run.split(text)):
            is_run = position % 2 == 1  # They alternate with what stands between them.
            if is_run and self._matches(piece):
                html.append(f"<mark>{escape(piece)}</mark>")
            else:
                html.append(escape(piece))
        return "".join(html)

    def _matches(self, run: str) -> bool:
        for word in words(run):
            if fold(word).startswith(self._starts) or stem(word, self._language) in self._stems:
                return True
        return False
