"""A record's values, each by itself and in the field where it belongs."""

import re
from collections.abc import Iterator

from lodserver.convert.dc.records import Record, Value
from lodserver.convert.dc.review import KEYWORD, NAME, PLACE, TYPE
from lodserver.convert.dc.values import split
from lodserver.convert.marc.cleaning import trim
from lodserver.convert.marc.times import PLAIN, read_time

# The fields whose values become shared resources.
KINDS = {
    **dict.fromkeys(("creator", "contributor", "publisher", "organisation"), NAME),
    "subject": KEYWORD,
    "spatial": PLACE,
    "type": TYPE,
}
_REPOSITORY_TYPE = "info:eu-repo/semantics/"


def single_values(record: Record, separators: str, language: str) -> list[Value]:
    """`separators` part keywords. `language` is that of the values that state none."""
    found = (
        Value(field, text, value.language or language)
        for value in record.values
        for field, text in _parts(value.field, value.text, separators)
    )
    return list(dict.fromkeys(found))


def _parts(field: str, text: str, separators: str) -> Iterator[tuple[str, str]]:
    if field in ("coverage", "spatial") and re.search(r"\w=", text):
        yield "coverage", text  # A point, box or period in the notation of DCMI.
    elif field == "coverage":
        for part in split(text, ";"):
            is_time = re.match(r"\d{4}\b", part) or (
                re.search(r"\d", part) and read_time(part).kind != PLAIN
            )
            yield ("temporal", part) if is_time else ("spatial", trim(part))
    elif field in KINDS or field == "language":
        marks = {"subject": separators, "language": ";,", "publisher": ""}.get(field, ";")
        for part in split(text, marks):
            if part.startswith(_REPOSITORY_TYPE):
                part = re.sub("(?<=[a-z])(?=[A-Z])", " ", part.rpartition("/")[2]).lower()
            yield field, part if ":/" in part else trim(part)
    elif field in ("identifier", "url", "date"):
        yield from ((field, part) for part in split(text, ""))
    else:
        yield field, " ".join(text.split()) if field in ("title", "alternative") else text
