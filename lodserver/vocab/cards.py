"""The little that is needed of a resource to show a link to it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.rdf.namespaces import RDF, SKOS, SKOSXL
from lodserver.rdf.schema import NAMES, XL_LABELS, Schema, is_deprecated
from lodserver.rdf.terms import Graph, Literal, Properties, add, literals, nodes

_RANKS = {name: rank for rank, name in enumerate(NAMES)}


class Label(NamedTuple):
    text: str
    language: str
    datatype: str
    predicate: str
    node: str  # The SKOS-XL label, if it is one.


@dataclass(slots=True)
class Card:
    iri: str
    kind: str = "resource"
    labels: dict[str, Label] = field(default_factory=dict)  # The best in each language.
    notation: str = ""
    deprecated: bool = False
    types: tuple[str, ...] = ()
    parents: tuple[str, ...] = ()
    has_children: bool = False

    def label_graph(self) -> dict[str, Properties]:
        graph: dict[str, Properties] = {}
        for label in self.labels.values():
            literal = tuple.__new__(Literal, label[:3])
            graph.setdefault(self.iri, {}).setdefault(label[3], []).append(label[4] or literal)
            if label[4]:
                add(graph, label[4], SKOSXL.literalForm, literal)
        return graph


def card_of(
    iri: str, properties: Properties, roles: Properties, schema: Schema, graph: Graph
) -> Card:
    """Without its place in the hierarchy. `roles` are the flattened `properties`."""
    return Card(
        iri,
        schema.kind(roles),
        _best_labels(properties, schema, graph),
        next((value.value.strip() for value in literals(roles, SKOS.notation)), ""),
        is_deprecated(roles),
        tuple(type_ for type_ in nodes(roles, RDF.type) if not type_.startswith("_:")),
    )


def _best_labels(properties: Properties, schema: Schema, graph: Graph) -> dict[str, Label]:
    ranked: list[tuple[int, bool, Label]] = []
    for predicate, values in properties.items():
        role = schema.role(predicate)
        rank = _RANKS.get(XL_LABELS.get(role, role))
        if rank is None:
            continue
        for value in values:
            if isinstance(value, Literal):
                ranked.append((rank, predicate != role, Label(*value, predicate, "")))
            elif role in XL_LABELS:
                forms = literals(graph.get(value, {}), SKOSXL.literalForm)
                ranked += [(rank, True, Label(*form, predicate, value)) for form in forms]
    labels: dict[str, Label] = {}
    for *_, label in sorted(ranked):
        if label.text.strip():
            labels.setdefault(label.language, label)
    return labels
