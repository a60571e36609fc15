"""Which SKOS relation a reference (5XX) or a link to another vocabulary (7XX) stands for."""

import re

from pymarc import Field

from lodserver.convert.common.text import key
from lodserver.rdf.namespaces import DCT, SKOS

_BY_CONTROL_CODE = {"g": SKOS.broader, "t": SKOS.broader, "h": SKOS.narrower}
_EARLIER_OR_LATER = {"a": DCT.replaces, "b": DCT.isReplacedBy}
# The words and codes of ISO 25964, RDA, SKOS and the GND, in $4 or $i.
_BY_DESIGNATOR = {
    SKOS.broader: re.compile(
        r"broader|superior|oberbegriff|terme generique|^(?:bt[gip]?|obal|obge|obin|obpa|adue)$"
    ),
    SKOS.narrower: re.compile(r"narrower|subordinate|unterbegriff|terme specifique|^nt[gip]?$"),
    SKOS.related: re.compile(r"related ?term|core related$|verwandter begriff|^(?:rt|vbal)$"),
}
_MAPPINGS = {
    "eq": SKOS.exactMatch,
    "=eq": SKOS.exactMatch,
    "~eq": SKOS.closeMatch,
    "bm": SKOS.broadMatch,
    "nm": SKOS.narrowMatch,
    "rm": SKOS.relatedMatch,
    "equivalence": SKOS.closeMatch,
    "exactequivalence": SKOS.exactMatch,
    "inexactequivalence": SKOS.closeMatch,
}
# What a relation is called when its other end lies in another vocabulary.
OUTWARD = {
    SKOS.broader: SKOS.broadMatch,
    SKOS.narrower: SKOS.narrowMatch,
    SKOS.related: SKOS.relatedMatch,
}
_MAPPINGS |= {
    iri.removeprefix(SKOS.iri).lower(): iri
    for iri in (SKOS.exactMatch, SKOS.closeMatch, *OUTWARD.values())
}


def semantic_relation(field: Field) -> str | None:
    """The relation of a 5XX, or None if it names one that thesauri lack, such as a birthplace."""
    code = _control_code(field)
    if code in _BY_CONTROL_CODE:
        return _BY_CONTROL_CODE[code]
    designators = [key(text) for text in field.get_subfields("4", "i")]
    for relation, pattern in _BY_DESIGNATOR.items():
        if any(pattern.search(designator) for designator in designators):
            return relation
    if designators and code == "r":
        return None
    return SKOS.related


def sequence(field: Field) -> str:
    """The link to the heading in a 5XX if that is an earlier or a later one, or else ""."""
    if not field.tag.startswith("5"):
        return ""
    return _EARLIER_OR_LATER.get(_control_code(field), "")


def _control_code(field: Field) -> str:
    return field.get("w", "").strip()[:1].lower()


def mapping_relation(field: Field) -> str | None:
    """The relation that a 7XX states in $4, if it states one."""
    for text in field.get_subfields("4"):
        name = re.split("[#/]", text.strip())[-1].lower()
        if name in _MAPPINGS:
            return _MAPPINGS[name]
    return None
