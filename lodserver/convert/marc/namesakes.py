"""Keeping apart the things that have one name but are known to differ."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from lodserver.convert.common.text import digest, slug
from lodserver.rdf.terms import Literal, Term

PLACE = "place"
VOCABULARY = "vocabulary"
# FAST is derived from the files of the Library of Congress, so their equal headings agree.
_AGREEING_HOSTS = {"id.worldcat.org": "id.loc.gov", "experimental.worldcat.org": "id.loc.gov"}
# Each of these parts an authority into the file that it is from, and its number there.
_ADDRESS = re.compile(r"(?:https?://(?:www\.)?)?(.*[/#=:])([^/#=:]+?)(?:\.html?)?/?")
_NUMBER = re.compile(r"(\([^()]+\) *[A-Za-z]*)(.+)")


@dataclass(frozen=True, order=True)
class Mark:
    """A value that a thing has only one of, such as its number in one authority file."""

    source: str
    value: str
    name: str = field(default="", compare=False)  # The value as people write it.


Marks = frozenset[Mark]


def authority_marks(authorities: Iterable[Term]) -> Marks:
    """A mark for each IRI or number that says which authority file it is from."""
    marks = set()
    for authority in authorities:
        if isinstance(authority, Literal):
            match = _NUMBER.fullmatch(authority.value)
        else:
            match = _ADDRESS.fullmatch(authority)
        if match:
            source, number = match.groups()
            marks.add(Mark(source.replace(" ", ""), number.replace(" ", "")))
    return frozenset(marks)


def vocabulary_marks(matches: Iterable[str]) -> Marks:
    """Marks that keep concepts apart whose exact matches are in unrelated vocabularies."""
    marks = set()
    for iri in matches:
        _scheme, _, address = iri.partition("://")
        host, _, _path = address.removeprefix("www.").partition("/")
        marks.add(Mark(VOCABULARY, _AGREEING_HOSTS.get(host, host)))
    return frozenset(marks)


def contradict(mentions: set[Marks]) -> bool:
    """Whether the mentions of one name are of different things."""
    return bool(_suffixes(mentions))


class Namesakes:
    """Hears of every mention in one reading of the records, and tells them apart in the next."""

    def __init__(self) -> None:
        self._mentions: dict[str, set[Marks]] = defaultdict(set)
        self._suffixes: dict[tuple[str, Marks], str] = {}
        self.shared: list[str] = []  # The IRIs that different things would have had.

    def name(self, iri: str, marks: Marks) -> str:
        """The IRI of a mention: as given, or with a suffix once it is known to have namesakes."""
        if not marks:
            return iri
        self._mentions[iri].add(marks)
        return iri + self._suffixes.get((iri, marks), "")

    def settle(self) -> None:
        """Finds the namesakes among all that was named so far."""
        for iri, mentions in self._mentions.items():
            suffixes = _suffixes(mentions)
            if suffixes:
                self.shared.append(iri)
            for marks, suffix in suffixes.items():
                self._suffixes[iri, marks] = suffix

    def differ(self, one: str, other: str) -> bool:
        """Whether the things at two IRIs are known not to be the same."""
        first = _union(self._mentions.get(one, ()))
        second = _union(self._mentions.get(other, ()))
        return bool(_contested(first, second))


def _suffixes(mentions: set[Marks]) -> dict[Marks, str]:
    """A suffix for each mention that another contradicts. It depends only on what is contested."""
    groups = _grouped(mentions)
    unions = [_union(group) for group in groups]
    found: dict[Marks, str] = {}
    for group, own in zip(groups, unions, strict=True):
        sources: set[str] = set()
        for other in unions:
            sources |= _contested(own, other)
        telling = sorted(mark for mark in own if mark.source in sources)
        if telling:
            for marks in group:
                found[marks] = _suffix(telling)
    return found


def _suffix(marks: list[Mark]) -> str:
    """The name of a place if that alone tells a thing apart, and otherwise a digest."""
    if len(marks) == 1 and marks[0].source == PLACE:
        return f"-{slug(marks[0].value)}"
    return "-" + digest(" ".join(mark.source + mark.value for mark in marks))


def _grouped(mentions: set[Marks]) -> list[list[Marks]]:
    """The mentions of each thing. They share a mark, and nothing else contradicts it."""
    groups: list[list[Marks]] = []
    for marks in sorted(mentions, key=lambda marks: (-len(marks), sorted(marks))):
        fitting = [group for group in groups if _fits(marks, _union(group))]
        if len(fitting) == 1:
            fitting[0].append(marks)
        else:
            groups.append([marks])
    return groups


def _fits(marks: Marks, known: Marks) -> bool:
    shares_a_value = any(mark.source != VOCABULARY for mark in marks & known)
    return shares_a_value and not _contested(marks, known)


def _contested(one: Marks, other: Marks) -> set[str]:
    """The sources that both have values from, and none in common."""
    in_both = _sources(one) & _sources(other)
    return in_both - _sources(one & other)


def _sources(marks: Marks) -> set[str]:
    return {mark.source for mark in marks}


def _union(mentions: Iterable[Marks]) -> Marks:
    return frozenset().union(*mentions)
