"""Walking a hierarchy that may have several parents and loops."""

from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release

MAX_PATHS = 12


def ancestors(release: Release, card: Card) -> dict[str, Card]:
    found: dict[str, Card] = {}
    wanted = set(card.parents)
    while wanted:
        level = release.index.cards(wanted)
        found |= level
        wanted = {parent for above in level.values() for parent in above.parents} - found.keys()
    return found


def paths_from_top(release: Release, card: Card) -> list[list[Card]]:
    """Each from a top concept down to a parent of `card`, shortest first."""
    above = ancestors(release, card)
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
