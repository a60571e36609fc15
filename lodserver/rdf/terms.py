"""RDF as plain Python values.

An IRI is a string, and a blank node is a string that starts with "_:". Unlike the terms of
pyoxigraph and rdflib these keep a literal's spelling, and cost nothing to create.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import pyoxigraph as ox

from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import RDF, XSD


class Literal(NamedTuple):
    """A text exactly as it was written, with its language or its datatype."""

    value: str
    language: str = ""
    datatype: str = ""  # Empty for strings, with or without a language.


Term = str | Literal
Triple = tuple[str, str, Term]
Properties = dict[str, list[Term]]  # The values of one subject, by predicate.
Graph = Mapping[str, Properties]  # By subject.
Statements = Iterable[tuple[str, Properties]]  # A graph as a stream, one subject at a time.

_Item = TypeVar("_Item", bound=Hashable)


def is_blank(term: Term) -> bool:
    """Whether `term` is a blank node."""
    return isinstance(term, str) and term.startswith("_:")


def is_iri(text: str) -> bool:
    """Whether `text` is a valid, absolute IRI."""
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def nodes(properties: Properties, *predicates: str) -> list[str]:
    """The IRIs and blank nodes that are values of these predicates."""
    found = []
    for predicate in predicates:
        for value in properties.get(predicate, ()):
            if isinstance(value, str):
                found.append(value)
    return found


def literals(properties: Properties, *predicates: str) -> list[Literal]:
    """The literals that are values of these predicates."""
    found = []
    for predicate in predicates:
        for value in properties.get(predicate, ()):
            if isinstance(value, Literal):
                found.append(value)
    return found


def iris_among(values: Iterable[Term]) -> list[str]:
    """The values that are neither literals nor blank nodes."""
    return [value for value in values if isinstance(value, str) and not value.startswith("_:")]


def without_repeats(items: Iterable[_Item]) -> list[_Item]:
    """The items in their order, each only where it first occurs."""
    return list(dict.fromkeys(items))


def list_cells(head: Term, graph: Graph) -> list[tuple[str, Term]] | None:
    """The nodes and members of a plain RDF list, or None if `head` does not start one."""
    cells: dict[str, Term] = {}
    while head != RDF.nil:
        if isinstance(head, Literal) or head in cells:
            return None
        cell = graph.get(head, {})
        first = cell.get(RDF.first, [])
        rest = cell.get(RDF.rest, [])
        if len(first) != 1 or len(rest) != 1:
            return None
        cells[head] = first[0]
        head = rest[0]
    return list(cells.items())


def list_members(head: Term, graph: Graph) -> list[Term]:
    """The members of a plain RDF list. There are none if `head` does not start one."""
    cells = list_cells(head, graph) or []
    return [member for _, member in cells]


def blank_values(described: Iterable[Properties]) -> list[str]:
    """The blank nodes among the values of some resources."""
    found = []
    for properties in described:
        for values in properties.values():
            for value in values:
                if type(value) is str and value[:2] == "_:":
                    found.append(value)
    return found


def text_of(term: Term) -> str:
    """The text of a literal, or else the IRI or blank node itself."""
    return term if isinstance(term, str) else term.value


def add(graph: dict[str, Properties], subject: str, predicate: str, value: Term) -> None:
    """Adds one triple to `graph`, even if it is there already."""
    graph.setdefault(subject, {}).setdefault(predicate, []).append(value)


def graph_of(triples: Iterable[Triple]) -> dict[str, Properties]:
    """The triples as a graph in memory, in their order and without repeats."""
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
                properties[predicate] = without_repeats(values)
    return graph


def triples_of(statements: Statements) -> Iterator[Triple]:
    """The statements, one triple at a time."""
    for subject, properties in statements:
        for predicate, values in properties.items():
            for value in values:
                yield subject, predicate, value


def from_oxigraph(term: Any) -> Term:
    """A term of pyoxigraph as a plain value. Raises ValueError for what only RDF 1.2 has."""
    kind = type(term)
    if kind is ox.NamedNode:
        return term.value  # type: ignore[no-any-return]
    if kind is ox.BlankNode:
        return f"_:{term.value}"
    if kind is not ox.Literal or term.direction:
        raise ValueError(f"{term} is RDF 1.2, which most RDF formats cannot express")
    language = term.language
    if language:
        # Twice as quick as calling the class.
        return tuple.__new__(Literal, (term.value, conventional_case(language), ""))
    datatype = term.datatype.value
    if datatype == XSD.string:
        return Literal(term.value)
    return Literal(term.value, "", datatype)


def to_oxigraph(term: Term) -> ox.NamedNode | ox.BlankNode | ox.Literal:
    """A plain value as a term of pyoxigraph."""
    if isinstance(term, str):
        if term.startswith("_:"):
            return ox.BlankNode(term[2:])
        return ox.NamedNode(term)
    if term.datatype:
        return ox.Literal(term.value, datatype=ox.NamedNode(term.datatype))
    return ox.Literal(term.value, language=term.language or None)
