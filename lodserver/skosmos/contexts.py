"""The JSON-LD context of each route's answer. Every prefix that one uses is declared in it."""

from collections.abc import Sequence
from typing import Any

from lodserver.rdf.namespaces import DC, DCT, ISOTHES, OWL, RDFS, SKOS, VOID, XSD, split_iri

Context = dict[str, Any]

PREFIXES = {
    "skos": SKOS.iri,
    "isothes": ISOTHES.iri,
    "rdfs": RDFS.iri,
    "owl": OWL.iri,
    "dct": DCT.iri,
    "dc11": DC.iri,
    "xsd": XSD.iri,
    "onki": "http://schema.onki.fi/onki#",
    "skosmos": "http://purl.org/net/skosmos#",
    "void": VOID.iri,
    "void-ext": "http://ldf.fi/void-ext#",
}


def _prefixes(*names: str) -> Context:
    """The entries that declare these prefixes."""
    return {name: PREFIXES[name] for name in names}


def _skos(*names: str) -> Context:
    """The entries by which each name stands for the SKOS property of that name."""
    return {name: f"skos:{name}" for name in names}


def _link(term: str) -> Context:
    """The definition of a key whose values are IRIs."""
    return {"@id": term, "@type": "@id"}


def _held_in(container: str, term: str) -> Context:
    """The definition of a key whose values stand in a list, or in an object by a key of theirs."""
    return {"@id": term, "@container": container}


_CORE = _prefixes("skos") | {"uri": "@id", "type": "@type"}
_ONKI = _CORE | _prefixes("onki")
_LABELS = _skos("prefLabel", "altLabel", "hiddenLabel")
_IDENTIFIED = _prefixes("rdfs", "onki") | {"uri": "@id", "id": "onki:vocabularyIdentifier"}
_HAS_CHILDREN = {"hasChildren": "onki:hasChildren"}
_CHANGES = _CORE | _skos("prefLabel") | _prefixes("xsd")
_CHANGES["date"] = {"@id": DCT.date, "@type": XSD.dateTime}

_DATA_PREFIXES = _prefixes("skos", "isothes", "rdfs", "owl", "dct", "dc11")
_DATA_TERMS = {"label": "rdfs:label"} | _LABELS
_DATA_TERMS |= _skos("broader", "narrower", "related", "inScheme", "exactMatch", "closeMatch")
_DATA_TERMS |= _skos("broadMatch", "narrowMatch", "relatedMatch")
_DATA_KEYS = {term: key for key, term in _DATA_TERMS.items()}
DATA = _CORE | _DATA_PREFIXES | {"lang": "@language", "value": "@value", "graph": "@graph"}
DATA |= _DATA_TERMS

# These get the request's language as `@language`.
_IN_ONE_LANGUAGE: dict[str, Context] = {
    "label": _CORE | _LABELS,
    "types": {
        **_ONKI,
        **_prefixes("rdfs"),
        "label": "rdfs:label",
        "superclass": _link("rdfs:subClassOf"),
        "types": "onki:hasType",
    },
    "vocabulary": {
        **_CORE,
        **_IDENTIFIED,
        **_prefixes("dct"),
        **_skos("prefLabel"),
        "conceptschemes": "onki:hasConceptScheme",
        "defaultLanguage": "onki:defaultLanguage",
        "languages": "onki:language",
        "label": "rdfs:label",
        "title": "dct:title",
    },
    "topConcepts": {
        **_ONKI,
        **_skos("notation"),
        "topconcepts": "skos:hasTopConcept",
        "label": "skos:prefLabel",
    },
    "broader": _CORE | _skos("prefLabel", "broader"),
    "narrower": _CORE | _skos("prefLabel", "narrower"),
    "related": _CORE | _skos("prefLabel", "related"),
    "broaderTransitive": {
        **_CORE,
        **_skos("prefLabel"),
        "broader": _link("skos:broader"),
        "broaderTransitive": _held_in("@index", "skos:broaderTransitive"),
    },
    "narrowerTransitive": {
        **_CORE,
        **_skos("prefLabel"),
        "narrower": _link("skos:narrower"),
        "narrowerTransitive": _held_in("@index", "skos:narrowerTransitive"),
    },
    "children": _ONKI | _skos("prefLabel", "narrower", "notation") | _HAS_CHILDREN,
    "hierarchy": {
        **_ONKI,
        **_skos("prefLabel", "notation"),
        "narrower": _link("skos:narrower"),
        "broader": _link("skos:broader"),
        "broaderTransitive": _held_in("@index", "skos:broaderTransitive"),
        "top": _link("skos:topConceptOf"),
        "tops": _link("skos:topConceptOf"),
        **_HAS_CHILDREN,
    },
    "groups": {
        **_ONKI,
        **_skos("prefLabel"),
        "groups": "onki:hasGroup",
        "childGroups": _link("skos:member"),
        "hasMembers": "onki:hasMembers",
    },
    "groupMembers": _CORE | _skos("prefLabel") | {"members": "skos:member"},
    "new": _CHANGES,
    "modified": _CHANGES,
    "vocabularyStatistics": {
        **_IDENTIFIED,
        **_prefixes("skos", "void"),
        "concepts": "void:classPartition",
        "label": "rdfs:label",
        "class": _link("void:class"),
        "subTypes": _link("void:class"),
        "count": "void:entities",
    },
}
INDEX_CONCEPTS = _CORE | _prefixes("skosmos")
INDEX_CONCEPTS["indexConcepts"] = _held_in("@list", "skosmos:indexConcepts")


def in_language(route: str, language: str) -> Context:
    """The context of a route whose texts are all in one language, or with "" in several."""
    return _IN_ONE_LANGUAGE[route] | {"@language": language or None}


def vocabularies(language: str) -> Context:
    """The context of the list of vocabularies."""
    title = {"@id": "rdfs:label", "@language": language}
    return _IDENTIFIED | {"title": title, "vocabularies": "onki:hasVocabulary"}


def search(language: str, fields: Sequence[str]) -> Context:
    """The context of a search whose hits have these further `fields`."""
    context = _ONKI | _prefixes("isothes") | _LABELS | _skos(*fields)
    context["results"] = _held_in("@list", "onki:results")
    if "prefLabel" in fields:
        context["prefLabels"] = _held_in("@language", "skos:prefLabel")
    if language:
        context["@language"] = language
    return context


def lookup(language: str) -> Context:
    """The context of `lookup`."""
    context = _ONKI | _LABELS | {"results": {"@id": "onki:results"}}
    if language:
        context["@language"] = language
    return context


def index_letters(language: str) -> Context:
    """The context of the headings of the alphabetical index."""
    letters = _held_in("@list", "skosmos:indexLetters") | {"@language": language}
    return _CORE | _prefixes("skosmos") | {"indexLetters": letters}


def label_statistics(language: str) -> Context:
    """The context of `labelStatistics`."""
    return {
        **_IDENTIFIED,
        **_prefixes("skos", "void", "void-ext"),
        "languages": "void-ext:languagePartition",
        "language": "void-ext:language",
        "properties": "void:propertyPartition",
        "labels": "void:triples",
        "literal": {"@id": "rdfs:label", "@language": language},
    }


def shortened(iri: str) -> str:
    """The IRI as a prefixed name, if the context of `data` has a prefix for it."""
    namespace, local = split_iri(iri)
    for prefix, known in _DATA_PREFIXES.items():
        if namespace == known and local:
            return f"{prefix}:{local}"
    return iri


def data_key(predicate: str) -> str:
    """The key of a property in the answers of `data`."""
    name = shortened(predicate)
    return _DATA_KEYS.get(name, name)
