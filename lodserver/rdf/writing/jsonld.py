"""JSON-LD, flat and without a context, so that reading it needs no network."""

from collections.abc import Iterator
from typing import Any

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.storage import encode
from lodserver.rdf.terms import Statements, Term
from lodserver.rdf.writing.prefixes import Prefixes


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """The statements as JSON-LD, one subject at a time. This format needs no `prefixes`."""
    yield '{"@graph": ['
    separator = "\n"
    for subject, properties in statements:
        node: dict[str, Any] = {"@id": subject}
        for predicate, values in properties.items():
            if predicate == RDF.type and all(isinstance(value, str) for value in values):
                node["@type"] = values
            else:
                node[predicate] = [_value(value) for value in values]
        yield separator + encode(node)
        separator = ",\n"
    yield "\n]}\n"


def _value(term: Term) -> dict[str, str]:
    if isinstance(term, str):
        return {"@id": term}
    if term.language:
        return {"@value": term.value, "@language": term.language}
    if term.datatype:
        return {"@value": term.value, "@type": term.datatype}
    return {"@value": term.value}
