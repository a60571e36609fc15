"""The triples inserted and deleted between two releases."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from lodserver.rdf.storage import DiskGraph, decode, side_by_side
from lodserver.rdf.terms import Properties, Statements, is_blank

PARTS = ("insertions", "deletions")
Item = TypeVar("Item")


def stored_pairs(releases: Sequence[Item]) -> Iterator[tuple[Item, Item]]:
    """Each release with the next, and with the latest."""
    for position, old in enumerate(releases[:-1]):
        yield old, releases[position + 1]
        if position + 2 < len(releases):
            yield old, releases[-1]


def differences(old: DiskGraph, new: DiskGraph) -> Iterator[tuple[str, Properties, Properties]]:
    """Each subject with what was inserted and what was deleted.

    Blank nodes have no identity across releases, so triples with one are left out.
    """
    for subject, before, after in side_by_side(old, new):
        if before != after and not is_blank(subject):
            was, now = decode(before), decode(after)
            yield subject, _only(now, was), _only(was, now)


def delta(old: DiskGraph, new: DiskGraph, part: str) -> Statements:
    """The insertions or the deletions, as `part` says."""
    side = PARTS.index(part)
    for subject, *parts in differences(old, new):
        if parts[side]:
            yield subject, parts[side]


def _only(having: Properties, lacking: Properties) -> Properties:
    """The values of `having` that `lacking` does not have, without blank nodes."""
    only = {}
    for predicate, values in having.items():
        others = lacking.get(predicate, [])
        if values == others:
            continue
        present = set(others)
        kept = [value for value in values if value not in present and not is_blank(value)]
        if kept:
            only[predicate] = kept
    return only
