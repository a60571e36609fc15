"""The numbers and IRIs by which authority records name themselves and each other."""

import re

from pymarc import Field, Record

from lodserver.convert.marc import codes
from lodserver.convert.marc.cleaning import tidy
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
    """Equal for the spellings of one number or IRI."""
    return re.sub(r"^https?:|\s|/$", "", text).lower()


def control_number(record: Record) -> str:
    """The number in 001, or else the one that the Library of Congress or another agency gave."""
    numbers = [control_value(record, "001"), *_subfields(record, "a", "010", "016")]
    for number in numbers:
        if tidy(number):
            return tidy(number).replace(" ", "")
    return ""


def known_numbers(record: Record) -> list[str]:
    """All that other records may cite this one by, with their issuers where these are known."""
    return [*_own_numbers(record), *map(tidy, _subfields(record, "a", "016", "035"))]


def _own_numbers(record: Record) -> list[str]:
    number = control_number(record)
    found = [f"({tidy(control_value(record, '003'))}){number}"] if number else []
    return found + [f"(DLC){tidy(lccn)}" for lccn in _subfields(record, "a", "010")]


def stated_iris(record: Record) -> list[str]:
    """The IRIs that a record gives for its heading, the one most likely its own first."""
    texts = []
    for field in record.fields:
        if field.tag.startswith("1"):
            texts += field.get_subfields("0")
    for field in record.get_fields("024"):
        register = _REGISTERS.get(field.get("2", "").lower(), "")
        for text in field.get_subfields("a", "0", "1"):
            texts.append(text if "://" in text else register + text.replace(" ", ""))
    iris = _as_iris(texts)
    # A number gives the same IRI as 024 but for "https", and the record's own spelling counts.
    spelt = {number_key(iri) for iri in iris}
    iris += [iri for iri in _as_iris(known_numbers(record)) if number_key(iri) not in spelt]
    own = {number_key(iri) for iri in _as_iris(_own_numbers(record))}
    return sorted(iris, key=lambda iri: number_key(iri) not in own)


def own_iri(iris: list[str]) -> str:
    """The first of a record's IRIs that can be its own, or ""."""
    return next((iri for iri in iris if not _HUB.search(iri)), "")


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
    return _as_iris([n if n.startswith("(") else f"({agency}){n}" for n in numbers])


def _as_iris(texts: list[str]) -> list[str]:
    terms = dict.fromkeys(map(codes.authority, texts))
    return [term for term in terms if isinstance(term, str)]


def _subfields(record: Record, code: str, *tags: str) -> list[str]:
    return [text for field in record.get_fields(*tags) for text in field.get_subfields(code)]
