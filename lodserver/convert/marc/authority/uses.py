"""What becomes of each field of an authority record, in the form that the report takes."""

import string

from lodserver.convert.marc.authority.entries import HEADING_TYPES
from lodserver.convert.marc.authority.texts import CLASS_NUMBERS, NOTES
from lodserver.convert.marc.mapping import Mapping
from lodserver.convert.marc.output import short_name
from lodserver.convert.marc.rules import Rule
from lodserver.convert.marc.values import OMIT
from lodserver.rdf.writing.prefixes import Prefixes

_WORDS = string.ascii_lowercase + "69"
# What the fields become, and which of their subfields are read.
_BY_BLOCK = {
    "1": ("skos:prefLabel", _WORDS + "02"),
    "4": ("skos:altLabel", _WORDS + "2"),
    "5": ("skos:broader, skos:narrower, skos:related", _WORDS + "0124"),
    "7": ("mappings and translations", _WORDS + "0124"),
}
_BY_TAG = {
    "001": ("dct:identifier", ""),
    "005": ("dct:modified", ""),
    "008": ("dct:created", ""),
    "024": ("skos:exactMatch", "a012"),
    "040": ("the language", "bf"),
    "856": ("rdfs:seeAlso", "u"),
    "880": ("as the linked field", ""),
    **dict.fromkeys(("003", "010", "016", "035"), ("references to the record", "a")),
    **dict.fromkeys(CLASS_NUMBERS, ("mads:classification", "abxz")),
}


def field_uses() -> Mapping:
    """A rule for each field that is read, which names its subfields and what they become."""
    uses = dict(_BY_TAG)
    for block, use in _BY_BLOCK.items():
        for heading_type in HEADING_TYPES:
            uses[block + heading_type] = use
    prefixes = Prefixes({})
    for tag, predicate in NOTES.items():
        uses[tag] = short_name(predicate, prefixes), _WORDS
    mapping: Mapping = {}
    for tag, (target, codes) in uses.items():
        mapping[tag] = [_rule(codes, target, "text")]
    mapping["040"].append(_rule(codes="", target="", value=OMIT))
    return mapping


def _rule(codes: str, target: str, value: str) -> Rule:
    """A rule that is never applied, and only tells the report what is read."""
    return Rule(
        order=0, codes=codes, positions=None, property="", target=target, value=value, unless=None
    )
