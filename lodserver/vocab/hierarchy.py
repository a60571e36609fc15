"""Walking a hierarchy that may have several parents and loops."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lodserver.rdf.roles import Role
from lodserver.rdf.terms import list_cells, nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

MAX_PATHS = 12


def neighbours(release: Release, card: Card, relation: str, transitive: bool = False) -> list[Card]:
    """The concepts in use that are "broader", "narrower" or "related", stated either way."""
    found: dict[str, Card] = {card.iri: card}
    nearest = [card]
    if transitive and relation != "related" and (card.parents or relation == "narrower"):
        release.index.expect_walk(card.iri, relation == "broader")
    while nearest:
        wanted = set(_step(release, nearest, relation)) - found.keys()
        reached = {iri: c for iri, c in release.index.cards(wanted).items() if not c.deprecated}
        found |= reached
        nearest = list(reached.values()) if transitive else []
    return list(found.values())[1:]


def _step(release: Release, cards: list[Card], relation: str) -> Sequence[str]:
    index = release.index
    if relation == "broader":
        return [parent for card in cards for parent in card.parents]
    if relation == "narrower":
        return index.children_of_all([card.iri for card in cards if card.has_children])
    predicates = [p for p in index.predicates if index.schema.role(p) == Role.RELATED]
    found = []
    for card in cards:
        found += nodes(index.describe([card.iri]).get(card.iri, {}), *predicates)
        found += [subject for subject, _ in index.linking(card.iri, predicates)]
    return found


def is_shown_in(card: Card, scheme: str) -> bool:
    """Whether the tree has `card` under `scheme`. A concept that names none is in all."""
    return not scheme or not card.schemes or scheme in card.schemes


def below_in(release: Release, card: Card, scheme: str) -> dict[str, Card]:
    """What stands directly below `card` where the tree keeps to `scheme`."""
    below = release.index.cards(release.index.children(card.iri))
    return {iri: child for iri, child in below.items() if is_shown_in(child, scheme)}


def branch(release: Release, card: Card, naming: Naming, scheme: str = "") -> list[Card]:
    """What stands below a concept, scheme or collection in the tree, in its order."""
    below = below_in(release, card, scheme)
    ordered: list[Card] = []
    if card.kind == "collection":
        graph = release.index.describe([card.iri])
        for head in nodes(release.index.schema.by_role(graph[card.iri]), Role.MEMBER_LIST):
            members = [str(member) for _, member in list_cells(head, graph) or ()]
            ordered += [below.pop(member) for member in members if member in below]
    return ordered + naming.sorted(below.values())


class Level(NamedTuple):
    cards: list[Card]  # In the order of the tree.
    scheme: str  # That the tree keeps to below them, if any.
    apart: set[str]  # Those that stand here only for want of a parent, beside declared tops.


def top_level(release: Release, naming: Naming, collections: bool = False) -> Level:
    index = release.index
    cards = naming.sorted(index.cards(index.tops(collections)).values())
    cards.sort(key=lambda card: card.iri != release.root)  # Of several schemes, the main one leads.
    return _declared_first(cards, "", () if collections else index.undeclared_tops())


def top_terms(release: Release, naming: Naming, kind: str) -> Level:
    """Where the tree of classes, or that of properties, starts."""
    index = release.index
    return Level(naming.sorted(index.cards(index.tops_of(kind)).values()), "", set())


def level(release: Release, card: Card, naming: Naming, scheme: str = "") -> Level:
    """The branch below `card`, where the tree keeps to `scheme`."""
    if card.kind != "scheme":
        return Level(branch(release, card, naming, scheme), scheme, set())
    cards = branch(release, card, naming)
    return _declared_first(cards, card.iri, release.index.undeclared_tops(card.iri))


def _declared_first(cards: list[Card], scheme: str, undeclared: Collection[str]) -> Level:
    apart = set(undeclared)
    if all(card.iri in apart for card in cards):
        return Level(cards, scheme, set())
    return Level(sorted(cards, key=lambda card: card.iri in apart), scheme, apart)


def way_down_to(release: Release, card: Card, scheme: str = "") -> set[str]:
    """The resource and all that the tree opens to show it: in `scheme`, or in all that have it."""
    release.index.expect_walk(card.iri, upwards=True)
    everything = _all_above(release, card, "")
    schemes = {c.iri for c in release.index.cards(everything).values() if c.kind == "scheme"}
    opened: set[str] = set()
    for candidate in [scheme] if scheme in schemes else schemes:
        within = _all_above(release, card, candidate)
        if candidate in within:
            opened |= {candidate, *(within - schemes)}
    return opened or everything


def _all_above(release: Release, card: Card, scheme: str) -> set[str]:
    found: set[str] = set()
    cards = [card]
    while shown := {c.iri for c in cards if is_shown_in(c, scheme)}:
        found |= shown
        cards = list(release.index.cards(set(release.index.holders(shown)) - found).values())
    return found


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
