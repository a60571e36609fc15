"""What every reader makes of a record, and the names that its fields go by."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import icu

from lodserver.convert.common.text import tidy
from lodserver.rdf.languages import conventional_case

OMIT = "omit"
_DUBLIN_CORE = """
    title alternative creator contributor publisher subject description abstract tableOfContents
    date issued created modified available valid dateAccepted dateCopyrighted dateSubmitted type
    format extent medium identifier bibliographicCitation source language coverage spatial temporal
    relation isPartOf hasPart isVersionOf hasVersion isFormatOf hasFormat references isReferencedBy
    replaces isReplacedBy requires isRequiredBy conformsTo rights license accessRights rightsHolder
    audience educationLevel mediator provenance
"""
FIELDS = ("id", "url", "organisation", *_DUBLIN_CORE.split())
_SYNONYMS = {
    "creator": "author",
    "contributor": "editor",
    "subject": "keyword tag topic descriptor subjecturi subjectiri",
    "organisation": "organization institution affiliation",
    "spatial": "place location country region",
    "issued": "year publicationyear publicationdate",
    "type": "genre documenttype itemtype resourcetype",
    "identifier": "doi isbn issn",
    "url": "uri link",
    "language": "lang",
    "license": "licence",
    "abstract": "summary",
    "bibliographicCitation": "citation",
}
_TAG = re.compile(r"[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-\d{3})?", re.IGNORECASE)


def _fields_by_name() -> dict[str, str]:
    fields = {name.lower(): name for name in FIELDS}
    for name, synonyms in _SYNONYMS.items():
        for synonym in synonyms.split():
            fields[synonym] = name
    return fields


_FIELDS_BY_NAME = _fields_by_name()


class Value(NamedTuple):
    """A text in one of the FIELDS."""

    field: str
    text: str
    language: str = ""


@dataclass
class Record:
    """What a row, an XML element or a page says of one document."""

    position: str  # Such as "leaflets.csv, line 3".
    values: list[Value] = field(default_factory=list)
    fault: str = ""  # Why it cannot be converted.
    stamp: str | None = None  # Of a harvested record, when it last changed.
    deleted: bool = False
    headings: dict[Value, str] = field(default_factory=dict)  # Of the columns with keywords.

    def add(self, name: str, text: str, language: str = "", heading: str = "") -> None:
        """Adds a value unless it is empty. Line breaks stay, since they may separate values."""
        lines = map(tidy, text.splitlines())
        text = "\n".join([line for line in lines if line])
        if not text:
            return
        value = Value(name, text, language)
        self.values.append(value)
        if heading and name == "subject":
            self.headings[value] = heading

    def take_in(self, other: "Record") -> None:
        """Adds the values of a further row of the same document."""
        self.values = list(dict.fromkeys([*self.values, *other.values]))
        self.headings |= other.headings

    def texts(self, *names: str) -> list[str]:
        """The texts of the values in these fields."""
        return [value.text for value in self.values if value.field in names]


def field_named(name: str) -> str | None:
    """The field that a heading or an element's name stands for, or None.

    Of `dc.date.issued` it is the refinement if that is known, and otherwise the element.
    """
    name = re.sub(r"^(?:dc|dct|dcterms)[.:_ ]+", "", name.strip().lower())
    parts = re.split(r"[.:]", re.sub(r"[\s_()-]", "", name))
    for part in reversed(parts):
        found = _FIELDS_BY_NAME.get(part) or _FIELDS_BY_NAME.get(part.removesuffix("s"))
        if found in ("id", "url") and "." in name:
            continue  # The address of a subject or licence is not the document's.
        if found:
            return found
    return None


@lru_cache(maxsize=1024)
def language_tag(text: str) -> str:
    """The language tag as RDF spells it, such as fr for fre, or "" if the text is none."""
    text = text.strip().replace("_", "-")
    if not _TAG.fullmatch(text):
        return ""
    language, hyphen, rest = text.partition("-")
    shortest = icu.Locale.createCanonical(language).getLanguage()
    if len(language) == 3 and len(shortest) == 2:
        language = shortest
    return conventional_case(language + hyphen + rest)
