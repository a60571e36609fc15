"""Names of releases and datasets, and the order and dates of releases."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from lodserver.rdf.roles import Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Properties, literals
from lodserver.site.dates import FIRST_YEAR, Found, find_date

LATEST = "latest"
_NAME = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._+-]{0,62}[A-Za-z0-9])?")
# These stand where a version does in a URL.
_RESERVED = re.compile(r"latest|delta|ng|feed\.atom|(about|history|timemap)(\..*)?", re.IGNORECASE)
_PRERELEASE = ("alpha", "beta", "dev", "draft", "pre", "rc")
_LEADING_WORD = re.compile(r"^(v|version|release)[.-]?(?=\d)", re.IGNORECASE)

NAME_RULE = "Use up to 64 letters, digits, dots and hyphens, with a letter or digit at each end."


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text)) and ".." not in text


def is_version(text: str) -> bool:
    return is_name(text) and not _RESERVED.fullmatch(text)


def slug(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"\.{2,}|[^A-Za-z0-9._+]+", "-", plain)[:64].strip("._+-")


def natural_key(version: str) -> tuple[list[tuple[int, int, str]], str]:
    """8.12 < 9.0-beta < 9.0 < 9.04 < 9.10"""
    words = re.findall(r"\d+|[a-z]+", re.sub(r"^v(ersion)?\W?(?=\d)", "", version.lower()))
    key = [
        (3, int(word), "") if word.isdigit() else (0 if word in _PRERELEASE else 2, 0, word)
        for word in words
    ]
    return [*key, (1, 0, "")], version


def in_order(versions: Iterable[str], configured: Sequence[str] = ()) -> list[str]:
    """Oldest first. Versions that `configured` does not list come after those that it does."""
    present = set(versions)
    listed = [version for version in dict.fromkeys(configured) if version in present]
    return listed + sorted(present.difference(listed), key=natural_key)


def header_dates(root: Properties, *roles: str) -> list[str]:
    """The header's dates of these roles, as ISO dates."""
    found = (find_date(text.value) for text in literals(Schema().by_role(root), *roles))
    return [day.first_day for day in found if day]


def declared_date(root: Properties) -> str | None:
    """The latest of the header's dates: `issued` is often that of the very first release."""
    return max(header_dates(root, Role.ISSUED, Role.DATE, Role.MODIFIED), default=None)


def date_in_version(version: str, likely: Collection[str] = ()) -> Found | None:
    """The date that a version such as 2024-01-15, v2024.2 or 15.01.2024 is."""
    bare = _LEADING_WORD.sub("", version)
    found = find_date(bare, likely)
    if not found or found.start > 0:
        return None
    return found if FIRST_YEAR <= int(found.name[:4]) <= date.today().year + 1 else None


def release_date(version: str | None, root: Properties, newest_change: str = "") -> tuple[str, str]:
    """A release's date and where it comes from, or two empty texts if nothing gives one."""
    declared = declared_date(root)
    named = date_in_version(version, [declared or ""]) if version else None
    if named and named.is_day:
        declared = max(header_dates(root, Role.MODIFIED), default=None)
    sources = [
        (named.first_day if named else "", "the version"),
        (declared or "", "the header"),
        (newest_change, "the newest change that the data records"),
    ]
    day, source = max(sources, key=lambda pair: pair[0])
    return (day, source) if day else ("", "")
