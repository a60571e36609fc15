"""Coded values: languages, roles and authority numbers."""

import re
from functools import lru_cache

import icu

from lodserver.convert.common.text import heading, key, tidy
from lodserver.convert.marc.things import Thing, Things, labelled, typed
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS
from lodserver.rdf.terms import Literal, Term, is_iri

_LANGUAGES = "http://id.loc.gov/vocabulary/languages/"
_NO_LANGUAGE = ("und", "zxx")  # Undetermined, and without words.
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
_SHORTEST_LANGUAGE_NAME = 3


def languages(things: Things, text: str) -> list[Thing]:
    """The languages in a subfield, which holds a code, a name, or codes run together ("engfre")."""
    text = heading(text).strip("|#")
    if not re.fullmatch(r"(?:[a-z]{3})+|[A-Z]{3}", text):
        name = text.capitalize()
        if len(key(name)) < _SHORTEST_LANGUAGE_NAME:
            return []
        return [_language(things, name)]
    found = []
    for code in re.findall("...", text.lower()):
        name = _language_name(code)
        if code not in _NO_LANGUAGE and len(key(name)) > 1:
            found.append(_language(things, name, code))
    return found


def _language(things: Things, name: str, code: str = "") -> Thing:
    always = typed(DCT.LinguisticSystem)
    if code:
        always += ((RDFS.seeAlso, _LANGUAGES + code),)
    return Thing(things.iri("language", key(name)), labelled(name), always)


@lru_cache(maxsize=2000)
def _language_name(code: str) -> str:
    if code in _FAMILIES:
        return f"{_FAMILIES[code]} languages"
    return str(icu.Locale.createCanonical(code).getDisplayLanguage(icu.Locale("en")))


def role(things: Things, text: str) -> Thing | None:
    """The role that a word, a relator code or its IRI names.

    A role is also the property that leads from a document to whoever has the role.
    """
    _, _, last_part = text.rpartition("/relators/")
    label = heading(last_part).lower()
    name = key(label)
    if not name or re.search(r"\d", name):
        return None
    known = _ROLES.get(_ABBREVIATIONS.get(name, name))
    if known:
        name = label = known
    code = _RELATOR_CODES.get(name)
    if not code and "/relators/" in text and name.isalpha():
        code = name
    always = typed(things.term.Role, RDF.Property)
    if code:
        always += ((OWL.equivalentProperty, _RELATORS + code),)
    return Thing(things.iri("role", name), labelled(label), always)


def web_address(text: str) -> str | None:
    """The web address or URN that a subfield holds, if it holds one."""
    text = tidy(text).removeprefix("(uri)").strip()
    if text.startswith(("http://", "https://", "urn:")) and is_iri(text):
        return text
    return None


def authority(text: str) -> Term:
    """The IRI of an authority number if it is or has one, and otherwise the number as text."""
    text = tidy(text).removesuffix(".")
    for pattern, namespace in _AUTHORITIES:
        match = pattern.fullmatch(text.replace(") ", ")"))
        if match:
            return namespace + "".join(match.groups())
    return web_address(text) or Literal(text)
