"""The members of a group as a tree of their own."""

from collections import defaultdict

from lodserver.rdf.walk import along
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import branch
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release


def member_tree(release: Release, group: Card, naming: Naming) -> dict[str, list[Card]]:
    """What stands directly below the group, and below each of its members, by their IRIs.

    Each member stands there once: below its first parent that is a member, or else at the top.
    """
    members = {card.iri: card for card in branch(release, group, naming)}
    above = {}
    for iri, card in members.items():
        parents = [parent for parent in card.parents if parent in members]
        above[iri] = parents[:1]
        if iri in along(above[iri], above):  # A loop would hang from nothing.
            above[iri] = []
    tree = defaultdict(list)
    for iri, card in members.items():
        (parent,) = above[iri] or [group.iri]
        tree[parent].append(card)
    return dict(tree)
