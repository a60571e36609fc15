"""The little that is needed of a resource to show a link to it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.rdf.languages import primary
from lodserver.rdf.model.resources import Resource
from lodserver.rdf.model.roles import LABEL_NODE_ROLES, NAME_ROLES, SUPER_ROLES, Role
from lodserver.rdf.model.things import identifier_of
from lodserver.rdf.namespaces import SKOSXL, split_iri
from lodserver.rdf.terms import Literal, Properties, add, literals


class Label(NamedTuple):
    """A name of a resource, with the statement that gives it."""

    text: str
    language: str
    datatype: str
    predicate: str  # "" if neither one triple nor a SKOS-XL label states it.
    node: str  # The SKOS-XL label, if it is one.


@dataclass(slots=True)
class Card:
    """A resource in brief: its kind, its names and its place in the hierarchy."""

    iri: str
    kind: str = "resource"
    labels: dict[str, Label] = field(default_factory=dict)  # The best in each language.
    notation: str = ""
    deprecated: bool = False
    types: tuple[str, ...] = ()
    parents: tuple[str, ...] = ()
    has_children: bool = False
    schemes: tuple[str, ...] = ()  # Of those that head the tree, the ones that it is said to be in.
    is_foreign: bool = False

    @property
    def english_stand_in(self) -> str:
        """The local name of a class or property that is labelled only in other languages.

        Such names are mostly English words. It is "" if there is no need, or if it is a code.
        """
        if self.kind not in SUPER_ROLES or not self.labels:
            return ""
        if any(primary(tag) in ("", "en") for tag in self.labels):
            return ""
        local = split_iri(self.iri)[1]
        if local.isascii() and local.replace("_", "").isalpha():
            return local
        return ""

    def label_graph(self) -> dict[str, Properties]:
        """The triples that state its labels."""
        graph: dict[str, Properties] = {}
        for label in self.labels.values():
            # Twice as quick as calling the class.
            literal = tuple.__new__(Literal, (label.text, label.language, label.datatype))
            if label.predicate:
                add(graph, self.iri, label.predicate, label.node or literal)
            if label.node:
                add(graph, label.node, SKOSXL.literalForm, literal)
        return graph


def card_for(resource: Resource) -> Card:
    """The resource's card, without its place in the hierarchy."""
    labels: dict[str, Label] = {}
    names = resource.preferred_labels
    if resource.kind == "part":
        names = resource.model.schema.texts(resource.properties) or names
    for name in names:
        if name.language not in labels:
            labels[name.language] = _as_stated(name, resource)
    if not labels and resource.kind == "resource" and not resource.is_header:
        identifier = identifier_of(resource)
        if identifier:
            labels[""] = Label(identifier, "", "", "", "")
    types = tuple(resource.types)
    card = Card(resource.iri, resource.kind, labels, resource.notation, resource.deprecated, types)
    card.is_foreign = resource.is_foreign
    return card


def _as_stated(name: Literal, resource: Resource) -> Label:
    """The name with the statement that gives it: a standard and plain one before any other."""
    properties, schema = resource.properties, resource.model.schema
    for role in (*NAME_ROLES, Role.TEXT):
        if role not in resource.roles or name not in resource.roles[role]:
            continue
        if name in properties.get(role, ()):
            return Label(*name, role, "")
        for predicate in sorted(properties):
            own_role = schema.role(predicate)
            if own_role == role and name in properties[predicate]:
                return Label(*name, predicate, "")
            if LABEL_NODE_ROLES.get(own_role) == role:
                for node in map(str, properties[predicate]):
                    if name in literals(resource.model.graph.get(node, {}), SKOSXL.literalForm):
                        return Label(*name, predicate, node)
    return Label(*name, "", "")
