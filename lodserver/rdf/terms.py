"""RDF as plain Python values.

An IRI is a string, and a blank node is a string that starts with "_:". Unlike the terms of
pyoxigraph and rdflib these keep a literal's spelling, and cost nothing to create.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import pyoxigraph as ox

from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import RDF, XSD


class Literal(NamedTuple):
    value: str
    language: str = ""
    datatype: str = ""  # Empty for strings, with or without a language.


Term = str | Literal
Triple = tuple[str, str, Term]
Properties = dict[str, list[Term]]
Graph = Mapping[str, Properties]
Statements = Iterable[tuple[str, Properties]]


def is_blank(term: Term) -> bool:
    return isinstance(term, str) and term.startswith("_:")


def is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def nodes(properties: Properties, *predicates: str) -> list[str]:
    """The IRIs and blank nodes that are values of these predicates."""
    return [v for p in predicates for v in properties.get(p, ()) if isinstance(v, str)]


def literals(properties: Properties, *predicates: str) -> list[Literal]:
    return [v for p in predicates for v in properties.get(p, ()) if isinstance(v, Literal)]


def list_cells(head: Term, graph: Graph) -> list[tuple[str, Term]] | None:
    """The nodes and members of a plain RDF list, or None if `head` does not start one."""
    cells: dict[str, Term] = {}
    while head != RDF.nil:
        if isinstance(head, Literal) or head in cells:
            return None
        cell = graph.get(head, {})
        first, rest = cell.get(RDF.first, []), cell.get(RDF.rest, [])
        if len(first) != 1 or len(rest) != 1:
            return None
        cells[head] = first[0]
        head = rest[0]
    return list(cells.items())


def blank_values(described: Iterable[Properties]) -> list[str]:
    return [
        value
        for properties in described
        for values in properties.values()
        for value in values
        if type(value) is str and value[:2] == "_:"
    ]


def text_of(term: Term) -> str:
    return term if isinstance(term, str) else term.value


def add(graph: dict[str, Properties], subject: str, predicate: str, value: Term) -> None:
    graph.setdefault(subject, {}).setdefault(predicate, []).append(value)


def graph_of(triples: Iterable[Triple]) -> dict[str, Properties]:
    graph: dict[str, Properties] = {}
    for subject, run in groupby(triples, itemgetter(0)):
        properties = graph.setdefault(subject, {})
        for _, predicate, value in run:
            if predicate in properties:
                properties[predicate].append(value)
            else:
                properties[predicate] = [value]
    for properties in graph.values():
        for predicate, values in properties.items():
            if len(values) > 1 and len(set(values)) < len(values):
                properties[predicate] = list(dict.fromkeys(values))
    return graph


def triples_of(statements: Statements) -> Iterator[Triple]:
    for subject, properties in statements:
        for predicate, values in properties.items():
            for value in values:
                yield subject, predicate, value


def from_oxigraph(term: Any) -> Term:
    kind = type(term)
    if kind is ox.NamedNode:
        return term.value  # type: ignore[no-any-return]
    if kind is ox.BlankNode:
        return f"_:{term.value}"
    if kind is not ox.Literal or term.direction:
        raise ValueError(f"{term} is RDF 1.2, which most RDF formats cannot express")
    if language := term.language:
        # Twice as quick as calling the class.
        return tuple.__new__(Literal, (term.value, conventional_case(language), ""))
    datatype = term.datatype.value
    return Literal(term.value, "", "" if datatype == XSD.string else datatype)


def to_oxigraph(term: Term) -> ox.NamedNode | ox.BlankNode | ox.Literal:
    if isinstance(term, str):
        return ox.BlankNode(term[2:]) if term.startswith("_:") else ox.NamedNode(term)
    if term.datatype:
        return ox.Literal(term.value, datatype=ox.NamedNode(term.datatype))
    return ox.Literal(term.value, language=term.language or None)
