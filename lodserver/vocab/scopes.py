"""Narrowing a search to a scheme, a group or a branch."""

from itertools import chain

from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import nodes
from lodserver.rdf.walk import levels
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import is_shown_in
from lodserver.vocab.index import Index
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

MOST_OFFERED = 100  # Of each kind.


def within(release: Release, scope: Card) -> set[str]:
    """The IRIs of all that is in a scheme or group, or at and below a concept or class."""
    index = release.index
    starts = [scope.iri]
    if scope.kind == "scheme":
        starts += _stated_members(index, scope.iri)

    def below(level: list[str]) -> list[str]:
        if scope.kind == "collection":  # What is narrower than a member need not be in the group.
            level = [iri for iri, card in index.cards(level).items() if card.kind == "collection"]
        children = index.children_of_all(level)
        if scope.kind != "scheme":
            return children
        return [iri for iri, card in index.cards(children).items() if is_shown_in(card, scope.iri)]

    return set(chain.from_iterable(levels(starts, below)))


def _stated_members(index: Index, scheme: str) -> list[str]:
    """What is said to be in a scheme or at its top, whichever end says so."""
    members = index.sources(scheme, index.predicates_with(Role.IN_SCHEME, Role.TOP_CONCEPT_OF))
    roles = index.schema.by_role(index.describe([scheme]).get(scheme, {}))
    return members + nodes(roles, Role.HAS_TOP_CONCEPT, Role.HAS_CONCEPT)


def offered(release: Release, naming: Naming) -> dict[str, list[Card]]:
    """The schemes, groups and top branches to choose from, where there are not too many."""
    if not release.is_stored:
        return {}
    index = release.index
    tops = index.tops_of("concept" if release.summary.concepts else "class")
    choices = {
        "scheme": index.of_kind("scheme", MOST_OFFERED + 1),
        "collection": index.of_kind("collection", MOST_OFFERED + 1),
        "branch": tops,
    }
    if len(choices["collection"]) > MOST_OFFERED:
        choices["collection"] = index.tops_of("collection")
    if len(choices["scheme"]) < 2:
        del choices["scheme"]
    found = {}
    for kind, iris in choices.items():
        if len(iris) > MOST_OFFERED:
            continue
        cards = list(index.cards(iris).values())
        if kind == "branch":
            cards = [card for card in cards if card.has_children and card.kind != "scheme"]
        if cards:
            found[kind] = naming.sorted(cards)
    return found
