"""IRIs as people write them in cells: in full, or shortened with a prefix."""

import re
from collections.abc import Mapping

from lodserver.rdf.namespaces import COMMON_PREFIXES, ISOTHES, SHACL

_COMMON = "cc dc dcat dct dcterms foaf isothes owl rdf rdfs schema skos skosxl vann void xsd"
# Those that the tools for making SKOS from spreadsheets know without a declaration.
STANDARD_PREFIXES = {name: COMMON_PREFIXES[name] for name in _COMMON.split()} | {
    "adms": "http://www.w3.org/ns/adms#",
    "doap": "http://usefulinc.com/ns/doap#",
    "euvoc": "http://publications.europa.eu/ontology/euvoc#",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "iso-thes": ISOTHES.iri,
    "org": "http://www.w3.org/ns/org#",
    "pav": "http://purl.org/pav/",
    "prov": "http://www.w3.org/ns/prov#",
    "qb": "http://purl.org/linked-data/cube#",
    "sh": SHACL.iri,
    "skosthes": ISOTHES.iri,
    "xkos": "http://rdf-vocabulary.ddialliance.org/xkos#",
}
PREFIX_NAME = r"[A-Za-z][\w.-]*"

_ABSOLUTE = re.compile(r"<?((?:[a-z][a-z0-9+.-]*://|urn:|info:|tag:|doi:|ark:).*?)>?", re.I)
_PREFIXED = re.compile(rf"({PREFIX_NAME}):(\S*)")
# The prefix of a name that stands first in a cell, or after a separator.
_PREFIX_IN_LIST = re.compile(rf"(?:(?<![^\s,;|(])|(?<=##))({PREFIX_NAME}|):(?!//)(?=\S|$)")


def absolute(text: str) -> str | None:
    """The IRI, if the text is meant as one. "GO:0001" is an id."""
    match = _ABSOLUTE.fullmatch(text)
    if not match:
        return None
    return match[1]


def prefix_of(text: str) -> str | None:
    """The `pl` of `pl:trees`, or None if the text is no prefixed name."""
    match = _PREFIXED.fullmatch(text)
    if not match or absolute(text):
        return None
    return match[1]


def is_link(text: str) -> bool:
    """Whether the text is one IRI, in full or prefixed."""
    return " " not in text and bool(absolute(text) or prefix_of(text))


def expanded(text: str, declared: Mapping[str, str]) -> str:
    """The text with each prefixed name in it written in full, where its prefix is known."""

    def namespace(match: re.Match[str]) -> str:
        return declared.get(match[1]) or STANDARD_PREFIXES.get(match[1]) or match[0]

    if ":" not in text:
        return text
    return _PREFIX_IN_LIST.sub(namespace, text)


def shortened(iri: str) -> str:
    """The IRI with a standard prefix, or as it is if none fits."""
    for name, namespace in STANDARD_PREFIXES.items():
        if iri.startswith(namespace):
            return f"{name}:{iri.removeprefix(namespace)}"
    return iri


def undeclared(prefix: str, text: str) -> str:
    """The message for a name whose prefix is unknown."""
    return (
        f"the prefix '{prefix}' of '{text}' is not declared. Put a row with the three cells "
        f"PREFIX, {prefix} and its IRI above the header, or use 'convert table' with "
        f"--prefix {prefix}=IRI."
    )
