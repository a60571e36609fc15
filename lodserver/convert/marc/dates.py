"""Times in their setting: the dates of a person's life, and the date in an imprint."""

import re
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.common.text import tidy
from lodserver.convert.common.times import (
    FUZZY,
    MAX_LENGTH,
    PLAIN,
    Time,
    ends,
    halves,
    normal,
    read_time,
)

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
    """The times of a person's birth, death and activity, as far as they are known."""

    birth: Time | None = None
    death: Time | None = None
    active: Time | None = None


@lru_cache(maxsize=20_000)
def read_life(given: str) -> Life:
    """The birth, death and years of activity in the dates of a name."""
    dates = without_parentheses(tidy(given)[:MAX_LENGTH])
    text = normal(_ROLE.sub("", dates))
    flourished = _ACTIVE.match(text)
    if flourished:
        active, _, death = text[flourished.end() :].partition("-d.")
        return Life(death=_known(death), active=_known(active))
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
            first, last = found
            return Life(birth=_relabelled(first), death=_relabelled(last))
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
    if match:
        return text[match.end() :]
    return text


def _known(text: str) -> Time | None:
    """The time in a text, or None if its years cannot be read."""
    time = read_time(text)
    if time.kind == PLAIN:
        return None
    return _relabelled(time)


def _relabelled(time: Time | None) -> Time | None:
    """The time with a text made from its years, such as "1775" or "1810-1819?"."""
    if time is None:
        return None
    label = year_label(time.start)
    if time.end != time.start:
        label += f"-{year_label(time.end)}"
    if time.kind == FUZZY:
        label += "?"
    return time._replace(text=label)


def year_label(year: int | None) -> str:
    """A year as people write it, such as "1775" or "30 B.C.", or "" for an open end."""
    if year is None:
        return ""
    if year < 0:
        return f"{-year} B.C."
    return str(year)


@lru_cache(maxsize=20_000)
def read_imprint_date(given: str) -> Time:
    """The time in an imprint, even among other words, as in "1744. Price five shillings"."""
    whole = read_time(given)
    if _is_plausible(whole):
        return whole
    for pattern in _IN_IMPRINT:
        match = pattern.search(given[:MAX_LENGTH])
        if match:
            part = read_time(match[1])
            if _is_plausible(part):
                return part
    return Time(PLAIN, whole.text)


def _is_plausible(time: Time) -> bool:
    """A small number in an imprint is a volume, a price or a year of another calendar."""
    year = time.start or time.end or 0
    return year >= 1000
