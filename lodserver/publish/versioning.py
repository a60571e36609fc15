"""The version that a header states, and where a new release stands among the others."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from lodserver.rdf.model import linked
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Properties, literals
from lodserver.site.archive import ReleaseRecord
from lodserver.site.dates import find_date
from lodserver.site.versions import (
    date_in_version,
    header_dates,
    is_name,
    is_version,
    natural_key,
    slug,
)

VERSION_PROPERTIES = tuple(Schema().acting_as([Role.VERSION, Role.VERSION_IRI]))
_NUMBER = re.compile(r"(?:(?<![A-Za-z0-9])|(?<=\b[vVrR]))\d[\w.+-]*")  # Not the 3 of w3.org.
_ADDRESS = re.compile(r"\S+://\S+|\S+@\S+")
_ANNOUNCED = re.compile(r"\b(?:v|ver|vers[a-zãó]+|release|rev|revision|edition)\W{0,3}(?=\d)", re.I)
_LONGEST_BARE_TEXT = 2  # Words beside the version itself, as in "Version 2.1 (draft)".
_LONGEST_PHRASE = 5


class Stated(NamedTuple):
    version: str
    source: str  # The text or IRI that it was read from.
    is_ambiguous: bool = False  # It is a date whose day and month could be swapped.


def declared_version(root: Properties) -> str | None:
    stated = stated_version(root)
    return stated.version if stated else None


def stated_version(root: Properties, root_iri: str = "") -> Stated | None:
    """The version that a header's texts give, or else its version IRI, or else a mere word."""
    roles = Schema().by_role(root)
    likely = header_dates(roles, Role.ISSUED, Role.DATE, Role.MODIFIED)
    texts = [literal.value.strip() for literal in literals(roles, Role.VERSION)]
    iris = linked(roles, Role.VERSION_IRI, Role.VERSION)
    iris += [text for text in texts if "://" in text and " " not in text]
    iris += [literal.value for literal in literals(roles, Role.VERSION_IRI)]
    texts = [text for text in texts if text not in iris]
    numbered = [found for text in texts if (found := _in_text(text, likely))]
    if numbered:
        return max(numbered, key=_merit)
    for iri in sorted(iris):
        for segment in _telling_segments(iri, root_iri):
            if found := _in_text(segment, likely):
                return found._replace(source=iri)
    # Editors leave sentences such as "Created with …" here, which name no release.
    if len(texts) == 1 and len(texts[0].split()) <= 2 and is_version(slug(texts[0])):
        return Stated(slug(texts[0]), texts[0])
    return None


def _merit(stated: Stated) -> tuple[bool, bool, object]:
    """A plain version goes before a note that mentions one, a number before a date."""
    is_bare = len(stated.source.split()) <= 1 + _LONGEST_BARE_TEXT
    return is_bare, not date_in_version(stated.version), natural_key(stated.version)


def _in_text(text: str, likely: list[str]) -> Stated | None:
    """Of a sentence such as "Version 2.1, revised in May 2024", the number or else the date."""
    if is_name(text) and re.search(r"\d", text):
        day = find_date(text, likely)
        return Stated(text, text, bool(day and day.is_ambiguous)) if is_version(text) else None
    words = _ADDRESS.sub("", text)
    announced = _ANNOUNCED.search(words)
    number = _NUMBER.search(words, announced.end() if announced else 0)
    if not number:
        return None
    day = find_date(words, likely)
    is_prose = not announced and len(words.split()) > _LONGEST_PHRASE
    if is_prose and not (day and day.is_day) and not re.match(r"\d+\.\d", number[0]):
        return None  # Such as "Based on the work of 2009".
    if day and day.start <= number.start() < day.end and _is_only_a_date(number, day.end):
        return Stated(day.name, text, day.is_ambiguous)
    return Stated(slug(number[0]), text) if is_version(slug(number[0])) else None


def _is_only_a_date(number: re.Match[str], end_of_date: int) -> bool:
    """2024.2 is more than the year 2024, but a time of day adds nothing."""
    rest = number.string[end_of_date : number.end()].strip(".")
    return not rest or rest.startswith("T")


def _telling_segments(iri: str, root_iri: str) -> Iterator[str]:
    """The parts of a version IRI's path that have a number and are not in the header's IRI."""
    known = set(re.split(r"[/#]", root_iri))
    for segment in reversed(re.split(r"[/#]", iri.partition("://")[2] or iri)[1:] or [iri]):
        name = re.sub(r"\.(owl|rdf|ttl|obo|xml)$", "", segment)
        if segment not in known and (number := re.search(r"(?<![A-Za-z0-9])v?\d.*", name)):
            yield number[0]


def position_among(new: ReleaseRecord, others: list[ReleaseRecord]) -> int:
    """Where `new` belongs among releases that are oldest first: last, unless one is newer."""
    for position, other in enumerate(others):
        if _is_newer(other, new):
            return position
    return len(others)


def _is_newer(one: ReleaseRecord, other: ReleaseRecord) -> bool:
    """By versions that can be compared, or else by stated dates."""
    by_version = _is_newer_by_version(one, other)
    if by_version is not None:
        return by_version
    return one.date_stated and other.date_stated and one.date > other.date


def _is_newer_by_version(one: ReleaseRecord, other: ReleaseRecord) -> bool | None:
    """None if the versions do not tell."""
    if one.version_stated is False or other.version_stated is False:
        return None
    numbers = [re.findall(r"\d+", release.version) for release in (one, other)]
    first, second = (date_in_version(release.version, [release.date]) for release in (one, other))
    if not all(numbers) or bool(first) != bool(second):
        return None
    if first and second:
        if first.first_day != second.first_day:
            return first.first_day > second.first_day
        is_prerelease = min(natural_key(one.version)[0] + natural_key(other.version)[0])[0] == 0
        if numbers[0] == numbers[1] and not is_prerelease:
            return None  # Such as 2024-spring and 2024-autumn.
    is_newer = natural_key(one.version) > natural_key(other.version)
    if one.date_stated and other.date_stated and one.date != other.date:
        # 9.04 follows 9.1 as two numbers, and precedes it as a fraction. Then the dates tell.
        fractions = [Decimal(".".join(found)) for found in numbers if len(found) == 2]
        if len(fractions) == 2 and (fractions[0] > fractions[1]) != is_newer:
            return None
    return is_newer
