"""Walking a hierarchy that may have several parents and loops."""

from collections.abc import Collection, Sequence
from itertools import chain, islice
from typing import NamedTuple

from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import list_cells, nodes
from lodserver.rdf.walk import levels
from lodserver.vocab.cards import Card
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

MAX_PATHS = 12


def neighbours(release: Release, card: Card, relation: str, transitive: bool = False) -> list[Card]:
    """The concepts in use that are "broader", "narrower" or "related", stated either way."""
    index = release.index
    if transitive and relation != "related" and (card.parents or relation == "narrower"):
        index.expect_walk(card.iri, upwards=relation == "broader")
    found = {card.iri: card}

    def step(level: list[str]) -> list[str]:
        above = set(level)
        new = set(_step(release, [found[iri] for iri in level], relation)) - found.keys()
        cards = {}
        for iri, other in index.cards(new).items():
            if not other.deprecated and (
                relation != "narrower" or _is_narrower(other, card, above)
            ):
                cards[iri] = other
        found.update(cards)
        return list(cards)

    _, *others = islice(levels([card.iri], step), None if transitive else 2)
    return [found[iri] for iri in chain.from_iterable(others)]


def _is_narrower(below: Card, start: Card, above: set[str]) -> bool:
    """Whether a child in the tree is narrower, and no array of a concept or part of a class."""
    if below.kind == "class" or (below.kind == "collection" and start.kind == "concept"):
        return start.kind in ("scheme", "collection") or not above.isdisjoint(below.parents)
    return True


def _step(release: Release, cards: list[Card], relation: str) -> Sequence[str]:
    """The IRIs that one step along the relation leads to, from any of `cards`."""
    index = release.index
    if relation == "narrower":
        return index.children_of_all([card.iri for card in cards if card.has_children])
    found: list[str] = []
    if relation == "broader":
        for card in cards:
            found += card.parents
        return found
    predicates = index.predicates_with(Role.RELATED)
    for card in cards:
        properties = index.describe([card.iri]).get(card.iri, {})
        found += nodes(properties, *predicates)
        found += index.sources(card.iri, predicates)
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
    ordered = []
    if card.kind == "collection":
        for member in _listed_members(release, card.iri):
            if member in below:
                ordered.append(below.pop(member))
    elif card.kind == "concept":
        arrays = [iri for iri, one in below.items() if one.kind == "collection" and not one.parents]
        for member in release.index.children_of_all(arrays) if arrays else ():
            below.pop(member, None)  # It stands below its array.
    return ordered + naming.sorted(below.values())


def _listed_members(release: Release, collection: str) -> list[str]:
    """The members of an ordered collection, in the order of its list."""
    graph = release.index.describe([collection])
    roles = release.index.schema.by_role(graph[collection])
    members = []
    for head in nodes(roles, Role.MEMBER_LIST):
        for _, member in list_cells(head, graph) or ():
            members.append(str(member))
    return members


class Level(NamedTuple):
    """The resources that stand side by side at one place in the tree."""

    cards: list[Card]  # In the order of the tree.
    scheme: str  # The scheme that the tree keeps to below them, or "".
    apart: set[str]  # Those that stand here only for want of a parent, beside declared tops.


def top_level(release: Release, naming: Naming, collections: bool = False) -> Level:
    """Where the tree of concepts, or that of collections, starts."""
    index = release.index
    cards = naming.sorted(index.cards(index.tops(collections)).values())
    cards.sort(key=lambda card: card.iri != release.root)  # Of several schemes, the main one leads.
    if collections:
        return Level(cards, "", set())
    return _declared_first(cards, "", index.undeclared_tops())


def top_terms(release: Release, naming: Naming, kind: str) -> Level:
    """Where the tree of classes, or that of properties, starts."""
    index = release.index
    roots = release.summary.root_terms if kind == "class" else []
    others = []
    for card in index.cards(index.tops_of(kind)).values():
        if not roots or _all_above(release, card, "").isdisjoint(roots):
            others.append(card)
    return Level(naming.sorted(index.cards(roots).values()) + naming.sorted(others), "", set())


def level(release: Release, card: Card, naming: Naming, scheme: str = "") -> Level:
    """The branch below `card`, where the tree keeps to `scheme`."""
    if card.kind != "scheme":
        return Level(branch(release, card, naming, scheme), scheme, set())
    cards = branch(release, card, naming)
    return _declared_first(cards, card.iri, release.index.undeclared_tops(card.iri))


def _declared_first(cards: list[Card], scheme: str, undeclared: Collection[str]) -> Level:
    """The level with its `undeclared` tops set apart at the end, unless it has no others."""
    apart = set(undeclared)
    if all(card.iri in apart for card in cards):
        return Level(cards, scheme, set())
    return Level(sorted(cards, key=lambda card: card.iri in apart), scheme, apart)


def way_down_to(release: Release, card: Card, scheme: str = "") -> set[str]:
    """The resource and all that the tree opens to show it: in `scheme`, or in all that have it."""
    release.index.expect_walk(card.iri, upwards=True)
    everything = _all_above(release, card, "")
    cards = release.index.cards(everything).values()
    schemes = {above.iri for above in cards if above.kind == "scheme"}
    candidates = {scheme} if scheme in schemes else schemes
    opened: set[str] = set()
    for candidate in candidates:
        way = _all_above(release, card, candidate)
        if candidate in way:
            opened.add(candidate)
            opened |= way - schemes
    return opened or everything


def _all_above(release: Release, card: Card, scheme: str) -> set[str]:
    """The resource and all that stands above it, where the tree keeps to `scheme`."""
    index = release.index

    def holders(level: list[str]) -> list[str]:
        cards = index.cards(index.holders(level))
        return [iri for iri, holder in cards.items() if is_shown_in(holder, scheme)]

    starts = [card.iri] if is_shown_in(card, scheme) else []
    return set(chain.from_iterable(levels(starts, holders)))


def paths_from_top(release: Release, card: Card) -> list[list[Card]]:
    """Some of the paths from a top concept down to a parent of `card`, shortest first."""
    ancestors = neighbours(release, card, "broader", transitive=True)
    above = {one.iri: one for one in ancestors if card.is_foreign or not one.is_foreign}
    parents = [iri for iri in card.parents if iri in above]
    # Each parent gets its share, so that one tangled branch cannot crowd out the others.
    share = max(1, MAX_PATHS // max(1, len(card.parents)))
    paths = []
    for parent in parents[:MAX_PATHS]:
        paths += _paths_down_to(parent, above, share)
    return sorted(paths, key=len)


def _paths_down_to(end: str, cards: dict[str, Card], limit: int) -> list[list[Card]]:
    """Up to `limit` paths through `cards` that lead down to `end`. None goes round a loop."""
    paths: list[list[Card]] = []
    climbs = [[end]]  # Unfinished paths, each from `end` upwards.
    while climbs and len(paths) < limit:
        climb = climbs.pop()
        highest = cards[climb[-1]]
        onward = [iri for iri in highest.parents if iri in cards and iri not in climb]
        for iri in onward:
            climbs.append([*climb, iri])
        if not onward:
            paths.append([cards[iri] for iri in reversed(climb)])
    return paths


def example_concept(release: Release) -> Card | None:
    """A concept that shows well what the vocabulary is like, or else any resource."""
    index = release.index
    iris = index.of_kind("concept", limit=500) or index.subjects(0, 500)

    def merit(card: Card) -> tuple[bool, ...]:
        return bool(card.labels), card.has_children, bool(card.parents), not card.notation

    return max(index.cards(iris).values(), key=merit, default=None)
