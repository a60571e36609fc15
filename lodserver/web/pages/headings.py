"""What standard terms are called in the interface."""

import re
from functools import lru_cache

from lodserver.rdf.model.roles import STANDARD_ROLES, Role
from lodserver.rdf.namespaces import (
    CC,
    DC,
    DCT,
    FOAF,
    OWL,
    RDF,
    RDFS,
    SHACL,
    SKOS,
    SKOSXL,
)
from lodserver.web.pages.i18n import later
from lodserver.web.pages.values import local_name

_CAPITAL_INSIDE = re.compile(r"(?<=[a-z])[A-Z](?![A-Z])")
_SEPARATOR = re.compile(r"_|(?<=[a-z])[.-](?=[a-z])")

KINDS = {
    "concept": later("Concept"),
    "scheme": later("Concept scheme"),
    "collection": later("Collection"),
    "label": later("Term"),
    "class": later("Class"),
    "property": later("Property"),
    "part": later("Part of a description"),
    "resource": later("Resource"),
}

PROPERTY_KINDS = {
    OWL.ObjectProperty: later("Object property"),
    OWL.DatatypeProperty: later("Data property"),
    OWL.AnnotationProperty: later("Annotation property"),
}

TYPE_NAMES = {
    Role.CONCEPT: KINDS["concept"],
    Role.SCHEME: KINDS["scheme"],
    Role.GROUP: KINDS["collection"],
    Role.CLASS: KINDS["class"],
    Role.PROPERTY: KINDS["property"],
    **PROPERTY_KINDS,
}
CHARACTERISTICS = {
    OWL.FunctionalProperty: later("functional"),
    OWL.InverseFunctionalProperty: later("inverse functional"),
    OWL.TransitiveProperty: later("transitive"),
    OWL.SymmetricProperty: later("symmetric"),
    OWL.AsymmetricProperty: later("asymmetric"),
    OWL.ReflexiveProperty: later("reflexive"),
    OWL.IrreflexiveProperty: later("irreflexive"),
}


class Row:
    """The keys of rows that stand for no property of the resource itself."""

    SUBCLASSES = "urn:x-lodserver:row:subclasses"
    SUBPROPERTIES = "urn:x-lodserver:row:subproperties"
    DOMAIN_OF = "urn:x-lodserver:row:domain-of"
    RANGE_OF = "urn:x-lodserver:row:range-of"
    INHERITED_DOMAIN_OF = "urn:x-lodserver:row:inherited-domain-of"
    INHERITED_RANGE_OF = "urn:x-lodserver:row:inherited-range-of"
    CHARACTERISTICS = "urn:x-lodserver:row:characteristics"
    PARTS = "urn:x-lodserver:row:parts"
    IN_ARRAY = "urn:x-lodserver:row:in-array"
    MAP = "urn:x-lodserver:row:map"
    USED_BY = "urn:x-lodserver:row:used-by"


def _includes(name: str) -> list[str]:
    """The properties that give a domain or a range loosely, as those of schema.org do."""
    return [term for term in STANDARD_ROLES if term.endswith(f"{name}Includes")]


# Rows stand on a page in this order. Other properties follow, sorted by name.
HEADINGS = {
    DCT.isReplacedBy: later("Replaced by"),
    Role.CONSIDER: later("Consider instead"),
    OWL.deprecated: later("Deprecated"),
    SKOS.definition: later("Definition"),
    DCT.description: later("Description"),
    DC.description: later("Description"),
    RDFS.comment: later("Comment"),
    SKOS.scopeNote: later("Scope note"),
    Role.INCLUSION_NOTE: later("Includes"),
    Role.FURTHER_INCLUSION_NOTE: later("Also includes"),
    Role.EXCLUSION_NOTE: later("Excludes"),
    SKOS.note: later("Note"),
    SKOS.example: later("Example"),
    SKOS.altLabel: later("Synonyms"),
    Role.BROAD_SYNONYM: later("Broad synonyms"),
    Role.NARROW_SYNONYM: later("Narrow synonyms"),
    Role.RELATED_SYNONYM: later("Related synonyms"),
    SKOS.broader: later("Broader"),
    SKOS.narrower: later("Narrower"),
    SKOS.related: later("Related"),
    OWL.equivalentClass: later("Equivalent to"),
    OWL.equivalentProperty: later("Equivalent to"),
    OWL.intersectionOf: later("Intersection of"),
    OWL.unionOf: later("Union of"),
    OWL.oneOf: later("One of"),
    RDFS.subClassOf: later("Subclass of"),
    Row.SUBCLASSES: later("Subclasses"),
    Row.PARTS: later("Parts"),
    RDFS.subPropertyOf: later("Sub-property of"),
    Row.SUBPROPERTIES: later("Sub-properties"),
    RDFS.domain: later("Domain"),
    **dict.fromkeys(_includes("domain"), later("Domain includes")),
    RDFS.range: later("Range"),
    **dict.fromkeys(_includes("range"), later("Range includes")),
    OWL.inverseOf: later("Inverse of"),
    Row.CHARACTERISTICS: later("Characteristics"),
    OWL.propertyChainAxiom: later("Follows from the chain"),
    OWL.disjointUnionOf: later("Disjoint union of"),
    OWL.disjointWith: later("Disjoint with"),
    OWL.propertyDisjointWith: later("Disjoint with"),
    OWL.hasKey: later("Key"),
    Row.DOMAIN_OF: later("In the domain of"),
    Row.INHERITED_DOMAIN_OF: later("Inherited properties"),
    Row.RANGE_OF: later("In the range of"),
    Row.INHERITED_RANGE_OF: later("In the range of, inherited"),
    SHACL.targetClass: later("Applies to"),
    SKOS.hasTopConcept: later("Top concepts"),
    SKOS.memberList: later("Members, in order"),
    SKOS.member: later("Members"),
    Role.MEMBER_OF: later("Member of"),
    Row.IN_ARRAY: later("In the array"),
    Row.MAP: later("On a map"),
    DCT.replaces: later("Replaces"),
    SKOS.exactMatch: later("Exact match"),
    SKOS.closeMatch: later("Close match"),
    SKOS.broadMatch: later("Broader match"),
    SKOS.narrowMatch: later("Narrower match"),
    SKOS.relatedMatch: later("Related match"),
    Role.CROSS_REFERENCE: later("Cross-references"),
    SKOS.historyNote: later("History note"),
    SKOS.changeNote: later("Change note"),
    SKOS.editorialNote: later("Editorial note"),
    SKOS.notation: later("Notation"),
    SKOS.prefLabel: later("Preferred label"),
    SKOSXL.literalForm: later("Wording"),
    RDFS.label: later("Label"),
    DCT.title: later("Title"),
    DC.title: later("Title"),
    FOAF.name: later("Name"),
    DCT.creator: later("Creator"),
    DC.creator: later("Creator"),
    DCT.contributor: later("Contributor"),
    DCT.publisher: later("Publisher"),
    DC.publisher: later("Publisher"),
    DCT.subject: later("Subject"),
    DC.subject: later("Subject"),
    DCT.language: later("Language"),
    DCT.date: later("Date"),
    DCT.created: later("Created"),
    DCT.issued: later("Issued"),
    DCT.modified: later("Modified"),
    OWL.versionInfo: later("Version"),
    OWL.versionIRI: later("Version IRI"),
    OWL.imports: later("Imports"),
    Role.STATUS: later("Status"),
    DCT.license: later("Licence"),
    CC.license: later("Licence"),
    DCT.rights: later("Rights"),
    DCT.source: later("Source"),
    DCT.identifier: later("Identifier"),
    Role.FORMER_ID: later("Former identifiers"),
    RDFS.seeAlso: later("See also"),
    RDFS.isDefinedBy: later("Defined by"),
    OWL.sameAs: later("Same as"),
    FOAF.homepage: later("Home page"),
    SKOS.topConceptOf: later("Top concept of"),
    SKOS.inScheme: later("In scheme"),
    RDF.type: later("Type"),
}
POSITIONS = {predicate: position for position, predicate in enumerate(HEADINGS)}

# For links that point at the resource.
INCOMING_HEADINGS = {
    SKOS.member: later("Member of"),
    SKOS.inScheme: later("In this scheme"),
    RDFS.subClassOf: later("Subclasses"),
    RDFS.subPropertyOf: later("Sub-properties"),
    RDF.type: later("Instances"),
    RDF.first: later("Listed in"),
    Row.USED_BY: later("Used in describing"),
    SHACL.targetClass: later("Shapes"),
    RDFS.seeAlso: later("Referred to by"),
    DCT.subject: later("Subject of"),
    DCT.creator: later("Creator of"),
}


@lru_cache(maxsize=512)
def humanised(iri: str) -> str:
    """`hasBirthPlace` as "Has birth place", for a term that has no label."""
    words = _CAPITAL_INSIDE.sub(lambda capital: f" {capital.group().lower()}", local_name(iri))
    words = _SEPARATOR.sub(" ", words)
    return (words[:1].upper() + words[1:]).strip() or iri
