"""Telling what kind of record a reader has given."""

import re

from pymarc import Record

BIBLIOGRAPHIC, AUTHORITY, UNIMARC = "bibliographic", "authority", "UNIMARC"
UNIMARC_ADVICE = (
    "Export the records as MARC 21, or convert them first with a tool such as MarcEdit."
)
# By position 06 of the leader.
_KINDS = {"z": AUTHORITY, "w": "classification", "q": "community information"}
_KINDS |= dict.fromkeys("uvxy", "holdings")
_CODED_DATA = re.compile(r"[\d ]{8}[a-z| ].{10}")  # UNIMARC's 100, where MARC 21 has a name.


def kind_of(record: Record) -> str:
    """BIBLIOGRAPHIC, AUTHORITY or UNIMARC, or the name of another format of MARC 21."""
    if _is_unimarc(record):
        return UNIMARC
    return _KINDS.get(str(record.leader)[6], BIBLIOGRAPHIC)


def refusal(kind: str, wanted: str) -> str:
    """Why a record of this kind is skipped, and the way out."""
    if kind == UNIMARC:
        return f"it is UNIMARC, and only MARC 21 is read. {UNIMARC_ADVICE}"
    article = "an" if kind == AUTHORITY else "a"
    if kind in (AUTHORITY, BIBLIOGRAPHIC):
        return f"it is {article} {kind} record. Convert those in another run, with --only {kind}."
    return f"it is {article} {kind} record. Export only {wanted} records."


def control_value(record: Record, tag: str) -> str:
    """The text of a control field such as 001, or "" if the record lacks it."""
    field = record.get(tag)
    if field is None:
        return ""
    return field.data or ""


def _is_unimarc(record: Record) -> bool:
    """UNIMARC has its title or heading in 200 to 280, and no 245. Some systems add an 008."""
    if "245" in record:
        return False
    for field in record.get_fields("100"):
        if _CODED_DATA.match(field.get("a", "")):
            return True
    if "008" in record:
        return False
    return "200" in record or "152" in record
