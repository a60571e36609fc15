"""Times in their setting: the dates of a person's life, and the date in an imprint."""

import re
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.marc.cleaning import tidy
from lodserver.convert.marc.times import MAX_LENGTH, PLAIN, Time, ends, halves, normal, read_time

_ACTIVE = re.compile(r"(?:fl(?:ourished)?|active(?: in)?|published)\b[.: ]*")
_BORN = re.compile(r"(?:b|born|née?)\b\.? ?(?!c\.?(?:e|\Z))")
_DIED = re.compile(r"(?:d|died|m|morte?)\b[. -]*")
_ROLE = re.compile(r", ?[^\d]*\Z")
_ENCLOSED = re.compile(r"\(\s*([^()]*?)\s*\)[ .,;:]*")
_YEAR = r"(?<!\d)(?:1[0-9]|20)\d\d(?!\d)"
# Where a date hides among other words, best first.
_IN_IMPRINT = (
    re.compile(rf"i\. ?e\.,? ?({_YEAR}\??)"),
    re.compile(rf"\[({_YEAR}\??)\]"),
    re.compile(r"\A\[?(\d{3}-\??|\d\d--\??)\]"),
    re.compile(rf"((?:ca\. ?)?{_YEAR}\??(?:-(?:{_YEAR})?(?![\d-]))?)"),
    re.compile(r"\b(M[ .,]*[DC][MDCLXVI .,]*[MDCLXVI])\b"),
)


class Life(NamedTuple):
    birth: Time | None = None
    death: Time | None = None
    active: Time | None = None


@lru_cache(maxsize=20_000)
def read_life(given: str) -> Life:
    """The birth, death and years of activity in the dates of a name."""
    text = normal(_ROLE.sub("", without_parentheses(tidy(given)[:MAX_LENGTH])))
    match = _ACTIVE.match(text)
    if match:
        active, _, death = text[match.end() :].partition("-d.")
        return Life(None, _known(death), _known(active))
    died = _DIED.match(text)
    if died and not re.search(r"\d-\d", text):
        return Life(death=_known(text[died.end() :]))
    born = _BORN.match(text)
    prefix = born or died
    if prefix:
        text = text[prefix.end() :]
    for left, right in halves(text):
        found = ends(left, _without_start(_DIED, right))
        if found:
            return Life(*(side and side._replace(text=_label(side)) for side in found))
    if born:
        return Life(birth=_known(text))
    # A bare year or century does not say whether it is of birth or of death.
    return Life(active=_known(text))


def without_parentheses(dates: str) -> str:
    """The dates of "(1775-1817)" or "(1950- )." as other libraries write them."""
    match = _ENCLOSED.fullmatch(dates)
    return match[1] if match else dates


def _without_start(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.match(text)
    return text[match.end() :] if match else text


def _known(text: str) -> Time | None:
    time = read_time(text)
    return None if time.kind == PLAIN else time._replace(text=_label(time))


def _label(time: Time) -> str:
    years = dict.fromkeys(year_label(year) for year in (time.start, time.end))
    return "-".join(years) + "?" * (time.kind == "FuzzyInterval")


def year_label(year: int | None) -> str:
    return "" if year is None else f"{-year} B.C." if year < 0 else str(year)


@lru_cache(maxsize=20_000)
def read_imprint_date(given: str) -> Time:
    """As `read_time`, but also finds the date in "1744. Price five shillings"."""
    whole = read_time(given)
    if _plausible(whole):
        return whole
    for pattern in _IN_IMPRINT:
        if (match := pattern.search(given[:MAX_LENGTH])) and _plausible(
            part := read_time(match[1])
        ):
            return part
    return Time(PLAIN, whole.text)


def _plausible(time: Time) -> bool:
    """A small number in an imprint is a volume, a price or a year of another calendar."""
    return (time.start or time.end or 0) >= 1000
