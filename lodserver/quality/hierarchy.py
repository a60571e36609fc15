"""The checks of the hierarchy."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from lodserver.quality.findings import Finding, finding, placeholders
from lodserver.rdf.walk import along, strong_components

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
        ancestors = set(along(parents.get(iri, ()), parents))
        for other in sorted(ancestors.intersection(others)):
            yield finding("S27", "[1] is related to [2], which is also above it.", iri, other)
