"""The numbers and IRIs by which authority records name themselves and each other."""

import re

from pymarc import Field, Record

from lodserver.convert.common.text import tidy
from lodserver.convert.marc import codes
from lodserver.convert.marc.kinds import control_value

# The IRIs of identifiers in 024, by the code in $2.
_REGISTERS = {
    "isni": "https://isni.org/isni/",
    "orcid": "https://orcid.org/",
    "viaf": "http://viaf.org/viaf/",
    "wikidata": "http://www.wikidata.org/entity/",
}
# These gather the records of others, so an IRI there is never a record's own.
_HUB = re.compile(
    r"://(?:[\w-]+\.)*(?:viaf|isni|orcid|wikidata|wikipedia|dbpedia|geonames|musicbrainz)\.org/"
)
# Who gives out a bare number in 7XX, by the second indicator or the code in $2.
_ISSUERS = {"0": "DLC", "1": "DLC", "2": "DNLM", "lcsh": "DLC", "lcgft": "DLC", "naf": "DLC"}
_ISSUERS |= {"fast": "OCoLC", "gnd": "DE-588", "mesh": "DNLM"}


def number_key(text: str) -> str:
    """A key that is equal for the spellings of one number or IRI."""
    return re.sub(r"^https?:|\s|/$", "", text).lower()


def control_number(record: Record) -> str:
    """The number in 001, or else the one that the Library of Congress or another agency gave."""
    numbers = [control_value(record, "001"), *_subfields(record, "a", "010", "016")]
    for number in numbers:
        if tidy(number):
            return tidy(number).replace(" ", "")
    return ""


def known_numbers(record: Record) -> list[str]:
    """The numbers that other records may cite this one by, with their issuers if known."""
    return [*_own_numbers(record), *map(tidy, _subfields(record, "a", "016", "035"))]


def _own_numbers(record: Record) -> list[str]:
    """The record's control number and its LCCN, each after its issuer."""
    found = []
    number = control_number(record)
    if number:
        agency = tidy(control_value(record, "003"))
        found.append(f"({agency}){number}")
    for lccn in _subfields(record, "a", "010"):
        found.append(f"(DLC){tidy(lccn)}")
    return found


def stated_iris(record: Record) -> list[str]:
    """The IRIs that a record gives for its heading, the one most likely its own first."""
    iris = _as_iris(_identifiers(record))
    # A number gives the same IRI as 024 but for "https", and the record's own spelling counts.
    spelt = {number_key(iri) for iri in iris}
    iris += [iri for iri in _as_iris(known_numbers(record)) if number_key(iri) not in spelt]
    own = {number_key(iri) for iri in _as_iris(_own_numbers(record))}
    return sorted(iris, key=lambda iri: number_key(iri) not in own)


def _identifiers(record: Record) -> list[str]:
    """What stands in $0 of the heading and in 024, as an IRI where its register is known."""
    texts = []
    for field in record.fields:
        if field.tag.startswith("1"):
            texts += field.get_subfields("0")
    for field in record.get_fields("024"):
        register = _REGISTERS.get(field.get("2", "").lower(), "")
        for text in field.get_subfields("a", "0", "1"):
            if "://" in text:
                texts.append(text)
            else:
                texts.append(register + text.replace(" ", ""))
    return texts


def own_iri(iris: list[str]) -> str:
    """The first of a record's IRIs that can be its own, or ""."""
    for iri in iris:
        if not _HUB.search(iri):
            return iri
    return ""


def cited_numbers(field: Field) -> list[str]:
    """The numbers and IRIs in a reference to another record."""
    return [tidy(text).removeprefix("(uri)").strip() for text in field.get_subfields("0", "1")]


def cited_iris(field: Field, agency: str = "") -> list[str]:
    """The IRIs of the record that a field refers to. `agency` gave out its bare numbers."""
    if field.tag.startswith("7"):
        agency = _ISSUERS.get(field.get("2", "").lower()) or _ISSUERS.get(field.indicator2, "")
    numbers = cited_numbers(field)
    spelt_out = [number for number in numbers if codes.web_address(number)]
    if spelt_out:
        return spelt_out
    with_issuers = []
    for number in numbers:
        if number.startswith("("):
            with_issuers.append(number)
        else:
            with_issuers.append(f"({agency}){number}")
    return _as_iris(with_issuers)


def _as_iris(texts: list[str]) -> list[str]:
    """The IRIs of those numbers that have one, each once."""
    iris = []
    for text in texts:
        term = codes.authority(text)
        if isinstance(term, str) and term not in iris:
            iris.append(term)
    return iris


def _subfields(record: Record, code: str, *tags: str) -> list[str]:
    texts = []
    for field in record.get_fields(*tags):
        texts += field.get_subfields(code)
    return texts
