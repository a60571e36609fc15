"""Node labels, such as "tools by use", which group concepts and are none themselves."""

from collections.abc import Collection

from lodserver.rdf.namespaces import ISOTHES, RDF, RDFS, SKOS
from lodserver.rdf.terms import Properties, nodes, without_repeats


def turn_into_arrays(labels: Collection[str], graph: dict[str, Properties]) -> None:
    """Makes a collection of each node label, and puts its members below the concepts above it."""
    for iri in labels:
        graph[iri][RDF.type] = [SKOS.Collection, ISOTHES.ThesaurusArray]
        graph[iri][SKOS.member] = list(nodes(graph[iri], SKOS.narrower))
        above = nodes(graph[iri], SKOS.broader)
        graph[iri][ISOTHES.superOrdinate] = [parent for parent in above if parent not in labels]
    for iri in sorted(labels):
        for other in _take_links(iri, SKOS.related, SKOS.related, graph):
            _link(graph[iri], RDFS.seeAlso, other)
        members = _take_links(iri, SKOS.narrower, SKOS.broader, graph)
        for parent in _take_links(iri, SKOS.broader, SKOS.narrower, graph):
            for member in members:
                _link(graph[member], SKOS.broader, parent)
                _link(graph[parent], SKOS.narrower, member)


def _take_links(iri: str, predicate: str, inverse: str, graph: dict[str, Properties]) -> list[str]:
    """Removes the links by `predicate` and their inverses. Returns where they led."""
    targets = nodes(graph[iri], predicate)
    graph[iri][predicate] = []
    for target in targets:
        graph[target][inverse] = [other for other in nodes(graph[target], inverse) if other != iri]
    return targets


def _link(properties: Properties, predicate: str, target: str) -> None:
    properties[predicate] = without_repeats([*properties.get(predicate, ()), target])
