"""The version that a header states, and where a new release stands among the others."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from lodserver.rdf.dates import find_date
from lodserver.rdf.model.resources import linked
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.terms import Properties, literals
from lodserver.site.archive import ReleaseRecord
from lodserver.site.versions import (
    as_name,
    date_in_version,
    header_dates,
    is_name,
    is_version,
    natural_key,
)

VERSION_PROPERTIES = tuple(Schema().acting_as([Role.VERSION, Role.VERSION_IRI]))
_NUMBER = re.compile(r"(?:(?<![A-Za-z0-9])|(?<=\b[vVrR]))\d[\w.+-]*")  # Not the 3 of w3.org.
_ADDRESS = re.compile(r"\S+://\S+|\S+@\S+")
_ANNOUNCED = re.compile(r"\b(?:v|ver|vers[a-zãó]+|release|rev|revision|edition)\W{0,3}(?=\d)", re.I)
_LONGEST_BARE_TEXT = 2  # Words beside the version itself, as in "Version 2.1 (draft)".
_LONGEST_PHRASE = 5


class Stated(NamedTuple):
    """A version that the data states."""

    version: str
    source: str  # The text or IRI that it was read from.
    is_ambiguous: bool = False  # It is a date whose day and month could be swapped.


def declared_version(root: Properties) -> str | None:
    """The version that a header's properties state, if any."""
    stated = stated_version(root)
    return stated.version if stated else None


def stated_version(root: Properties, root_iri: str = "") -> Stated | None:
    """The version that a header's texts give, or else its version IRI, or else a mere word."""
    roles = Schema().by_role(root)
    # These days decide whether 03.04.2024 is in March or in April.
    likely = header_dates(roles, Role.ISSUED, Role.DATE, Role.MODIFIED)
    texts = [literal.value.strip() for literal in literals(roles, Role.VERSION)]
    iris = linked(roles, Role.VERSION_IRI, Role.VERSION)
    iris += [text for text in texts if "://" in text and " " not in text]
    iris += [literal.value for literal in literals(roles, Role.VERSION_IRI)]
    texts = [text for text in texts if text not in iris]
    in_text, in_iri = _best_in_texts(texts, likely), _first_in_iris(iris, root_iri, likely)
    found = in_text or in_iri
    if in_text and in_iri and date_in_version(in_iri.version) and _may_be_an_editors(in_text):
        found = in_iri
    if found:
        return found
    # Editors leave sentences such as "Created with …" here, which name no release.
    if len(texts) == 1 and len(texts[0].split()) <= 2 and is_version(as_name(texts[0])):
        return Stated(as_name(texts[0]), texts[0])
    return None


def _may_be_an_editors(stated: Stated) -> bool:
    """Whether a number follows some name, as in "Exported by Some Editor 5.5.0"."""
    if date_in_version(stated.version) or " " not in stated.source:
        return False
    return not (_NUMBER.match(stated.source) or _ANNOUNCED.match(stated.source))


def _best_in_texts(texts: list[str], likely: list[str]) -> Stated | None:
    versions = []
    for text in texts:
        stated = _in_text(text, likely)
        if stated:
            versions.append(stated)
    return max(versions, key=_merit, default=None)


def _first_in_iris(iris: list[str], root_iri: str, likely: list[str]) -> Stated | None:
    for iri in sorted(iris):
        for segment in _telling_segments(iri, root_iri):
            stated = _in_text(segment, likely)
            if stated:
                return stated._replace(source=iri)
    return None


def _merit(stated: Stated) -> tuple[bool, bool, object]:
    """A sort key: a plain version beats a note that mentions one, and a number beats a date."""
    is_bare = len(stated.source.split()) <= 1 + _LONGEST_BARE_TEXT
    return is_bare, not date_in_version(stated.version), natural_key(stated.version)


def _in_text(text: str, likely: list[str]) -> Stated | None:
    """The version in a text. Of "Version 2.1, revised in May 2024", the number or else the date."""
    if is_name(text) and re.search(r"\d", text):
        if not is_version(text):
            return None
        day = find_date(text, likely)
        return Stated(text, text, day is not None and day.is_ambiguous)
    words = _ADDRESS.sub("", text)
    announced = _ANNOUNCED.search(words)
    start = announced.end() if announced else 0
    number = _NUMBER.search(words, start)
    if not number:
        return None
    day = find_date(words, likely)
    is_prose = not announced and len(words.split()) > _LONGEST_PHRASE
    if is_prose and not (day and day.is_day) and not re.match(r"\d+\.\d", number[0]):
        return None  # Such as "Based on the work of 2009".
    if day and day.start <= number.start() < day.end and _is_only_a_date(number, day.end):
        return Stated(day.name, text, day.is_ambiguous)
    version = as_name(number[0])
    if not is_version(version):
        return None
    return Stated(version, text)


def _is_only_a_date(number: re.Match[str], end_of_date: int) -> bool:
    """Whether a number ends with its date. 2024.2 is more than a year, but a time adds nothing."""
    rest = number.string[end_of_date : number.end()].strip(".")
    return not rest or rest.startswith("T")


def _telling_segments(iri: str, root_iri: str) -> Iterator[str]:
    """The parts of a version IRI's path that have a number and are not in the header's IRI."""
    known = set(re.split(r"[/#]", root_iri))
    _scheme, _, address = iri.partition("://")
    _host, *segments = re.split(r"[/#]", address or iri)
    for segment in reversed(segments or [iri]):
        name = re.sub(r"\.(owl|rdf|ttl|obo|xml)$", "", segment)
        number = re.search(r"(?<![A-Za-z0-9])v?\d.*", name)
        if number and segment not in known:
            yield number[0]


def position_among(new: ReleaseRecord, others: list[ReleaseRecord]) -> int:
    """Where `new` belongs among releases that are oldest first: last, unless one is newer."""
    for position, other in enumerate(others):
        if _is_newer(other, new):
            return position
    return len(others)


def _is_newer(one: ReleaseRecord, other: ReleaseRecord) -> bool:
    """Whether `one` is plainly newer, by versions that can be compared or by stated dates."""
    by_version = _is_newer_by_version(one, other)
    if by_version is not None:
        return by_version
    return one.date_stated and other.date_stated and one.date > other.date


def _is_newer_by_version(one: ReleaseRecord, other: ReleaseRecord) -> bool | None:
    """Whether `one` has the later version, or None if the versions do not tell."""
    if one.version_stated is False or other.version_stated is False:
        return None
    if not _numbers(one) or not _numbers(other):
        return None
    one_day = date_in_version(one.version, [one.date])
    other_day = date_in_version(other.version, [other.date])
    if bool(one_day) != bool(other_day):
        return None  # A date cannot be compared with a number.
    if one_day and other_day:
        if one_day.first_day != other_day.first_day:
            return one_day.first_day > other_day.first_day
        if _numbers(one) == _numbers(other) and not (_is_prerelease(one) or _is_prerelease(other)):
            return None  # Such as 2024-spring and 2024-autumn.
    is_newer = natural_key(one.version) > natural_key(other.version)
    dates_tell = one.date_stated and other.date_stated and one.date != other.date
    if dates_tell and len(_numbers(one)) == len(_numbers(other)) == 2:
        # 9.04 follows 9.1 as two numbers, and precedes it as a fraction. Then the dates decide.
        is_greater_fraction = _as_fraction(one) > _as_fraction(other)
        if is_greater_fraction != is_newer:
            return None
    return is_newer


def _numbers(release: ReleaseRecord) -> list[str]:
    return re.findall(r"\d+", release.version)


def _as_fraction(release: ReleaseRecord) -> Decimal:
    return Decimal(".".join(_numbers(release)))


def _is_prerelease(release: ReleaseRecord) -> bool:
    """Whether its version has a word such as "beta", which `natural_key` ranks lowest."""
    parts, _ = natural_key(release.version)
    return any(rank == 0 for rank, *_ in parts)
