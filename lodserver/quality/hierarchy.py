"""The checks of the hierarchy."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from lodserver.quality.findings import Finding, finding, placeholders

Parents = Mapping[str, Collection[str]]
_MOST_NAMED = 10


def loops(parents: Parents) -> Iterator[Finding]:
    """A finding for each set of concepts that are above themselves."""
    for members in strong_components(parents):
        if len(members) > 1:
            named = sorted(members)[:_MOST_NAMED]
            listed = placeholders(1, len(named))
            if len(members) > len(named):
                listed += f" and {len(members) - len(named)} more"
            yield finding("loop", f"{listed} are each above the other.", *named)
        elif members[0] in parents.get(members[0], ()):
            yield finding("loop", "[1] is broader than itself.", members[0])


def related_above(parents: Parents, related: Mapping[str, Iterable[str]]) -> Iterator[Finding]:
    """A finding for each concept related to one above it. `related` has each link both ways."""
    for iri, others in related.items():
        for other in sorted(_ancestors(iri, parents).intersection(others)):
            yield finding("S27", "[1] is related to [2], which is also above it.", iri, other)


def _ancestors(iri: str, parents: Parents) -> set[str]:
    ancestors = set()
    pending = [iri]
    while pending:
        for parent in parents.get(pending.pop(), ()):
            if parent not in ancestors:
                ancestors.add(parent)
                pending.append(parent)
    return ancestors


def strong_components(parents: Parents) -> Iterator[list[str]]:
    """The largest sets of nodes that all lead to each other. A node in no loop is alone in one."""
    search = _ComponentSearch(parents)
    for start in parents:
        if start not in search.numbers:
            yield from search.components_from(start)


class _Step(NamedTuple):
    node: str
    parents_left: Iterator[str]


class _ComponentSearch:
    """Tarjan's algorithm, without recursion, since a hierarchy may be very deep."""

    def __init__(self, parents: Parents) -> None:
        self.numbers: dict[str, int] = {}  # The nodes, in the order in which they were reached.
        self._parents = parents
        self._waiting: list[str] = []  # The nodes that are in no component yet.
        self._lowest: dict[str, int] = {}  # For each of those, the lowest number that it leads to.

    def components_from(self, start: str) -> Iterator[list[str]]:
        lowest = self._lowest
        path = [self._enter(start)]
        while path:
            node, parents_left = path[-1]
            parent = next(parents_left, None)
            if parent is None:
                path.pop()
                if path:
                    child = path[-1].node
                    lowest[child] = min(lowest[child], lowest[node])
                if lowest[node] == self.numbers[node]:
                    yield self._take_component(node)
            elif parent not in self.numbers:
                path.append(self._enter(parent))
            elif parent in lowest:
                lowest[node] = min(lowest[node], lowest[parent])

    def _enter(self, node: str) -> _Step:
        number = len(self.numbers)
        self.numbers[node] = number
        self._lowest[node] = number
        self._waiting.append(node)
        return _Step(node, iter(self._parents.get(node, ())))

    def _take_component(self, first: str) -> list[str]:
        """Removes `first` from the waiting nodes, and all that came after it."""
        members = []
        while first in self._lowest:
            member = self._waiting.pop()
            del self._lowest[member]
            members.append(member)
        return members
