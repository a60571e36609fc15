"""The checks of the hierarchy."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from lodserver.quality.findings import Finding, finding

Parents = Mapping[str, Collection[str]]
_MOST_NAMED = 10


def loops(parents: Parents) -> Iterator[Finding]:
    for members in strong_components(parents):
        if len(members) > 1:
            named = sorted(members)[:_MOST_NAMED]
            listed = ", ".join(f"[{number + 1}]" for number in range(len(named)))
            more = f" and {len(members) - len(named)} more" if len(members) > len(named) else ""
            yield finding("loop", f"{listed}{more} are each above the other.", *named)
        elif members[0] in parents.get(members[0], ()):
            yield finding("loop", "[1] is broader than itself.", members[0])


def related_above(parents: Parents, related: Mapping[str, Iterable[str]]) -> Iterator[Finding]:
    """`related` holds each link in both directions."""
    for iri, others in related.items():
        above, stack = set(), [iri]
        while stack:
            for parent in parents.get(stack.pop(), ()):
                if parent not in above:
                    above.add(parent)
                    stack.append(parent)
        for other in sorted(above.intersection(others)):
            yield finding("S27", "[1] is related to [2], which is also above it.", iri, other)


def strong_components(parents: Parents) -> Iterator[list[str]]:
    """Tarjan's algorithm, without recursion, since a hierarchy may be very deep."""
    number: dict[str, int] = {}
    lowest: dict[str, int] = {}  # Only of the nodes not yet in a component.
    waiting: list[str] = []
    for start in parents:
        path = [] if start in number else [(start, iter(parents[start]))]
        while path:
            node, onward = path[-1]
            if node not in number:
                number[node] = lowest[node] = len(number)
                waiting.append(node)
            for parent in onward:
                if parent not in number:
                    path.append((parent, iter(parents.get(parent, ()))))
                    break
                lowest[node] = min(lowest[node], lowest.get(parent, lowest[node]))
            else:
                path.pop()
                if path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
                if lowest[node] == number[node]:
                    members = [waiting.pop()]
                    while members[-1] != node:
                        members.append(waiting.pop())
                    for member in members:
                        del lowest[member]
                    yield members
