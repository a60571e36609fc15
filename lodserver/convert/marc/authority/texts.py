"""The labels, notes and languages in the fields of an authority record."""

import re
from functools import lru_cache

import icu
from pymarc import Field, Record

from lodserver.convert.common.text import tidy
from lodserver.convert.marc.headings import SEPARATOR, heading_parts
from lodserver.convert.marc.kinds import control_value
from lodserver.rdf.namespaces import DCT, SKOS

CLASSIFICATION = "http://www.loc.gov/mads/rdf/v1#classification"
CLASS_NUMBERS = ("050", "053", "055", "060", "065", "070", "072", "080", "082", "083")
NOTES = {
    **dict.fromkeys(("260", "360", "663", "664", "666", "678"), SKOS.note),
    **dict.fromkeys(("665", "688"), SKOS.historyNote),
    **dict.fromkeys(("667", "675"), SKOS.editorialNote),
    "670": DCT.source,
    "677": SKOS.definition,
    "680": SKOS.scopeNote,
    "681": SKOS.example,
    "682": SKOS.changeNote,
}
_NOT_IN_HEADINGS = "iw"
_RELATOR_SUBFIELDS = {"00": "e", "10": "e", "11": "j"}  # By the type of heading.
_IN_SUBFIELD_9 = re.compile(r"(?:L:|lang(?:uage)?[=:])? ?([a-z]{2,3})")
_IN_SOURCE_CODE = re.compile(r".+/([a-z]{2,3})")  # As in yso/swe.
_BY_FIXED_FIELD = {"e": "en", "f": "fr"}  # By position 08 of 008.


def label_of(field: Field) -> str:
    """The heading in a 1XX, 4XX, 5XX or 7XX, with its subdivisions."""
    left_out = _NOT_IN_HEADINGS + _RELATOR_SUBFIELDS.get(field.tag[1:], "")
    wording = []
    for subfield in field.subfields:
        if subfield.code.islower() and subfield.code not in left_out:
            wording.append(subfield)
    return SEPARATOR.join(heading_parts(wording)).rstrip(" ,")


def text_of_note(field: Field) -> str:
    """The words of a note, without its numbers and control subfields."""
    return tidy(" ".join(value for code, value in field.subfields if code.islower()))


def class_number(field: Field) -> str:
    """A class number, a range of them, or a category."""
    if field.tag == "072":
        return "".join(map(tidy, field.get_subfields("a", "x")))
    separator = "-" if field.tag in ("053", "065", "083") else " "
    number = separator.join(map(tidy, field.get_subfields("a", "b")))
    table = tidy(field.get("z", ""))
    if field.tag == "083" and number and table:
        return f"T{table}--{number}"  # As Dewey cites its auxiliary tables.
    return number


def language_of_record(record: Record) -> str:
    """The language of a record's headings as far as it tells, or ""."""
    for field in record.get_fields("040"):
        in_thesaurus_code = _IN_SOURCE_CODE.fullmatch(field.get("f", "").strip())
        code = in_thesaurus_code[1] if in_thesaurus_code else field.get("b", "")
        language = _tag(code)
        if language:
            return language
    return _BY_FIXED_FIELD.get(control_value(record, "008")[8:9], "")


def language_of_field(field: Field) -> str:
    """The language that a field names for itself, in $9 or at the end of $2, or ""."""
    matches = [_IN_SUBFIELD_9.fullmatch(text.strip()) for text in field.get_subfields("9")]
    matches.append(_IN_SOURCE_CODE.fullmatch(field.get("2", "").strip()))
    for match in matches:
        if match and _tag(match[1]):
            return _tag(match[1])
    return ""


@lru_cache(maxsize=1000)
def _tag(code: str) -> str:
    """The language tag for a code such as ger, or "" if it names no one language."""
    code = code.strip(" .").lower()
    if not re.fullmatch("[a-z]{2,3}", code) or code in ("mul", "und", "zxx"):
        return ""
    tag: str = icu.Locale.createCanonical(code).getLanguage()
    if tag not in icu.Locale.getISOLanguages():
        return ""
    return tag
