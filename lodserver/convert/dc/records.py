"""What every reader makes of a record, and the names that its fields go by."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.convert.marc.cleaning import tidy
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
_NAMES = {name.lower(): name for name in FIELDS} | {
    synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()
}
_TAG = re.compile(r"[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-\d{3})?", re.IGNORECASE)


class Value(NamedTuple):
    field: str
    text: str
    language: str = ""


@dataclass
class Record:
    position: str
    values: list[Value] = field(default_factory=list)
    fault: str = ""  # Why it cannot be converted.
    stamp: str | None = None  # Of a harvested record, when it last changed.
    deleted: bool = False
    headings: dict[Value, str] = field(default_factory=dict)  # Of the columns with keywords.

    def add(self, name: str, text: str, language: str = "", heading: str = "") -> None:
        """Adds a value unless it is empty. Line breaks stay, since they may separate values."""
        text = "\n".join(filter(None, map(tidy, text.splitlines())))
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
        return [value.text for value in self.values if value.field in names]


def field_named(name: str) -> str | None:
    """Of `dc.date.issued` the refinement if it is known, and otherwise the element."""
    name = re.sub(r"^(?:dc|dct|dcterms)[.:_ ]+", "", name.strip().lower())
    for part in reversed(re.split(r"[.:]", re.sub(r"[\s_()-]", "", name))):
        found = _NAMES.get(part) or _NAMES.get(part.removesuffix("s"))
        # The address of a subject or licence is not the document's.
        if found and (found not in ("id", "url") or "." not in name):
            return found
    return None


def language_tag(text: str) -> str:
    """The tag as RDF spells it, or "" if it is none."""
    text = text.strip().replace("_", "-")
    return conventional_case(text) if _TAG.fullmatch(text) else ""
