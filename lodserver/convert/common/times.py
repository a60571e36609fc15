"""Reading the dates and periods that cataloguers write."""

import re
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.common.numerals import ORDINALS, roman, spelled
from lodserver.convert.common.text import tidy, trim

# The kinds of time, by the names of their classes. A plain one has only its text.
YEAR, INTERVAL, FUZZY, PLAIN = "Year", "Interval", "FuzzyInterval", "Time"
LAST_YEAR = 2200
MAX_LENGTH = 200
_MOST_CUTS = 6

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"[": " ", "]": " "})
_DOUBT = re.compile(
    r"\?|\(ca\.?\)|\b(?:circa|approximately|approx|about|vers|ca)(?![a-z])\.?|\bc\.(?= ?\d)"
)
_BEFORE_CHRIST = re.compile(
    r"(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av\.? j\.? ?c\.?|a\.c\.?|v\. ?chr\.?)(?![a-z])"
)
_OUR_ERA = re.compile(r"(?<![a-z])(?:a\.? ?d\.?|c\.?e\.?|apr?\.? j\.? ?c\.?|n\. ?chr\.?)(?![a-z])")
# Words before a year, as in "printed in the year of our Lord".
_LEAD = re.compile(
    r"(?:(?:re)?printed )?(?:in )?(?:(?:the )?year(?: of our lord)?,? |anno(?: domini| dom\.)?,? )?"
)
# A day and month before a year, as in "4 July" or "July 4th,".
_MONTH = re.compile(
    r"(?:\d\d? )?(?:jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|january|february|march"
    r"|april|august|september|october|november|december)\b[ .,]*"
    r"(?:\d\d?(?:st|nd|rd|th)?, ?)?(?=\d{4})"
)
# Such as "18th century", "eighteenth cent." or "18e siècle".
_CENTURY = re.compile(
    rf"(?P<number>\d\d?(?=st|nd|rd|th|e|\.)|{'|'.join(ORDINALS)})(?:st|nd|rd|th|er?|ème|\.)?[ -]"
    r"(?:cent(?:\.|ur(?:y|ies))?|siècles?|jahrhundert|jh\.?)"
)
# Such as "17th-18th centuries".
_CENTURIES = re.compile(
    r"(?P<first>\d\d?(?:st|nd|rd|th|e)) ?[-/] ?(?P<last>\d\d?(?:st|nd|rd|th|e))(?P<word> \D+)"
)
# A decade such as "181-?", or a century such as "18--".
_UNKNOWN_DIGITS = re.compile(r"([01]\d\d|20\d)[-.u?]\??|(1\d|20)(?:[-.u]{2,3}|\?\??)\??")
# A span with only one end.
_OPEN = re.compile(
    r"(?P<word>not before|after|since|from|après|not after|before|to|until|avant|jusqu'à) "
    r"(?P<rest>.+)"
)
_OPEN_ENDED = ("not before", "after", "since", "from", "après")
_CERTAIN_BOUNDS = ("since", "from", "to", "until", "jusqu'à")
_BETWEEN = re.compile(r"(?:between|entre|from) (?P<start>.+) (?:and|et|to) (?P<end>.+)")
# "Siege, 1565", "1565 (Siege)", "Siege (1565)" and "War of 1812".
_EVENTS = (
    re.compile(r"(?P<name>.*[^\W\d].*), ?(?P<time>[^,]*\d[^,]*)"),
    re.compile(r"(?P<time>[^()]*\d[^()]*) \((?P<name>[^()]*[^\W\d][^()]*)\)"),
    re.compile(r"(?P<name>[^()]*[^\W\d][^()]*) \((?P<time>[^()]*\d{3}[^()]*)\)"),
    re.compile(r"(?P<name>\D+ of (?P<time>\d{4}(?:-\d+)?))"),
)
_EARLIEST_SPELT_YEAR = 1100  # A smaller number in words is no year.


class Time(NamedTuple):
    """A year or a span of years. Those before the common era are negative. An open end is None."""

    kind: str
    text: str
    start: int | None = None
    end: int | None = None


class Event(NamedTuple):
    """A time that has a name."""

    name: str
    time: Time


@lru_cache(maxsize=20_000)
def read_time(given: str) -> Time:
    """The time that a text stands for. It is PLAIN if its years cannot be read."""
    label = trim(given)
    if len(label) > MAX_LENGTH:
        return Time(PLAIN, label)
    # A closing stop may stand for an unknown digit, as in "176.", so it stays for now.
    text = normal(tidy(given).rstrip(" ,:;"))
    enclosed = re.fullmatch(r"\(([^()]*)\)\.?", text)
    if enclosed:
        text = enclosed[1]
        label = label.strip("()")
    found = _point(text) or _span(text)
    if not found:
        return Time(PLAIN, label)
    return found._replace(text=label.replace("[", "").replace("]", ""))


@lru_cache(maxsize=20_000)
def read_event(given: str) -> Event | None:
    """A name with its time, as in "Queen Anne's War, 1702-1713" or "1789-1799 (Révolution)"."""
    text = trim(given)
    if len(text) > MAX_LENGTH or read_time(text).kind != PLAIN:
        return None
    for pattern in _EVENTS:
        match = pattern.fullmatch(text)
        if match:
            time = read_time(match["time"])
            if time.kind != PLAIN:
                return Event(trim(match["name"]), time)
    return None


def normal(text: str) -> str:
    """The text as `halves` and `ends` take it: in lower case, with plain hyphens and spaces."""
    text = text.lower().translate(_DASHES)
    text = text.replace("j.-c", "j.c")  # The hyphen in "av. J.-C." parts no span.
    return " ".join(text.split())


def _span(text: str) -> Time | None:
    """The time in a text with two ends, or with an open one."""
    if text.endswith("-."):
        text = text.removesuffix(".")
    centuries = _CENTURIES.fullmatch(text)
    if centuries:
        first, last, word = centuries.groups()
        return _between(first + word, last + word)
    between = _BETWEEN.fullmatch(text)
    if between:
        return _between(*between.groups())
    found = _open_span(text)
    if found:
        return found
    for left, right in halves(text):
        found = _between(left, right)
        if found:
            return found
    return None


def _open_span(text: str) -> Time | None:
    """The time in a text such as "since 1945" or "before 1700"."""
    match = _OPEN.fullmatch(text)
    if not match:
        return None
    word, rest = match.groups()
    point = _point(rest)
    if not point:
        return None
    is_certain = word in _CERTAIN_BOUNDS and point.kind != FUZZY
    kind = INTERVAL if is_certain else FUZZY
    if word in _OPEN_ENDED:
        return Time(kind, "", start=point.start)
    return Time(kind, "", end=point.end)


def halves(text: str) -> list[tuple[str, str]]:
    """Each way to cut at a hyphen, since one may also stand for an unknown digit."""
    cuts = [match.start() for match in re.finditer("-", text)]
    return [(text[:cut].strip(), text[cut + 1 :].strip()) for cut in cuts[:_MOST_CUTS]]


def ends(left: str, right: str) -> tuple[Time | None, Time | None] | None:
    """Both sides of a span, either of which may be open. None if one cannot be read."""
    first = _point(left)
    last = _point(right)
    if not first and left.strip("? "):
        return None
    if not last and right.strip("?. "):
        return None
    if first and last:
        return _both_ends(first, last, left, right)
    if first or last:
        return first, last
    return None


def _both_ends(first: Time, last: Time, left: str, right: str) -> tuple[Time, Time] | None:
    """Each end with what the other implies for it. None if they cannot be the ends of one span.

    `left` and `right` are the texts that they were read from.
    """
    if not (first.start and first.end and last.start and last.end):
        return first, last
    start = first.start
    end = last.end
    if last.start < 0 < start and not _OUR_ERA.search(left):  # As in "356-323 B.C."
        start = -first.end
        first = first._replace(start=start, end=-first.start)
    elif start >= 1000 and 0 < end < 100 and last.start == end:  # As in "1817-27".
        digits = len(re.findall("[0-9]", right))
        end = _completed(start, str(end).zfill(digits))
        last = last._replace(start=end, end=end)
    if start > end or end > LAST_YEAR:
        return None
    return first, last


def _between(left: str, right: str) -> Time | None:
    """The span from the start of one time to the end of another."""
    found = ends(left, right)
    if not found:
        return None
    first, last = found
    start = first.start if first else None
    end = last.end if last else None
    has_fuzzy_end = any(side and side.kind == FUZZY for side in found)
    if has_fuzzy_end or "?" in left + right:
        return Time(FUZZY, "", start, end)
    return Time(INTERVAL, "", start, end)


def _point(given: str) -> Time | None:
    """A year, decade or century, with or without doubt."""
    partial = _UNKNOWN_DIGITS.fullmatch(given.removesuffix(" .").replace("?.", "?"))
    if partial:
        decade, century = partial.groups()
        digits = decade or century
        start = int(digits.ljust(4, "0"))
        return Time(FUZZY, "", max(start, 1), int(digits.ljust(4, "9")))
    text, doubts = _DOUBT.subn(" ", given)
    text, before_christ = _BEFORE_CHRIST.subn(" ", text)
    found = _years(_without_words_around_year(text))
    if not found or not found.start or not found.end:
        return None
    if found.end > LAST_YEAR and not before_christ:
        return None
    if before_christ:
        found = found._replace(start=-found.end, end=-found.start)
    if doubts:
        return found._replace(kind=FUZZY)
    return found


def _without_words_around_year(text: str) -> str:
    """The text without "A.D.", "printed in the year", and the day and month."""
    text = " ".join(_OUR_ERA.sub(" ", text).split()).strip(" .,")
    lead = _LEAD.match(text)
    if lead:
        text = text[lead.end() :]
    return _MONTH.sub("", text, count=1)


def _years(text: str) -> Time | None:
    """The years in a text that holds nothing else."""
    single = re.fullmatch(r"(?:[cp©℗] ?(?=\d{4}))?(\d{1,4})|(\d{4})-[01]\d-[0-3]\d", text)
    if single:
        alone, in_iso_date = single.groups()
        year = int(alone or in_iso_date)
        return Time(YEAR, "", year, year)
    either = re.fullmatch(r"(\d{1,4}) ?(?:or|ou|/) ?(\d{1,4})", text)
    if either:
        first = int(either[1])
        other = _completed(first, either[2])
        return Time(FUZZY, "", min(first, other), max(first, other))
    decade = re.fullmatch(r"(\d{3}0)'?s", text)
    if decade:
        start = int(decade[1])
        return Time(INTERVAL, "", start, start + 9)
    century = _CENTURY.fullmatch(text)
    if century:
        return _century(century["number"])
    number = roman(text) or spelled(text)
    # Lesser numerals are more often a word, or a volume's or a monarch's number.
    if number and number > _EARLIEST_SPELT_YEAR:
        return Time(YEAR, "", number, number)
    return None


def _century(ordinal: str) -> Time | None:
    """The years of the century that "18" or "eighteenth" names."""
    number = ORDINALS.get(ordinal) or int(ordinal)
    if number < 1:
        return None
    start = (number - 1) * 100
    return Time(INTERVAL, "", max(start, 1), start + 99)


def _completed(year: int, ending: str) -> int:
    """The year that shortened last digits stand for: after 1799, "02" is 1802."""
    if len(ending) >= len(str(year)):
        return int(ending)
    step: int = 10 ** len(ending)
    return year + (int(ending) - year) % step
