"""Narrowing a search to a scheme, a group or a branch."""

from lodserver.rdf.roles import Role
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import is_shown_in
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

MOST_OFFERED = 100  # Of each kind.


def within(release: Release, scope: Card) -> set[str]:
    """The IRIs of all that is in a scheme or group, or at and below a concept or class."""
    index = release.index
    found = {scope.iri}
    if scope.kind == "scheme":
        roles = (Role.IN_SCHEME, Role.TOP_CONCEPT_OF)
        predicates = [p for p in index.predicates if index.schema.role(p) in roles]
        found.update(subject for subject, _ in index.linking(scope.iri, predicates))
        said = index.schema.by_role(index.describe([scope.iri]).get(scope.iri, {}))
        found.update(
            map(str, [*said.get(Role.HAS_TOP_CONCEPT, ()), *said.get(Role.HAS_CONCEPT, ())])
        )
    level = set(found)
    while level:
        below = set(index.children_of_all(level)) - found
        if scope.kind == "scheme":
            below = {iri for iri, c in index.cards(below).items() if is_shown_in(c, scope.iri)}
        found |= below
        level = below
        # What is narrower than a group's member need not be in the group.
        if scope.kind == "collection":
            level = {iri for iri, card in index.cards(below).items() if card.kind == "collection"}
    return found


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
        cards = index.cards(iris if len(iris) <= MOST_OFFERED else []).values()
        if kind == "branch":
            cards = {c.iri: c for c in cards if c.has_children and c.kind != "scheme"}.values()
        if cards:
            found[kind] = naming.sorted(cards)
    return found
