"""A release reduced to what change reports compare."""

import weakref
from collections.abc import Iterator
from functools import cached_property

from lodserver.history.contents import content
from lodserver.rdf.model.links import Links, Relation
from lodserver.rdf.model.resources import Model, Resource, linked, worded
from lodserver.rdf.model.roles import NOTE_ROLES, SUPER_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.storage import DiskGraph, decode, mentioning, side_by_side
from lodserver.rdf.terms import Graph, Literal, Properties, Term, blank_values, is_blank

_TELLING_TYPES = OWL.terms("Ontology Class ObjectProperty DatatypeProperty AnnotationProperty")
_STORED_BLANK = '"_:'  # How a blank node starts in a row of a `DiskGraph`.


class Concept(Resource):
    """A resource in one of the two releases."""

    def __init__(self, iri: str, properties: Properties, side: "Side") -> None:
        super().__init__(iri, properties, side.model)
        # The side holds its concepts, and a cycle would keep a whole comparison in memory.
        self.side: Side = weakref.proxy(side)

    @cached_property
    def type(self) -> str:
        """The vocabulary's own kind of concept, such as descriptor or category."""
        if self.kind != "concept":
            telling = [type_ for type_ in self.types if not _is_vague(type_)]
            return min(telling or self.types, default="")
        others = [type_ for type_ in self.types if type_ != Role.CONCEPT]
        own = [type_ for type_ in others if self.model.schema.role(type_) == Role.CONCEPT]
        return min(own or others, default=Role.CONCEPT)

    def is_a(self, type_: str) -> bool:
        """Whether it has this type, or one below it."""
        return self.model.schema.is_any(self.kind, [self.type, *self.types], [type_])

    @property
    def labels(self) -> set[Literal]:
        """The terms that may move to another concept. The title of a book is none."""
        if self.kind == "resource":
            found = worded(self.roles, Role.PREFERRED_LABEL, Role.ALTERNATIVE_LABEL)
        else:
            found = [*self.preferred_labels, *self.synonyms]
        labels = set()
        for label in found:
            if label.datatype:
                labels.add(Literal(label.value))
            else:
                labels.add(label)
        return labels

    @cached_property
    def preferred(self) -> dict[str, str]:
        """The label that is shown, by language."""
        return super().names

    @property
    def names(self) -> dict[str, str]:
        """The same as `preferred`, which is worked out only once."""
        return self.preferred

    def name(self, language: str) -> str:
        """The label that a reader of `language` is shown, or ""."""
        return self.preferred.get(language) or super().name(language)

    def linked(self, role: str) -> set[str]:
        """The IRIs that it links to in this role."""
        return set(linked(self.roles, role))

    @cached_property
    def edges(self) -> set[tuple[str, str]]:
        """The links of the hierarchy that it states, as (parent, child)."""
        return set(self.hierarchy_links)

    def is_upwards(self, role: str) -> bool:
        """Whether a link of this role leads to one of its parents."""
        return role in (Role.PARENT, SUPER_ROLES.get(self.kind))

    @property
    def notes(self) -> dict[tuple[str, str], Term]:
        """Its notes, each under its property and its content."""
        notes = {}
        for predicate, values in self.properties.items():
            if self.model.schema.role(predicate) in NOTE_ROLES:
                for value in values:
                    notes[predicate, content(value, self.model.graph)] = value
        return notes


def _is_vague(type_: str) -> bool:
    """Whether a type says less of what a resource is than most do, as owl:SymmetricProperty."""
    return type_.startswith((OWL.iri, RDF.iri, RDFS.iri)) and type_ not in _TELLING_TYPES


class Side:
    """One of the two releases of a comparison."""

    def __init__(self, graph: Graph, schema: Schema, model: Model | None = None) -> None:
        self.model = model or Model.under(schema, graph)
        self.graph = graph
        self.schema = self.model.schema
        self._concepts: dict[str, Concept | None] = {}

    def get(self, iri: str) -> Concept | None:
        """The resource, or None if this release does not describe it."""
        if iri not in self._concepts:
            self.remember(iri, self.graph.get(iri))
        return self._concepts[iri]

    def remember(self, iri: str, properties: Properties | None) -> None:
        """Takes properties that were read anyway, so that `get` need not read them again."""
        self._concepts[iri] = Concept(iri, properties, self) if properties else None

    def name(self, iri: str, language: str) -> str:
        """The resource's label, or else its IRI."""
        concept = self.get(iri)
        if not concept:
            return iri
        return concept.name(language) or iri

    def in_use(self, iri: str) -> bool:
        """Whether the resource is there, and is not deprecated."""
        concept = self.get(iri)
        return concept is not None and not concept.deprecated

    def has_edge(self, parent: str, child: str) -> bool:
        """Whether `child` is directly below `parent`, whichever of them says so."""
        for iri in (child, parent):
            concept = self.get(iri)
            if concept and (parent, child) in concept.edges:
                return True
        return False

    def are_related(self, one: str, other: str) -> bool:
        """Whether two concepts are related, whichever of them says so."""
        for start, end in ((one, other), (other, one)):
            concept = self.get(start)
            if concept and end in concept.roles.get(Role.RELATED, ()):
                return True
        return False

    @cached_property
    def _succession(self) -> Links:
        """The links to successors. They are few, so the rest of the graph is not read."""
        predicates = self.schema.acting_as([Role.SUCCESSOR, Role.PREDECESSOR, Role.SUPERSEDED_BY])
        stating = mentioning(self.graph, predicates)
        return Links(Resource(iri, said, self.model) for iri, said in stating if not is_blank(iri))

    @property
    def replacing(self) -> dict[str, set[str]]:
        """For each resource, those that replace it."""
        successors = self._succession.forwards(Relation.SUCCESSOR)
        return {iri: set(others) for iri, others in successors.items()}

    def replacements(self, iri: str) -> list[str]:
        """The resources that directly replace `iri`, whichever end says so."""
        return list(self._succession.successors(iri))

    def successors(self, iri: str) -> list[str]:
        """The resources in which the chains of replacements from `iri` end, if not deprecated."""

        def is_replaced(other: str) -> bool:
            if self.get(other):
                return not self.in_use(other)
            return other == iri or bool(self.replacements(other))

        return sorted(set(self._succession.successors_in_use(iri, is_replaced)) - {iri})

    @cached_property
    def with_blank_nodes(self) -> dict[str, Properties]:
        """The subjects that are blank nodes, or have one as a value."""
        found = {}
        if isinstance(self.graph, DiskGraph):
            for subject, text in self.graph.rows():
                if is_blank(subject) or _STORED_BLANK in text:
                    found[subject] = decode(text)
        else:
            for subject, properties in self.graph.items():
                if is_blank(subject) or blank_values([properties]):
                    found[subject] = properties
        return found

    def loose_nodes(self) -> list[str]:
        """The blank nodes that are nobody's value, such as the axioms of an ontology."""
        values = set(blank_values(self.with_blank_nodes.values()))
        return [node for node in self.with_blank_nodes if is_blank(node) and node not in values]


def possibly_changed(old: Graph, new: Graph) -> Iterator[tuple[str, Properties, Properties]]:
    """Each subject that may have changed, with its old and its new properties.

    One that has a blank node as a value always may, since the node's name tells nothing.
    """
    if isinstance(old, DiskGraph) and isinstance(new, DiskGraph):
        for subject, before, after in side_by_side(old, new):
            if not is_blank(subject) and (before != after or _STORED_BLANK in before):
                yield subject, decode(before), decode(after)
        return
    for subject in sorted({*old, *new}):
        was = old.get(subject, {})
        now = new.get(subject, {})
        if (was != now or blank_values([was])) and not is_blank(subject):
            yield subject, was, now
