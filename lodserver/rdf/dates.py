"""Finding a date in what publishers write."""

import re
from collections.abc import Collection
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
# The ways to write a date, the most exact ones first.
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
    """A date, and where in a text it stands."""

    name: str  # Such as 2024-01-15, 2024-01 or 2024.
    start: int
    end: int
    is_ambiguous: bool = False  # Day and month could be the other way round.

    @property
    def is_day(self) -> bool:
        """Whether it names a day, and not only a month or year."""
        return len(self.name) == 10

    @property
    def first_day(self) -> str:
        """The day itself, or the first of the month or year, as an ISO date."""
        return f"{self.name}-01-01"[:10]


def find_date(text: str, likely: Collection[str] = ()) -> Found | None:
    """The most exact date in `text`. `likely` are ISO dates that settle an ambiguous spelling."""
    if not re.search(r"\d", text):
        return None
    for form in _FORMS:
        for match in form.finditer(text):
            readings = _readings(match)
            for reading in readings:
                if reading in likely:
                    return Found(reading, match.start(), match.end())
            if readings:
                # With dots the day always comes first.
                is_ambiguous = len(readings) > 1 and match["mark"] != "."
                return Found(readings[0], match.start(), match.end(), is_ambiguous)
    return _date_with_short_year(text, likely)


def _date_with_short_year(text: str, likely: Collection[str]) -> Found | None:
    """A date such as 15.01.24. That may as well be a number, so `likely` must bear it out."""
    match = _SHORT_YEAR.fullmatch(text)
    if not match:
        return None
    day, month, year = map(int, match.groups())
    name = _iso(2000 + year, month, day)
    if name and name in likely:
        return Found(name, match.start(), match.end())
    return None


def _readings(match: re.Match[str]) -> list[str]:
    """The real dates that a match may stand for: two if day and month can change places."""
    fields = match.groupdict()
    year = int(fields["year"])
    if "name" in fields:
        month = _month_named(fields["name"].casefold())
    elif "month" in fields:
        month = int(fields["month"])
    else:
        return [str(year)]
    if month is None:
        return []
    if "day" not in fields:
        if 1 <= month <= 12:
            return [f"{year}-{month:02}"]
        return []
    day = int(fields["day"])
    readings = [_iso(year, month, day)]
    year_is_last = match.start("year") > match.start("day")
    if "month" in fields and year_is_last and day != month:
        readings.append(_iso(year, month=day, day=month))
    return [reading for reading in readings if reading]


def _iso(year: int, month: int, day: int) -> str | None:
    """The ISO date, or None if there is no such day."""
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
    """The number of each month, by its full and short names in a language."""
    numbers = {"sept": 9}
    for widths in Locale.parse(language).months.values():
        for width in ("wide", "abbreviated"):
            for number, name in widths[width].items():
                numbers[name.casefold().rstrip(".")] = number
    return numbers


def is_iso_date(text: str) -> bool:
    """Whether `text` is a real day, written like 2024-01-15."""
    match = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text, re.ASCII)
    if not match:
        return False
    year, month, day = map(int, match.groups())
    return _iso(year, month, day) is not None
