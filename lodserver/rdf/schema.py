"""What a vocabulary's own classes and properties mean in standard terms."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from lodserver.rdf.namespaces import (
    COMMON_PREFIXES,
    DC,
    DCAT,
    DCT,
    FOAF,
    ISOTHES,
    OWL,
    RDF,
    RDFS,
    SCHEMA,
    SCHEMA_HTTPS,
    SKOS,
    SKOSXL,
    VOID,
)
from lodserver.rdf.terms import Graph, Literal, Properties, Statements, Term, literals, nodes

XL_LABELS = {
    SKOSXL.prefLabel: SKOS.prefLabel,
    SKOSXL.altLabel: SKOS.altLabel,
    SKOSXL.hiddenLabel: SKOS.hiddenLabel,
}
# What may name a resource, best first.
NAMES = (
    SKOS.prefLabel,
    RDFS.label,
    DCT.title,
    DC.title,
    FOAF.name,
    SCHEMA.name,
    SCHEMA_HTTPS.name,
    SKOSXL.literalForm,
)
NOTES = SKOS.terms("definition scopeNote note example historyNote changeNote editorialNote")
MAPPINGS = SKOS.terms("exactMatch closeMatch broadMatch narrowMatch relatedMatch mappingRelation")
WHOLES = (SKOS.ConceptScheme, VOID.Dataset, DCAT.Dataset, OWL.Ontology)

_STANDARD = (*COMMON_PREFIXES.values(), SCHEMA_HTTPS.iri)
_EQUIVALENTS = {
    **dict.fromkeys(
        ISOTHES.terms("broaderGeneric broaderPartitive broaderInstantial"), SKOS.broader
    ),
    **dict.fromkeys(
        ISOTHES.terms("narrowerGeneric narrowerPartitive narrowerInstantial"), SKOS.narrower
    ),
    **dict.fromkeys(ISOTHES.terms("ConceptGroup ThesaurusArray"), SKOS.Collection),
    SKOS.OrderedCollection: SKOS.Collection,
}
_KINDS = {
    SKOS.ConceptScheme: "scheme",
    SKOS.Concept: "concept",
    SKOS.Collection: "collection",
    SKOSXL.Label: "label",
    OWL.Class: "class",
    RDFS.Class: "class",
    RDF.Property: "property",
    **dict.fromkeys(OWL.terms("ObjectProperty DatatypeProperty AnnotationProperty"), "property"),
}
_KNOWN = {
    *_KINDS,
    *NAMES,
    *NOTES,
    *MAPPINGS,
    *XL_LABELS,
    *XL_LABELS.values(),
    *SKOS.terms("broader narrower related notation member hasTopConcept topConceptOf inScheme"),
    DCT.isReplacedBy,
    DCT.replaces,
    OWL.deprecated,
}


@dataclass
class Schema:
    """`parents` holds the stated super-classes and super-properties of custom terms.

    What a file says about standard terms is ignored: drafts of SKOS that some vocabularies embed
    would turn every mapping into a link of the hierarchy.
    """

    parents: dict[str, list[str]] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)  # Roles that the publisher has set.
    _roles: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of(cls, statements: Statements, aliases: Mapping[str, str] | None = None) -> "Schema":
        parents = {}
        for subject, properties in statements:
            found = nodes(properties, RDFS.subClassOf, RDFS.subPropertyOf)
            if found and not subject.startswith((*_STANDARD, "_:")):
                parents[subject] = [parent for parent in found if not parent.startswith("_:")]
        return cls(parents, aliases or {})

    def supers(self, term: str) -> list[str]:
        """All super-classes or super-properties, nearest first."""
        found = [term]
        for known in found:
            found.extend(p for p in self.parents.get(known, ()) if p not in found)
        return found[1:]

    def role(self, term: str) -> str:
        """The standard term that `term` specialises, or else `term` itself."""
        if (role := self._roles.get(term)) is None:
            line = (_EQUIVALENTS.get(t, t) for t in (term, *self.supers(term)))
            role = next((t for t in line if t in _KNOWN), None) or self.aliases.get(term, term)
            self._roles[term] = role
        return role

    def acting_as(self, roles: Iterable[str] = _KNOWN) -> list[str]:
        """These standard terms, and all that specialise them."""
        wanted = set(roles)
        others = (*self.parents, *self.aliases, *_EQUIVALENTS)
        return sorted(wanted.union(term for term in others if self.role(term) in wanted))

    def is_any(self, kind: str, types: Collection[str], wanted: Collection[str] | None) -> bool:
        """Subclasses count, and so do concepts that state no type. None admits all."""
        if wanted is None or (kind == "concept" and SKOS.Concept in wanted):
            return True
        return any(t in wanted for type_ in types for t in (type_, *self.supers(type_)))

    def by_role(self, properties: Properties) -> Properties:
        """The same values, filed under the standard properties."""
        found: Properties = {}
        for predicate, values in properties.items():
            role = self.role(predicate)
            found[role] = list(dict.fromkeys(found[role] + values)) if role in found else values
        return found

    def kind(self, roles: Properties) -> str:
        """One of scheme, concept, collection, label, class, property and resource."""
        types = {self.role(type_) for type_ in nodes(roles, RDF.type)}
        for type_, kind in _KINDS.items():
            if type_ in types:
                return kind
        if SKOSXL.literalForm in roles:
            return "label"
        if SKOS.hasTopConcept in roles:
            return "scheme"
        if SKOS.member in roles or SKOS.memberList in roles:
            return "collection"
        if SKOS.broader in roles or SKOS.narrower in roles or SKOS.topConceptOf in roles:
            return "concept"
        labelled = SKOS.prefLabel in roles or SKOSXL.prefLabel in roles
        return "concept" if labelled and not types else "resource"

    def flatten(self, properties: Properties, graph: Graph) -> Properties:
        """`by_role`, with SKOS-XL labels also given as plain ones."""
        roles = self.by_role(properties)
        for extended, plain in XL_LABELS.items():
            if extended in roles:
                forms = [
                    form
                    for label in nodes(roles, extended)
                    for form in literals(graph.get(label, {}), SKOSXL.literalForm)
                ]
                roles[plain] = list(dict.fromkeys([*roles.get(plain, ()), *forms]))
        return roles


def is_deprecated(roles: Properties) -> bool:
    return any(
        flag.value.strip().lower() in ("true", "1") for flag in literals(roles, OWL.deprecated)
    )


def names_of(roles: Properties) -> dict[str, str]:
    """The best name in each language."""
    names: dict[str, str] = {}
    for literal in literals(roles, *NAMES):
        if literal.value.strip():
            names.setdefault(literal.language, literal.value)
    return names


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
        if isinstance(value, str) and value.startswith("_:")
    ]
