"""Finding a date in what publishers write."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from babel import Locale

# Earlier years in a version or a record of change are something else: no RDF is that old.
FIRST_YEAR = 1990
_MONTH_LANGUAGES = "en de fr es it pt nl sv da nb fi pl cs hu ro ca ru el tr"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WORD = r"(?P<name>[^\W\d_]{3,})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"
_GAP = r"[\s,-]+(?:(?:de|of|del)\s+)?"
_FORMS = [
    re.compile(rf"(?<![\d.]){form}(?!\d)", re.IGNORECASE)
    for form in (
        rf"{_YEAR}(?P<mark>[-./_]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)",
        rf"{_YEAR}(?P<mark>[-/])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<day>\d\d?)(?P<mark>[-./:])\s?(?P<month>\d\d?)(?P=mark)\s?{_YEAR}",
        rf"{_DAY}{_GAP}{_WORD}{_GAP}{_YEAR}",
        rf"{_WORD}\s+{_DAY}{_GAP}{_YEAR}",
        rf"{_WORD}{_GAP}{_YEAR}",
        rf"{_YEAR}[-/](?P<month>\d\d)",
        rf"(?P<month>\d\d)[-./]{_YEAR}",
        _YEAR,
    )
]
_SHORT_YEAR = re.compile(r"(\d\d?)\.(\d\d?)\.(\d\d)")


class Found(NamedTuple):
    name: str  # Such as 2024-01-15, 2024-01 or 2024.
    start: int
    end: int
    is_ambiguous: bool = False  # Day and month could be the other way round.

    @property
    def is_day(self) -> bool:
        return len(self.name) == 10

    @property
    def first_day(self) -> str:
        return f"{self.name}-01-01"[:10]


def find_date(text: str, likely: Collection[str] = ()) -> Found | None:
    """The most exact date in `text`. `likely` are ISO dates that settle an ambiguous spelling."""
    if not re.search(r"\d", text):
        return None
    for form in _FORMS:
        for match in form.finditer(text):
            readings = list(dict.fromkeys(_readings(match)))
            confirmed = [reading for reading in readings if reading in likely]
            if confirmed:
                return Found(confirmed[0], *match.span())
            if readings:
                # With dots the day always comes first.
                is_ambiguous = len(readings) > 1 and match["mark"] != "."
                return Found(readings[0], *match.span(), is_ambiguous)
    if match_ := _SHORT_YEAR.fullmatch(text):
        # 15.01.24 may as well be a number, so another date must bear it out.
        name = _iso(2000 + int(match_[3]), int(match_[2]), int(match_[1]))
        return Found(name, *match_.span()) if name and name in likely else None
    return None


def _readings(match: re.Match[str]) -> Iterator[str]:
    fields = match.groupdict()
    year, day = int(fields["year"]), fields.get("day")
    month = fields.get("month")
    if "name" in fields and not (month := _month_named(fields["name"].casefold())):
        return
    if month is None:
        yield str(year)
    elif day is None:
        if 1 <= int(month) <= 12:
            yield f"{year}-{int(month):02}"
    else:
        orders = [(int(month), int(day))]
        if "name" not in fields and match.start("year") > match.start("day"):
            orders.append((int(day), int(month)))
        yield from filter(None, (_iso(year, *order) for order in orders))


def _iso(year: int, month: int, day: int) -> str | None:
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return None


def _month_named(name: str) -> int | None:
    for language in _MONTH_LANGUAGES.split():
        if name in _months(language):
            return _months(language)[name]
    return None


@cache
def _months(language: str) -> dict[str, int]:
    numbers = {"sept": 9}
    for widths in Locale.parse(language).months.values():
        for width in ("wide", "abbreviated"):
            for number, name in widths[width].items():
                numbers[name.casefold().rstrip(".")] = number
    return numbers


def is_iso_date(text: str) -> bool:
    """Whether `text` is a real day, written like 2024-01-15."""
    match = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text, re.ASCII)
    return bool(match and _iso(*map(int, match.groups())))
