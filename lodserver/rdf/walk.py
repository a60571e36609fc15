"""The one walk through a graph, and the search for its loops."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from lodserver.rdf.terms import Graph, Properties, blank_values

Node = TypeVar("Node", bound=Hashable)


def levels(
    starts: Iterable[Node], step: Callable[[list[Node]], Iterable[Node]]
) -> Iterator[list[Node]]:
    """The starts, then what one step reaches from them, and so on. Each node comes only once.

    `step` is given a whole level, so that it can ask a database about it at once.
    """
    level = list(dict.fromkeys(starts))
    seen = set(level)
    while level:
        yield level
        level = [node for node in dict.fromkeys(step(level)) if node not in seen]
        seen.update(level)


def reachable(starts: Iterable[Node], step: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts and all that any number of steps reaches from them, nearest first."""

    def step_from_each(level: list[Node]) -> Iterator[Node]:
        for node in level:
            yield from step(node)

    return [node for level in levels(starts, step_from_each) for node in level]


def along(starts: Iterable[Node], links: Mapping[Node, Iterable[Node]]) -> list[Node]:
    """The starts and all that `links` leads to from them, nearest first."""
    return reachable(starts, lambda node: links.get(node, ()))


def strong_components(parents: Mapping[str, Collection[str]]) -> Iterator[list[str]]:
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

    def __init__(self, parents: Mapping[str, Collection[str]]) -> None:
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


def blank_nodes_in(values: Iterable[Properties], graph: Graph) -> list[str]:
    """The blank nodes among these values, and those inside them to any depth."""
    return reachable(blank_values(values), lambda node: blank_values([graph.get(node, {})]))
