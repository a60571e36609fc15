"""A release reduced to what change reports compare."""

import weakref
from collections.abc import Iterator
from functools import cached_property

from lodserver.history.contents import content as content
from lodserver.rdf.model import Model, Resource, linked, worded
from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.roles import NOTE_ROLES, SUPER_ROLES, Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.storage import DiskGraph, decode, mentioning, side_by_side
from lodserver.rdf.terms import Graph, Literal, Properties, Term, blank_values, is_blank

_TELLING_TYPES = OWL.terms("Ontology Class ObjectProperty DatatypeProperty AnnotationProperty")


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
            return min(self.types, key=lambda type_: (_is_vague(type_), type_), default="")
        others = [type_ for type_ in self.types if type_ != Role.CONCEPT]
        own = [type_ for type_ in others if self.model.schema.role(type_) == Role.CONCEPT]
        return min(own or others, default=Role.CONCEPT)

    def is_a(self, type_: str) -> bool:
        return self.model.schema.is_any(self.kind, [self.type, *self.types], [type_])

    @property
    def labels(self) -> set[Literal]:
        """The terms that may move to another concept. The title of a book is none."""
        if self.kind == "resource":
            found = worded(self.roles, Role.PREFERRED_LABEL, Role.ALTERNATIVE_LABEL)
        else:
            found = [*self.preferred_labels, *self.synonyms]
        return {Literal(label.value) if label.datatype else label for label in found}

    @cached_property
    def preferred(self) -> dict[str, str]:
        """The label that is shown, by language."""
        return super().names

    @property
    def names(self) -> dict[str, str]:
        return self.preferred

    def name(self, language: str) -> str:
        return self.preferred.get(language) or super().name(language)

    def linked(self, role: str) -> set[str]:
        return set(linked(self.roles, role))

    @cached_property
    def edges(self) -> set[tuple[str, str]]:
        return set(self.hierarchy_links)

    def is_upwards(self, role: str) -> bool:
        """Whether a link of this role leads to one of its parents."""
        return role in (Role.PARENT, SUPER_ROLES.get(self.kind))

    @property
    def notes(self) -> dict[tuple[str, str], Term]:
        """By property and content."""
        return {
            (predicate, content(value, self.model.graph)): value
            for predicate, values in self.properties.items()
            if self.model.schema.role(predicate) in NOTE_ROLES
            for value in values
        }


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
        if iri not in self._concepts:
            self.remember(iri, self.graph.get(iri))
        return self._concepts[iri]

    def remember(self, iri: str, properties: Properties | None) -> None:
        self._concepts[iri] = Concept(iri, properties, self) if properties else None

    def name(self, iri: str, language: str) -> str:
        concept = self.get(iri)
        return (concept.name(language) if concept else "") or iri

    def in_use(self, iri: str) -> bool:
        concept = self.get(iri)
        return concept is not None and not concept.deprecated

    def has_edge(self, parent: str, child: str) -> bool:
        ends = (self.get(child), self.get(parent))
        return any(end and (parent, child) in end.edges for end in ends)

    def are_related(self, one: str, other: str) -> bool:
        """Whichever end says so."""
        for start, end in ((one, other), (other, one)):
            concept = self.get(start)
            if concept and end in concept.roles.get(Role.RELATED, ()):
                return True
        return False

    @cached_property
    def replacing(self) -> dict[str, set[str]]:
        """For each resource, those that say that they replace it."""
        found: dict[str, set[str]] = {}
        predicates = self.schema.acting_as([Role.PREDECESSOR])
        for iri, properties in mentioning(self.graph, predicates):
            for replaced in linked(properties, *predicates):
                if not is_blank(iri):
                    found.setdefault(replaced, set()).add(iri)
        return found

    def replacements(self, iri: str) -> list[str]:
        concept = self.get(iri)
        stated = concept.linked(Role.SUCCESSOR) if concept else set()
        return sorted(stated | self.replacing.get(iri, set()))

    def successors(self, iri: str) -> list[str]:
        """Where chains of replacements end, unless that is in another deprecated concept."""
        chain = [iri]
        for known in chain:
            if not self.in_use(known):
                chain += [other for other in self.replacements(known) if other not in chain]
        return sorted(other for other in chain[1:] if self.in_use(other) or not self.get(other))

    @cached_property
    def with_blank_nodes(self) -> dict[str, Properties]:
        """The subjects that are blank nodes, or have one as a value."""
        if isinstance(self.graph, DiskGraph):
            rows = self.graph.rows()
            return {s: decode(text) for s, text in rows if is_blank(s) or '"_:' in text}
        return {s: p for s, p in self.graph.items() if is_blank(s) or blank_values([p])}

    def loose_nodes(self) -> list[str]:
        """The blank nodes that are nobody's value, such as the axioms of an ontology."""
        values = set(blank_values(self.with_blank_nodes.values()))
        return [node for node in self.with_blank_nodes if is_blank(node) and node not in values]


def possibly_changed(old: Graph, new: Graph) -> Iterator[tuple[str, Properties, Properties]]:
    """All subjects but those whose own statements are plainly the same in both."""
    if isinstance(old, DiskGraph) and isinstance(new, DiskGraph):
        for subject, before, after in side_by_side(old, new):
            if not is_blank(subject) and (before != after or '"_:' in before):
                yield subject, decode(before), decode(after)
        return
    for subject in sorted({*old, *new}):
        was, now = old.get(subject, {}), new.get(subject, {})
        if (was != now or blank_values([was])) and not is_blank(subject):
            yield subject, was, now
