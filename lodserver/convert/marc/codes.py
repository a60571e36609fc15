"""Coded values: languages, roles and authority numbers."""

import re
from functools import lru_cache

import icu

from lodserver.convert.marc.cleaning import heading, key, tidy
from lodserver.convert.marc.things import Thing, Things, typed
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS
from lodserver.rdf.terms import Literal, Term, is_iri

_LANGUAGES = "http://id.loc.gov/vocabulary/languages/"
_RELATORS = "http://id.loc.gov/vocabulary/relators/"
_ROLES = {
    "ann": "annotator",
    "art": "artist",
    "aut": "author",
    "bnd": "binder",
    "bsl": "bookseller",
    "cmp": "composer",
    "com": "compiler",
    "cre": "creator",
    "ctb": "contributor",
    "dnr": "donor",
    "drt": "director",
    "dst": "distributor",
    "dte": "dedicatee",
    "edt": "editor",
    "egr": "engraver",
    "fmo": "former owner",
    "ill": "illustrator",
    "pbl": "publisher",
    "pht": "photographer",
    "prf": "performer",
    "pro": "producer",
    "prt": "printer",
    "trl": "translator",
}
_RELATOR_CODES = {label: code for code, label in _ROLES.items()}
_ABBREVIATIONS = {"ed": "edt", "tr": "trl", "trans": "trl", "comp": "com", "illus": "ill"}
# The commoner of MARC's codes for groups of languages, which ICU has no names for.
_FAMILIES = {
    "alg": "Algonquian",
    "ath": "Athapascan",
    "aus": "Australian",
    "ber": "Berber",
    "bnt": "Bantu",
    "cel": "Celtic",
    "gem": "Germanic",
    "iro": "Iroquoian",
    "myn": "Mayan",
    "nah": "Nahuatl",
    "nai": "North American Indian",
    "roa": "Romance",
    "sai": "South American Indian",
    "sem": "Semitic",
    "sio": "Siouan",
    "sla": "Slavic",
    "smi": "Sami",
}
_AUTHORITIES = (
    (re.compile(r"\(OCoLC\)fst0*(\d+)"), "http://id.worldcat.org/fast/"),
    (re.compile(r"\(DE-588\)([\dX-]+)"), "https://d-nb.info/gnd/"),
    (re.compile(r"\(DLC\)(sh) *(\d+)"), "http://id.loc.gov/authorities/subjects/"),
    (re.compile(r"\(DLC\)(sj) *(\d+)"), "http://id.loc.gov/authorities/childrensSubjects/"),
    (re.compile(r"\(DLC\)(gf) *(\d+)"), "http://id.loc.gov/authorities/genreForms/"),
    (re.compile(r"\(DNLM\)([DQ]\d+(?:Q\d+)?)"), "http://id.nlm.nih.gov/mesh/"),
    (re.compile(r"\(DLC\)(n[bors]?) *(\d+)"), "http://id.loc.gov/authorities/names/"),
)


def languages(things: Things, text: str) -> list[Thing]:
    """Older records run codes together, as in "engfre". Some give the language's name."""
    text = heading(text).strip("|#")
    together = re.fullmatch(r"(?:[a-z]{3})+|[A-Z]{3}", text)
    found = []
    for code in re.findall("...", text.lower()) if together else [""]:
        label = text.capitalize()
        if code:
            label = _language_name(code)
        if code not in ("und", "zxx") and len(key(label)) > 2 - bool(code):
            always = (
                *typed(DCT.LinguisticSystem),
                *[(RDFS.seeAlso, _LANGUAGES + code)] * bool(code),
            )
            iri = things.iri("language", key(label))
            found.append(Thing(iri, ((RDFS.label, Literal(label)),), always))
    return found


@lru_cache(maxsize=2000)
def _language_name(code: str) -> str:
    if family := _FAMILIES.get(code):
        return f"{family} languages"
    return str(icu.Locale.createCanonical(code).getDisplayLanguage(icu.Locale("en")))


def role(things: Things, text: str) -> Thing | None:
    """A role is also the property that leads from a document to whoever has the role."""
    label = heading(text.rpartition("/relators/")[2]).lower()
    name = key(label)
    if not name or re.search(r"\d", name):
        return None
    if known := _ROLES.get(_ABBREVIATIONS.get(name, name)):
        name = label = known
    always = typed(things.term.Role, RDF.Property)
    code = _RELATOR_CODES.get(name) or (name if "/relators/" in text and name.isalpha() else "")
    if code:
        always += ((OWL.equivalentProperty, _RELATORS + code),)
    return Thing(things.iri("role", name), ((RDFS.label, Literal(label)),), always)


def web_address(text: str) -> str | None:
    text = tidy(text).removeprefix("(uri)").strip()
    return text if text.startswith(("http://", "https://", "urn:")) and is_iri(text) else None


def authority(text: str) -> Term:
    """An IRI if the number is one or has a well-known one, and otherwise the text."""
    text = tidy(text).removesuffix(".")
    for pattern, namespace in _AUTHORITIES:
        match = pattern.fullmatch(text.replace(") ", ")"))
        if match:
            return namespace + "".join(match.groups())
    return web_address(text) or Literal(text)
