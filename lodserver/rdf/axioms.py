"""What an ontology says of its terms by way of blank nodes and lists."""

from collections.abc import Iterator

from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.terms import Graph, Properties, iris_among, is_blank, list_members, nodes

# Everything is below these, so a tree does without them.
UNIVERSAL_TERMS = frozenset({RDFS.Resource, *OWL.terms("Thing topObjectProperty topDataProperty")})
# What a general axiom, which has an expression as its subject, may say.
GENERAL_RELATIONS = (RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith)
_DISJOINTNESS = frozenset(OWL.terms("AllDisjointClasses AllDisjointProperties"))


def named_members(properties: Properties, predicate: str, graph: Graph) -> list[str]:
    """The IRIs in the lists that are values of `predicate`."""
    members: list[str] = []
    for head in nodes(properties, predicate):
        members += iris_among(list_members(head, graph))
    return members


def told_superclasses(properties: Properties, graph: Graph) -> list[str]:
    """The named classes in an intersection that a class is, or is below."""
    superclasses = named_members(properties, OWL.intersectionOf, graph)
    for node in nodes(properties, OWL.equivalentClass, RDFS.subClassOf):
        if is_blank(node):
            superclasses += named_members(graph.get(node, {}), OWL.intersectionOf, graph)
    return superclasses


def alternatives(values: list[str], graph: Graph) -> Iterator[str]:
    """The named classes in those of `values` that are unions."""
    for node in values:
        if is_blank(node):
            yield from named_members(graph.get(node, {}), OWL.unionOf, graph)


def disjoint_members(properties: Properties, graph: Graph) -> list[str]:
    """The terms that a subject declares disjoint from each other."""
    if _DISJOINTNESS.intersection(nodes(properties, RDF.type)):
        return named_members(properties, OWL.members, graph)
    return named_members(properties, OWL.disjointUnionOf, graph)


def restricted_to(properties: Properties, graph: Graph) -> Iterator[tuple[str, str]]:
    """The property and the named class of each "property some class" that a class is below."""
    for node in nodes(properties, RDFS.subClassOf):
        restriction = graph.get(node, {}) if is_blank(node) else {}
        for predicate in nodes(restriction, OWL.onProperty):
            for class_ in iris_among(nodes(restriction, OWL.someValuesFrom)):
                yield predicate, class_
