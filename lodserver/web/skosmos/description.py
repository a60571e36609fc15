"""The description of the Skosmos API in OpenAPI 2, which is what its clients expect."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from lodserver import __version__
from lodserver.vocab.search import MAX_QUERY_LENGTH
from lodserver.web.skosmos.asking import Question
from lodserver.web.skosmos.data import RDF_TYPES
from lodserver.web.skosmos.routes import GLOBAL_ROUTES, VOCABULARY_ROUTES

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_SHORT: Schema = _TEXT | {"maxLength": MAX_QUERY_LENGTH}
_COUNT: Schema = {"type": "integer", "minimum": 0}
_TRUTH: Schema = {"type": "boolean"}
_TEXTS: Schema = {"type": "array", "items": _TEXT}
_PARAMETERS: dict[str, tuple[str, Schema]] = {
    "query": ("A whole label, in which * stands for any characters. Case is ignored.", _SHORT),
    "label": ("A preferred or alternative label.", _SHORT),
    "uri": ("The URI of a resource.", _TEXT),
    "lang": ("A language tag. In a search, that of the labels to match.", _TEXT),
    "labellang": ("The language of prefLabel in the results.", _TEXT),
    "clang": ("The language of the targets' labels.", _TEXT),
    "vocab": ("Ids of vocabularies, separated by spaces.", _TEXT),
    "type": ("Types as URIs or prefixed names, separated by spaces.", _TEXT),
    "parent": ("Only what stands below this concept. With it, query may be left out.", _TEXT),
    "group": ("Only members of this group. With it, query may be left out.", _TEXT),
    "scheme": ("The URI of a scheme. A search takes several, separated by spaces.", _TEXT),
    "maxhits": ("The most results.", _COUNT),
    "limit": ("The most entries.", _COUNT),
    "offset": ("Entries to skip. A search needs maxhits too.", _COUNT),
    "unique": ("Whether each concept is given only once.", _TRUTH),
    "fields": ("Local names of SKOS properties to add, separated by spaces.", _TEXT),
    "format": ("The media type, instead of what Accept asks for.", _TEXT | {"enum": RDF_TYPES}),
    "version": ("The release to answer from, instead of the latest.", _TEXT),
    "callback": ("Wraps the answer in a call of this function.", _TEXT),
}


def _object(required: Sequence[str], **properties: Schema) -> Schema:
    return {"type": "object", "required": list(required), "properties": properties}


def _list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


_LABEL: Schema = _TEXT | {"x-nullable": True}
_CONCEPT = _object(["uri"], uri=_TEXT, prefLabel=_LABEL, notation=_TEXT, hasChildren=_TRUTH)
_HIT = _object(
    ["uri", "type", "lang", "vocab"],
    type=_TEXTS,
    uri=_TEXT,
    vocab=_TEXT,
    exvocab=_TEXT,
    localname=_TEXT,
    lang=_TEXT,
    prefLabel=_TEXT,
    matchedPrefLabel=_TEXT,
)
_BY_URI: Schema = {"type": "object", "additionalProperties": _CONCEPT}
# What each answer holds under its main key. Any other key holds a list of concepts.
_CONTENTS: dict[str, Schema] = {
    "uri": _TEXT,
    "vocabularies": _list_of(_object(["uri", "id", "title"], uri=_TEXT, id=_TEXT, title=_TEXT)),
    "results": _list_of(_HIT),
    "result": _list_of(_HIT),
    "types": _list_of(_object(["uri"], uri=_TEXT, label=_TEXT, superclass=_TEXT)),
    "conceptschemes": _list_of(_object(["uri"], uri=_TEXT, prefLabel=_TEXT, title=_TEXT)),
    "topconcepts": _list_of(_object(["uri"], uri=_TEXT, label=_LABEL, hasChildren=_TRUTH)),
    "broaderTransitive": _BY_URI,
    "narrowerTransitive": _BY_URI,
    "groups": _list_of(_object(["uri"], uri=_TEXT, hasMembers=_TRUTH, childGroups=_TEXTS)),
    "members": _list_of(_object(["uri", "type"], uri=_TEXT, type=_TEXTS, isSuper=_TRUTH)),
    "indexLetters": _TEXTS,
    "changeList": _list_of(_object(["uri", "date"], uri=_TEXT, prefLabel=_TEXT, date=_TEXT)),
    "subTypes": _list_of(_object(["type"], type=_TEXT, count=_COUNT, deprecatedCount=_COUNT)),
    "languages": _list_of(_object(["language", "properties"], language=_TEXT, literal=_TEXT)),
    "mappings": _list_of(_object(["uri", "type", "to"], uri=_TEXT, type=_TEXTS, hrefLink=_TEXT)),
}
_FAILURES = {
    "400": {"description": "A parameter is missing or not valid."},
    "404": {"description": "There is no such vocabulary, release, concept or label."},
    "500": {"description": "An external store fails."},
    "503": {"description": "The server is busy with large requests."},
}


def document(question: Question) -> Schema:
    """The OpenAPI 2 document of the API, for the address at which it is asked for."""
    address = urlsplit(question.address())
    vocid = _in_path("vocid", "The id of a vocabulary.")
    if question.visit.catalog.datasets:
        vocid["enum"] = sorted(question.visit.catalog.datasets)
    paths = {"/data": {"get": _data(["uri"], [])}}
    for name, route in GLOBAL_ROUTES.items():
        operation = _operation(route.summary, route.key, route.required, route.optional)
        paths[f"/{name}"] = {"get": operation}
    own = {
        name: _operation(route.summary, route.key, route.required, route.optional)
        for name, route in VOCABULARY_ROUTES.items()
    }
    own["data"] = _data([], ["uri"])
    own["index/{letter}"] = _index_entries()
    for name, operation in own.items():
        operation["parameters"].insert(0, vocid)
        paths[f"/{{vocid}}/{name}"] = {"get": operation}
    return {
        "swagger": "2.0",
        "info": {"title": "The Skosmos REST API, as lodserver answers it", "version": __version__},
        "schemes": [address.scheme],
        "host": address.netloc,
        "basePath": address.path.rstrip("/"),
        "produces": ["application/json", "application/ld+json", "application/javascript"],
        "paths": paths,
    }


def _in_path(name: str, text: str) -> Schema:
    return {"name": name, "in": "path", "required": True, "description": text} | _TEXT


def _parameters(required: Sequence[str], optional: Sequence[str]) -> list[Schema]:
    found = []
    for name in (*required, *optional, "version"):
        text, schema = _PARAMETERS[name]
        parameter = {"name": name, "in": "query", "required": name in required}
        found.append(parameter | {"description": text} | schema)
    return found


def _operation(summary: str, key: str, required: Sequence[str], optional: Sequence[str]) -> Schema:
    """A route that answers in JSON, and holds what was asked for under `key`."""
    body = _object([key], **{key: _CONTENTS.get(key, _list_of(_CONCEPT))})
    return {
        "summary": summary,
        "parameters": _parameters(required, [*optional, "callback"]),
        "responses": {"200": {"description": "JSON-LD.", "schema": body}} | _FAILURES,
    }


def _index_entries() -> Schema:
    summary = "The entries of the alphabetical index under one heading."
    operation = _operation(summary, "indexConcepts", [], ["lang", "limit", "offset"])
    operation["parameters"].insert(0, _in_path("letter", "A letter, 0-9, !* or *."))
    return operation


def _data(required: Sequence[str], optional: Sequence[str]) -> Schema:
    """The route `data`, which answers in RDF."""
    answers = {
        "200": {"description": "The resource's RDF, in all languages."},
        "302": {"description": "Without uri, leads to the whole vocabulary."},
        "406": {"description": "That format is not available."},
    }
    return {
        "summary": "RDF about a resource.",
        "produces": RDF_TYPES,
        "parameters": _parameters(required, [*optional, "format"]),
        "responses": answers | _FAILURES,
    }
