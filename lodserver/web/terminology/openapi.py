"""The OpenAPI document of one dataset's terminology service."""

from typing import Any

from lodserver import __version__
from lodserver.sparql.results import SPREADSHEET, TABLE_TYPES
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.hierarchy import example_concept
from lodserver.vocab.kinds import searchable_types
from lodserver.vocab.ordering import Naming
from lodserver.vocab.search import MAX_QUERY_LENGTH
from lodserver.web.terminology.resources import MAX_LIMIT, RESOURCES, Resource

COMMON = ("lang", "version", "concept_type", "limit", "offset", "output", "callback")
LANGUAGE_TAG = r"^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8}){0,5}$"

_TEXT = {"type": "string"}
_TERM = {
    "type": "object",
    "required": ["type", "value"],
    "properties": {"type": {"enum": ["uri", "literal"]}, "value": _TEXT, "xml:lang": _TEXT},
}
_PROBLEM = {
    "type": "object",
    "required": ["title", "status", "detail"],
    "properties": {"type": _TEXT, "title": _TEXT, "status": {"type": "integer"}, "detail": _TEXT},
}


def parameters(dataset: Dataset) -> dict[str, dict[str, Any]]:
    """The description of each parameter by its name, with examples from the dataset."""
    release = dataset.latest
    card = example_concept(release)
    if card:
        example_iri = card.iri
        label = Naming(release.default_language, "en").label(card).value
    else:
        example_iri = release.root
        label = "term"
    types = searchable_types(release)
    commonest_type = types[0] if types else "any"
    described: dict[str, tuple[str, dict[str, Any]]] = {
        "query": (
            "Words as a person would type them.",
            {"minLength": 1, "maxLength": MAX_QUERY_LENGTH, "examples": [label[:MAX_QUERY_LENGTH]]},
        ),
        "concept": (
            "A concept's IRI.",
            {"minLength": 1, "examples": [example_iri]},
        ),
        "transitive": ("Follow the relation to its end.", {"type": "boolean", "default": False}),
        "mapped": ("Add the labels of exact matches.", {"type": "boolean", "default": False}),
        "target": ("Only mappings to IRIs that start with this.", {}),
        "lang": (
            "Only labels in this language. All languages if left out.",
            {"pattern": LANGUAGE_TAG, "examples": [release.default_language]},
        ),
        "version": ("The release.", {"enum": ["latest", *dataset.releases], "default": "latest"}),
        "concept_type": (
            "Only concepts of this type: an IRI, a prefixed name, a local name, or 'any'.",
            {"examples": [dataset.settings.concept_type or commonest_type]},
        ),
        "limit": (
            "The most rows. If there are more, a Link header names the next page.",
            {"type": "integer", "minimum": 0, "maximum": MAX_LIMIT},
        ),
        "offset": (
            "Rows to skip.",
            {"type": "integer", "minimum": 0, "maximum": 10**9, "default": 0},
        ),
        "output": (
            "The format, instead of what Accept asks for. 'spreadsheet' is CSV in which no text "
            "can become a formula.",
            {"enum": [*TABLE_TYPES, SPREADSHEET]},
        ),
        "callback": (
            "Wraps JSON in a call of this function.",
            {
                "pattern": r"^[A-Za-z_$][A-Za-z0-9_$]*(\.[A-Za-z_$][A-Za-z0-9_$]*)*$",
                "maxLength": 128,
            },
        ),
    }
    return {
        name: {"name": name, "in": "query", "description": text, "schema": _TEXT | schema}
        for name, (text, schema) in described.items()
    }


def document(dataset: Dataset, address: str) -> dict[str, Any]:
    """The OpenAPI document of the dataset's service, which is reached at `address`."""
    known = parameters(dataset)
    paths = {}
    for name, resource in RESOURCES.items():
        paths[f"/{name}"] = {"get": _operation(name, resource, known)}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": f"{dataset.title('en').value}: terminology service",
            "version": __version__,
        },
        "servers": [{"url": address.rstrip("/")}],
        "paths": paths,
        "components": {"schemas": {"Term": _TERM, "Problem": _PROBLEM}},
    }


def _operation(name: str, resource: Resource, known: dict[str, dict[str, Any]]) -> dict[str, Any]:
    problem = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    row = {
        "type": "object",
        "properties": {name: {"$ref": "#/components/schemas/Term"} for name in resource.variables},
        "additionalProperties": False,
    }
    results = _object(
        head=_object(vars={"const": resource.variables}),
        results=_object(bindings={"type": "array", "items": row}),
    )
    content: dict[str, Any] = {types[0]: {} for types in TABLE_TYPES.values()}
    content |= {TABLE_TYPES["json"][0]: {"schema": results}, "text/javascript": {}}
    needed = [known[key] | {"required": len(resource.needs) == 1} for key in resource.needs]
    return {
        "operationId": name,
        "summary": resource.summary,
        "description": f"Needs {' or '.join(resource.needs)}.",
        "parameters": needed + [known[key] for key in (*resource.also_takes, *COMMON)],
        "responses": {
            "200": {"description": "SPARQL results.", "content": content},
            "400": {"description": "A parameter is missing or not valid.", "content": problem},
            "404": {"description": "There is no such concept or release.", "content": problem},
            "406": {"description": "No format asked for is available.", "content": problem},
        },
    }


def _object(**properties: object) -> dict[str, Any]:
    return {"type": "object", "required": list(properties), "properties": properties}
