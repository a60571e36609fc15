"""The links between a release's resources, whichever end states them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import StrEnum
from sys import intern
from typing import TYPE_CHECKING

from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import iris_among
from lodserver.rdf.walk import along, reachable

if TYPE_CHECKING:
    from lodserver.rdf.model.resources import Resource


class Relation(StrEnum):
    """A kind of link, named for what it leads to."""

    NARROWER = "narrower"  # From a concept, a class or a property to one directly below it.
    MEMBER = "member"  # From a group.
    ARRAY = "array"  # From a concept to an array of its narrower ones.
    TOP = "top"  # From a scheme to a top concept.
    IN_SCHEME = "scheme"  # From a scheme to what is in it.
    SUCCESSOR = "successor"
    RELATED = "related"  # It is held from both ends, as a mapping is.
    MAPPING = "mapping"


_SYMMETRIC = (Relation.RELATED, Relation.MAPPING)
# The relation that a role states from its subject to its value, and the one that it states back.
_FORWARDS = {
    Role.HAS_TOP_CONCEPT: Relation.TOP,
    Role.HAS_CONCEPT: Relation.IN_SCHEME,
    Role.RELATED: Relation.RELATED,
    Role.SUBORDINATE_ARRAY: Relation.ARRAY,
}
_BACKWARDS = {
    Role.TOP_CONCEPT_OF: Relation.TOP,
    Role.IN_SCHEME: Relation.IN_SCHEME,
    Role.MEMBER_OF: Relation.MEMBER,
    Role.PREDECESSOR: Relation.SUCCESSOR,
    Role.SUPERORDINATE: Relation.ARRAY,
}


def stated_links(resource: "Resource") -> Iterator[tuple[Relation, str, str]]:
    """Each link that a resource states, with its start and its end."""
    iri, roles = resource.iri, resource.roles
    for parent, child in resource.hierarchy_links:
        yield Relation.NARROWER, parent, child
    for member in resource.members:
        yield Relation.MEMBER, iri, member
    for successor in resource.successors:
        yield Relation.SUCCESSOR, iri, successor
    for _, target in resource.mappings:
        yield Relation.MAPPING, iri, target
    for role, relation in _FORWARDS.items():
        is_narrower = role == Role.HAS_TOP_CONCEPT and resource.kind == "concept"
        if role in roles and not is_narrower:
            for other in iris_among(roles[role]):
                yield relation, iri, other
    for role, relation in _BACKWARDS.items():
        for other in iris_among(roles.get(role, ())):
            yield relation, other, iri


class Links:
    """All links that some resources state. Each is found from either of its ends."""

    def __init__(self, resources: Iterable["Resource"]) -> None:
        # Two lists take a fraction of the memory of the tables, of which few are ever asked for.
        self._starts: dict[Relation, list[str]] = defaultdict(list)
        self._ends: dict[Relation, list[str]] = defaultdict(list)
        self._tables: dict[tuple[Relation, bool], dict[str, list[str]]] = {}
        for resource in resources:
            for relation, start, end in stated_links(resource):
                self._starts[relation].append(intern(start))
                self._ends[relation].append(intern(end))

    def pairs(self, relation: Relation) -> Iterator[tuple[str, str]]:
        """The start and the end of each link. One that both ends state comes twice."""
        return zip(self._starts[relation], self._ends[relation], strict=True)

    def forwards(self, relation: Relation) -> Mapping[str, list[str]]:
        """For each start of a link, its ends in order."""
        return self._table(relation, backwards=False)

    def backwards(self, relation: Relation) -> Mapping[str, list[str]]:
        """For each end of a link, its starts in order."""
        return self._table(relation, backwards=True)

    def _table(self, relation: Relation, backwards: bool) -> dict[str, list[str]]:
        if (relation, backwards) not in self._tables:
            found: dict[str, set[str]] = defaultdict(set)
            if backwards or relation in _SYMMETRIC:
                for start, end in self.pairs(relation):
                    found[end].add(start)
            if not backwards or relation in _SYMMETRIC:
                for start, end in self.pairs(relation):
                    found[start].add(end)
            self._tables[relation, backwards] = {iri: sorted(found[iri]) for iri in found}
        return self._tables[relation, backwards]

    def parents(self, iri: str) -> list[str]:
        return self.backwards(Relation.NARROWER).get(iri, [])

    def successors(self, iri: str) -> list[str]:
        """What directly replaces `iri`."""
        return self.forwards(Relation.SUCCESSOR).get(iri, [])

    def successors_in_use(self, iri: str, is_retired: Callable[[str], bool]) -> list[str]:
        """Where the chains of successors from `iri` end, or `iri` itself if it is not retired."""
        chain = reachable([iri], lambda known: self.successors(known) if is_retired(known) else ())
        return [other for other in chain if not is_retired(other)]


def direct_parents(ancestors: Mapping[str, set[str]]) -> dict[str, list[str]]:
    """For each resource, those of its stated `ancestors` that stand above no other of them."""
    # Some files call a concept its own ancestor.
    stated = {iri: above - {iri} for iri, above in ancestors.items()}
    all_above = {iri: set(along(above, stated)) for iri, above in stated.items()}
    parents = {}
    for iri, above in stated.items():
        implied: set[str] = set()
        for ancestor in above:
            further = all_above.get(ancestor, set())
            if ancestor not in further:  # A loop is left as it is, for the checks to find.
                implied |= further
        parents[iri] = sorted(above - implied)
    return parents
