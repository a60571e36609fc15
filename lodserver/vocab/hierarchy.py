"""Walking a hierarchy that may have several parents and loops."""

from collections.abc import Sequence

from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.schema import list_cells
from lodserver.rdf.terms import nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

MAX_PATHS = 12


def neighbours(release: Release, card: Card, relation: str, transitive: bool = False) -> list[Card]:
    """The concepts in use that are "broader", "narrower" or "related", stated either way."""
    found: dict[str, Card] = {card.iri: card}
    level = [card]
    if transitive and relation != "related" and (card.parents or relation == "narrower"):
        release.index.expect_walk(card.iri, relation == "broader")
    while level:
        wanted = {iri for known in level for iri in _step(release, known, relation)} - found.keys()
        reached = {iri: c for iri, c in release.index.cards(wanted).items() if not c.deprecated}
        found |= reached
        level = list(reached.values()) if transitive else []
    return list(found.values())[1:]


def _step(release: Release, card: Card, relation: str) -> Sequence[str]:
    index = release.index
    if relation == "broader":
        return card.parents
    if relation == "narrower":
        return index.children(card.iri) if card.has_children else ()
    predicates = [p for p in index.predicates if index.schema.role(p) == SKOS.related]
    stated = nodes(index.describe([card.iri]).get(card.iri, {}), *predicates)
    return stated + [subject for subject, _ in index.linking(card.iri, predicates)]


def branch(release: Release, card: Card, naming: Naming) -> list[Card]:
    """What stands below a concept, scheme or collection in the tree, in its order."""
    below = release.index.cards(release.index.children(card.iri))
    ordered: list[Card] = []
    if card.kind == "collection":
        graph = release.index.describe([card.iri])
        for head in nodes(graph[card.iri], SKOS.memberList):
            members = [str(member) for _, member in list_cells(head, graph) or ()]
            ordered += [below.pop(member) for member in members if member in below]
    return ordered + naming.sorted(below.values())


def paths_from_top(release: Release, card: Card) -> list[list[Card]]:
    """Each from a top concept down to a parent of `card`, shortest first."""
    above = {other.iri: other for other in neighbours(release, card, "broader", True)}
    paths: list[list[Card]] = []
    # Each parent gets its share, so that one tangled branch cannot crowd out the others.
    share = max(1, MAX_PATHS // max(1, len(card.parents)))
    for parent in [iri for iri in card.parents if iri in above and iri != card.iri][:MAX_PATHS]:
        stack, goal = [[card.iri, parent]], len(paths) + share
        while stack and len(paths) < goal:
            path = stack.pop()
            onward = [iri for iri in above[path[-1]].parents if iri in above and iri not in path]
            stack += [[*path, iri] for iri in onward]
            if not onward:
                paths.append([above[iri] for iri in reversed(path[1:])])
    return sorted(paths, key=len)


def example_concept(release: Release) -> Card | None:
    """One that shows well what the vocabulary is like, or else any resource."""
    index = release.index
    cards = index.cards(index.of_kind("concept", limit=500) or index.subjects(0, 500)).values()
    return max(
        cards,
        key=lambda c: (bool(c.labels), c.has_children, bool(c.parents), not c.notation),
        default=None,
    )
