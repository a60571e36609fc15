"""A release reduced to what change reports compare."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from lodserver.rdf.languages import best
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS, SKOSXL
from lodserver.rdf.schema import MAPPINGS, NOTES, Schema, is_deprecated, names_of
from lodserver.rdf.storage import DiskGraph, decode, side_by_side
from lodserver.rdf.terms import Graph, Literal, Properties, Term, is_blank, literals, nodes
from lodserver.rdf.writing.ntriples import spell

_MAX_NOTE_DEPTH = 50


@dataclass
class Concept:
    iri: str
    properties: Properties
    side: "Side"

    def __post_init__(self) -> None:
        self.roles = self.side.schema.flatten(self.properties, self.side.graph)
        self.deprecated = OWL.deprecated in self.roles and is_deprecated(self.roles)

    @cached_property
    def kind(self) -> str:
        return self.side.schema.kind(self.roles)

    @cached_property
    def type(self) -> str:
        """The vocabulary's own kind of concept, such as descriptor or category."""
        types = [type_ for type_ in nodes(self.roles, RDF.type) if not is_blank(type_)]
        if self.kind != "concept":
            return min(types, default="")
        own = [t for t in types if t != SKOS.Concept and self.side.schema.role(t) == SKOS.Concept]
        return min(own or set(types) - {SKOS.Concept}, default=SKOS.Concept)

    def is_a(self, type_: str) -> bool:
        types = [self.type, *nodes(self.roles, RDF.type)]
        return any(type_ == t or type_ in self.side.schema.supers(t) for t in types)

    @property
    def labels(self) -> set[Literal]:
        found = literals(self.roles, SKOS.prefLabel, SKOS.altLabel)
        return {Literal(label.value) if label.datatype else label for label in found}

    @cached_property
    def preferred(self) -> dict[str, str]:
        """By language. Other resources than concepts go by whatever names them."""
        if self.kind != "concept":
            return names_of(self.roles)
        return {x.language: x.value for x in sorted(literals(self.roles, SKOS.prefLabel))}

    def name(self, language: str) -> str:
        names = names_of(self.roles)
        return names[best(language, names, "en")] if names else ""

    def linked(self, role: str) -> set[str]:
        return {v for v in self.roles.get(role, ()) if isinstance(v, str) and v[:2] != "_:"}

    @property
    def notations(self) -> list[str]:
        return sorted(notation.value for notation in literals(self.roles, SKOS.notation))

    @property
    def mappings(self) -> set[tuple[str, str]]:
        return {(role, iri) for role in MAPPINGS if role in self.roles for iri in self.linked(role)}

    @property
    def notes(self) -> dict[tuple[str, str], Term]:
        """By property and content, so that the name of a blank node makes no difference."""
        return {
            (predicate, content(value, self.side.graph)): value
            for predicate, values in self.properties.items()
            if self.side.schema.role(predicate) in NOTES
            for value in values
        }


class Side:
    """One of the two releases of a comparison."""

    def __init__(self, graph: Graph, schema: Schema) -> None:
        self.graph = graph
        self.schema = schema
        self._concepts: dict[str, Concept | None] = {}
        self.replacing: dict[str, set[str]] = {}  # From dct:replaces, by the concept replaced.

    def get(self, iri: str) -> Concept | None:
        if iri not in self._concepts:
            self.remember(iri, self.graph.get(iri))
        return self._concepts[iri]

    def remember(self, iri: str, properties: Properties | None) -> None:
        concept = self._concepts[iri] = Concept(iri, properties, self) if properties else None
        if concept and DCT.replaces in concept.roles:
            for replaced in concept.linked(DCT.replaces):
                self.replacing.setdefault(replaced, set()).add(iri)

    def name(self, iri: str, language: str) -> str:
        concept = self.get(iri)
        return (concept.name(language) if concept else "") or iri

    def in_use(self, iri: str) -> bool:
        concept = self.get(iri)
        return concept is not None and not concept.deprecated

    def has_edge(self, parent: str, child: str) -> bool:
        return any(
            concept and other in concept.roles.get(role, ())
            for concept, role, other in (
                (self.get(child), SKOS.broader, parent),
                (self.get(parent), SKOS.narrower, child),
            )
        )

    def replacements(self, iri: str) -> list[str]:
        concept = self.get(iri)
        stated = concept.linked(DCT.isReplacedBy) if concept else set()
        return sorted(stated | self.replacing.get(iri, set()))

    def successors(self, iri: str) -> list[str]:
        """Where chains of replacements end, unless that is in another deprecated concept."""
        chain = [iri]
        for known in chain:
            if not self.in_use(known):
                chain += [other for other in self.replacements(known) if other not in chain]
        return sorted(other for other in chain[1:] if self.in_use(other) or not self.get(other))


def content(term: Term, graph: Graph, around: tuple[str, ...] = ()) -> str:
    """A spelling of the term in which a blank node stands for what is said of it."""
    if not isinstance(term, str) or not is_blank(term):
        return spell(term)
    if term in around or len(around) > _MAX_NOTE_DEPTH:
        return "[]"
    said = [
        f"<{predicate}> {content(value, graph, (*around, term))}"
        for predicate, values in graph.get(term, {}).items()
        for value in values
    ]
    return f"[{'; '.join(sorted(said))}]"


def possibly_changed(old: Graph, new: Graph) -> Iterator[tuple[str, Properties, Properties]]:
    """All subjects but those that plainly are the same in both."""
    if isinstance(old, DiskGraph) and isinstance(new, DiskGraph):
        indirect = any(SKOSXL.literalForm in a + b for _, a, b in side_by_side(old, new) if a != b)
        for subject, before, after in side_by_side(old, new):
            if not is_blank(subject) and (indirect or before != after or '"_:' in before):
                yield subject, decode(before), decode(after)
    else:
        for subject in sorted(old.keys() | new.keys()):
            if not is_blank(subject):
                yield subject, old.get(subject, {}), new.get(subject, {})
