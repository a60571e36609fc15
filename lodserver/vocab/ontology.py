"""Questions about an ontology's terms that take more than one look into the index."""

from collections import defaultdict
from collections.abc import Iterable

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import OWL, RDFS, SHACL, SWRL
from lodserver.rdf.terms import is_blank
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.release import Release

MAX_ANCESTORS = 50  # Of those whose properties a class's page shows.
_MOST_INDIVIDUALS_ALONE = 3000
SHAPE_TYPES = SHACL.terms("NodeShape PropertyShape")
_GROUPS_BY_TYPE = {
    OWL.ObjectProperty: "object",
    OWL.DatatypeProperty: "data",
    OWL.AnnotationProperty: "annotation",
    RDFS.Datatype: "datatype",
    **dict.fromkeys(SHAPE_TYPES, "shape"),
}
# What OWL says of these holds only for object properties.
_OF_OBJECT_PROPERTIES = OWL.terms(
    "InverseFunctionalProperty TransitiveProperty SymmetricProperty AsymmetricProperty "
    "ReflexiveProperty IrreflexiveProperty"
)


def properties_of(release: Release, class_: str, role: str) -> list[str]:
    """The properties whose domain or range, as `role` says, is the class or a union with it."""
    index = release.index
    sources = index.sources(class_, index.predicates_with(role))
    stated = [source for source in sources if not is_blank(source)]
    return list(dict.fromkeys([*stated, *index.implied(class_, role)]))


def inherited(release: Release, card: Card, role: str) -> list[tuple[Card, list[str]]]:
    """Each superclass, nearest first, with those of its properties that no nearer class has."""
    seen = set(properties_of(release, card.iri, role))
    found = []
    for ancestor in neighbours(release, card, "broader", transitive=True)[:MAX_ANCESTORS]:
        own = [iri for iri in properties_of(release, ancestor.iri, role) if iri not in seen]
        if own:
            found.append((ancestor, own))
            seen.update(own)
    return found


def group_of(card: Card) -> str:
    """The group of the contents that lists a term, or "" for what is no term of the ontology."""
    if card.kind in ("class", "concept", "collection"):
        return card.kind
    for type_, group in _GROUPS_BY_TYPE.items():
        if type_ in card.types:
            return group
    if card.kind == "property":
        if set(card.types).isdisjoint(_OF_OBJECT_PROPERTIES):
            return "property"
        return "object"
    if card.kind == "resource" and card.types and {Role.ONTOLOGY, SWRL.Imp}.isdisjoint(card.types):
        return "individual"
    return ""


def has_contents(release: Release) -> bool:
    """Whether its start page lists its terms, as that of an ontology or of SHACL shapes does."""
    summary = release.summary
    if summary.nature:
        return summary.nature == "ontology"
    has_shapes = any(type_ in summary.classes for type_ in SHAPE_TYPES)
    # An ontology may hold individuals alone, but plain data may have such a header too.
    are_individuals = summary.classes.get(OWL.NamedIndividual, 0) * 2 >= summary.individuals
    is_small = summary.pages <= _MOST_INDIVIDUALS_ALONE
    is_small_ontology = bool(summary.ontologies) and are_individuals and is_small
    return has_shapes or is_small_ontology


def grouped(cards: Iterable[Card]) -> dict[str, list[Card]]:
    """The terms among `cards`, by `group_of`."""
    groups: dict[str, list[Card]] = defaultdict(list)
    for card in cards:
        group = group_of(card)
        if group:
            groups[group].append(card)
    return groups
