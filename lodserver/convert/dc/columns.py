"""What a column of a table holds, by its heading."""

import re
from typing import NamedTuple

from lodserver.convert.dc.records import OMIT, field_named, language_tag
from lodserver.rdf.reading.tables import column_key

FAMILY, GIVEN = "family", "given"
STATUS = "status"  # Not a field: it says whether EPrints shows the record.
EPRINTS_ID = "eprintid"
# As in title@en, title[en_US] and "Title (en)".
_TAGGED = re.compile(r"(.+?) *(?:@([\w-]+)|\[([\w-]*)\]|\(([a-z]{2}(?:[-_]\w+)?)\))", re.IGNORECASE)
# As in creators_name.family, author1_lname and "Editor first name".
_PART_OF_NAME = re.compile(
    r"(?P<whose>(?P<role>[a-z]+?)s?_?\d*)[._](?:name[._])?"
    r"(?:(?P<family>(?:family|last|sur|l)_?name|family)|(?:given|first|middle|fore|[fm])_?name|given)"
)
_NUMBERED = re.compile(r"(author|creator|contributor|editor|keyword|subject)_?\d+")
_ROLES = {"author": "creator", "creator": "creator"}
_ROLES |= dict.fromkeys(("editor", "contributor", "advisor", "supervisor"), "contributor")
_IN_EPRINTS = {
    EPRINTS_ID: "id",
    "eprint_status": STATUS,
    "corp_creators": "creator",
    "official_url": "url",
    "id_number": "identifier",
    "publication": "isPartOf",
    "book_title": "isPartOf",
    "series": "isPartOf",
    "note": "description",
    "documents.language": "language",
    "documents.format": "format",
    # Housekeeping, and the e-mail addresses of people.
    **dict.fromkeys(("rowid", "rev_number", "userid", "dir", "lastmod", "contact_email"), OMIT),
    **dict.fromkeys(("creators_id", "editors_id", "contributors_id", "source"), OMIT),
}


class Column(NamedTuple):
    """The field and language of the values in a column."""

    field: str | None  # None if it is unknown.
    language: str = ""
    part: str = ""  # FAMILY or GIVEN, if it holds a part of a name.
    whose: str = ""  # The same in the columns that make up one name.


def column_for(heading: str, in_eprints: bool = False) -> Column:
    """What a heading says. `in_eprints` is whether the table is an export from EPrints."""
    name = column_key(heading)
    if heading == OMIT:
        return Column(OMIT)
    if name in _IN_EPRINTS and (in_eprints or name == EPRINTS_ID):
        return Column(_IN_EPRINTS[name])
    match = _PART_OF_NAME.fullmatch(name)
    if match and match["role"] in _ROLES:
        part = FAMILY if match["family"] else GIVEN
        return Column(_ROLES[match["role"]], part=part, whose=match["whose"])
    if in_eprints and "." in name:
        return Column(None)  # The type in related_url.type is not the document's.
    return _by_dublin_core(heading)


def _by_dublin_core(heading: str) -> Column:
    """The column for the name of a field, which may be followed by a number or a language."""
    numbered = _NUMBERED.fullmatch(column_key(heading))
    if numbered:
        return Column(field_named(numbered[1]))
    tagged = _TAGGED.fullmatch(heading)
    if tagged:
        name, after_at, in_brackets, in_parentheses = tagged.groups("")
        language = after_at or in_brackets or in_parentheses
        return Column(field_named(name), language_tag(language))
    return Column(field_named(heading))
