"""A record's values, each by itself and in the field where it belongs."""

import re
from collections.abc import Iterator

from lodserver.convert.common.text import trim
from lodserver.convert.common.times import PLAIN, read_time
from lodserver.convert.dc.records import Record, Value
from lodserver.convert.dc.review import KEYWORD, NAME, PLACE, TYPE
from lodserver.convert.dc.values import split

# The fields whose values become shared resources.
KINDS = {
    **dict.fromkeys(("creator", "contributor", "publisher", "organisation"), NAME),
    "subject": KEYWORD,
    "spatial": PLACE,
    "type": TYPE,
}
PROSE = ("title", "alternative", "description", "abstract", "tableOfContents")
_REPOSITORY_TYPE = "info:eu-repo/semantics/"


def single_values(record: Record, separators: str, language: str) -> list[Value]:
    """A record's values with their lists taken apart, each once.

    `separators` part keywords. `language` is that of the prose and keywords that state none.
    """
    found = []
    for value in record.values:
        for field, text in _parts(value.field, value.text, separators):
            default = language if field in (*PROSE, "subject") else ""
            found.append(Value(field, text, value.language or default))
    return list(dict.fromkeys(found))


def _parts(field: str, text: str, separators: str) -> Iterator[tuple[str, str]]:
    """The field and text of each single value in a text."""
    if field in ("coverage", "spatial") and re.search(r"\w=", text):
        yield "coverage", text  # A point, box or period in the notation of DCMI.
    elif field == "coverage":
        yield from _times_and_places(text)
    elif field in KINDS or field == "language":
        for part in split(text, _separators_of(field, separators)):
            yield field, _as_name(part)
    elif field in ("identifier", "url", "date"):
        for part in split(text, ""):
            yield field, part
    elif field in ("title", "alternative"):
        yield field, " ".join(text.split())
    else:
        yield field, text


def _times_and_places(coverage: str) -> Iterator[tuple[str, str]]:
    for part in split(coverage, ";"):
        if _is_time(part):
            yield "temporal", part
        else:
            yield "spatial", trim(part)


def _is_time(text: str) -> bool:
    if re.match(r"\d{4}\b", text):
        return True
    return bool(re.search(r"\d", text)) and read_time(text).kind != PLAIN


def _separators_of(field: str, of_keywords: str) -> str:
    """The characters that part a field's values, besides bars and line breaks."""
    if field == "subject":
        return of_keywords
    if field == "language":
        return ";,"
    if field == "publisher":
        return ""
    return ";"


def _as_name(text: str) -> str:
    """The text without closing punctuation, unless it is an address."""
    if text.startswith(_REPOSITORY_TYPE):  # Its doctoralThesis becomes "doctoral thesis".
        _, _, last_part = text.rpartition("/")
        text = re.sub("(?<=[a-z])(?=[A-Z])", " ", last_part).lower()
    if ":/" in text:
        return text
    return trim(text)
