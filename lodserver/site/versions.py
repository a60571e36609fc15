"""Names of releases and datasets, and the order and dates of releases."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from lodserver.rdf.dates import FIRST_YEAR, Found, find_date
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.terms import Properties, literals, without_repeats

LATEST = "latest"
_NAME = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._+-]{0,62}[A-Za-z0-9])?")
# These stand where a version does in a URL.
_RESERVED = re.compile(r"latest|delta|ng|feed\.atom|(about|history|timemap)(\..*)?", re.IGNORECASE)
_PRERELEASE = ("alpha", "beta", "dev", "draft", "pre", "rc")
_LEADING_WORD = re.compile(r"^(v|version|release)[.-]?(?=\d)", re.IGNORECASE)
_DAY_WITHIN = re.compile(r"(?<!\d)\d{4}([-._]?)\d\d\1\d\d(?!\d)")

NAME_RULE = "Use up to 64 letters, digits, dots and hyphens, with a letter or digit at each end."


# How the parts of a version rank against each other, lowest first: 9.0-beta < 9.0 < 9.0a < 9.0.1
_PRERELEASE_WORD, _END, _OTHER_WORD, _NUMBER = range(4)


class _Part(NamedTuple):
    """A number or word in a version, in the form in which it is compared."""

    rank: int
    number: int = 0
    word: str = ""


def is_name(text: str) -> bool:
    """Whether `text` keeps to `NAME_RULE`, as the id of a dataset must."""
    return bool(_NAME.fullmatch(text)) and ".." not in text


def is_version(text: str) -> bool:
    """Whether `text` can name a release: a name that means nothing else in a URL."""
    return is_name(text) and not _RESERVED.fullmatch(text)


def as_name(text: str) -> str:
    """The text as a name, with hyphens for what a name cannot hold. It may be empty."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"\.{2,}|[^A-Za-z0-9._+]+", "-", plain)[:64].strip("._+-")


def natural_key(version: str) -> tuple[list[tuple[int, int, str]], str]:
    """A sort key for versions, by which 8.12 < 9.0-beta < 9.0 < 9.04 < 9.10."""
    bare = re.sub(r"^v(ersion)?\W?(?=\d)", "", version.lower())
    parts: list[tuple[int, int, str]] = []
    for word in re.findall(r"\d+|[a-z]+", bare):
        if word.isdigit():
            parts.append(_Part(_NUMBER, number=int(word)))
        elif word in _PRERELEASE:
            parts.append(_Part(_PRERELEASE_WORD, word=word))
        else:
            parts.append(_Part(_OTHER_WORD, word=word))
    parts.append(_Part(_END))
    return parts, version


def in_order(versions: Iterable[str], configured: Sequence[str] = ()) -> list[str]:
    """The versions, oldest first: those that `configured` lists, then the rest in natural order."""
    present = set(versions)
    listed = [version for version in without_repeats(configured) if version in present]
    return listed + sorted(present.difference(listed), key=natural_key)


def header_dates(root: Properties, *roles: str) -> list[str]:
    """The header's dates of these roles, as ISO dates."""
    days = []
    for text in literals(Schema().by_role(root), *roles):
        found = find_date(text.value)
        if found:
            days.append(found.first_day)
    return days


def declared_date(root: Properties) -> str | None:
    """The latest of the header's dates: `issued` is often that of the very first release."""
    return max(header_dates(root, Role.ISSUED, Role.DATE, Role.MODIFIED), default=None)


def date_in_version(version: str, likely: Collection[str] = ()) -> Found | None:
    """The date that a version such as 2024-01-15, v2024.2 or 15.01.2024 is."""
    bare = _LEADING_WORD.sub("", version)
    found = find_date(bare, likely)
    if not found or found.start > 0:
        return None
    year = int(found.name[:4])
    if not FIRST_YEAR <= year <= date.today().year + 1:
        return None
    return found


def _day_within(version: str) -> Found | None:
    """The day that is part of a version such as 1.25-20200618T0915Z or 2.0.20240115."""
    for digits in _DAY_WITHIN.finditer(version):
        found = date_in_version(digits[0])
        if found and found.is_day:
            return found
    return None


def release_date(version: str | None, root: Properties, newest_change: str = "") -> tuple[str, str]:
    """A release's date and where it comes from, or two empty texts if nothing gives one."""
    in_header = declared_date(root) or ""
    in_version = ""
    named = date_in_version(version or "", [in_header]) or _day_within(version or "")
    if named:
        in_version = named.first_day
        if named.is_day:  # Then only a later modification can overrule the version.
            in_header = max(header_dates(root, Role.MODIFIED), default="")
    latest = max(in_version, in_header, newest_change)
    if not latest:
        return "", ""
    if latest == in_version:
        return latest, "the version"
    if latest == in_header:
        return latest, "the header"
    return latest, "the newest change that the data records"
