"""Names of releases and datasets, and the order and dates of releases."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

from lodserver.rdf.namespaces import DCT
from lodserver.rdf.terms import Properties, literals

LATEST = "latest"
_NAME = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._+-]{0,62}[A-Za-z0-9])?")
# These stand where a version does in a URL.
_RESERVED = re.compile(r"latest|delta|ng|feed\.atom|(about|history|timemap)(\..*)?", re.IGNORECASE)
_PRERELEASE = ("alpha", "beta", "dev", "draft", "pre", "rc")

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


def declared_date(root: Properties) -> str | None:
    """The later of the two: `issued` is often the date of the very first release."""
    dates = []
    for literal in literals(root, DCT.issued, DCT.modified):
        if match := re.match(r"\s*(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?![\d./])", literal.value):
            with suppress(ValueError):
                dates.append(date(*(int(part or 1) for part in match.groups())).isoformat())
    return max(dates, default=None)
