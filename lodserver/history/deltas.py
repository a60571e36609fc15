"""The triples inserted and deleted between two releases."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from lodserver.rdf.storage import DiskGraph, decode, side_by_side
from lodserver.rdf.terms import Statements, is_blank

PARTS = ("insertions", "deletions")
Item = TypeVar("Item")


def stored_pairs(releases: Sequence[Item]) -> Iterator[tuple[Item, Item]]:
    """Each release with the next, and with the latest."""
    for position, old in enumerate(releases[:-1]):
        yield old, releases[position + 1]
        if position + 2 < len(releases):
            yield old, releases[-1]


def delta(old: DiskGraph, new: DiskGraph, part: str) -> Statements:
    """Blank nodes have no identity across releases, so triples with one are left out."""
    having, lacking = (new, old) if part == "insertions" else (old, new)
    for subject, text, other_text in side_by_side(having, lacking):
        if text and text != other_text and not is_blank(subject):
            other, only = decode(other_text), {}
            for predicate, values in decode(text).items():
                if values != other.get(predicate):
                    present = set(other.get(predicate, ()))
                    if kept := [v for v in values if v not in present and not is_blank(v)]:
                        only[predicate] = kept
            if only:
                yield subject, only
