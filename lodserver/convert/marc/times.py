"""Reading the dates and periods that cataloguers write."""

import re
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.marc.cleaning import tidy, trim
from lodserver.convert.marc.numerals import ORDINALS, roman, spelled

YEAR, INTERVAL, FUZZY, PLAIN = "Year", "Interval", "FuzzyInterval", "Time"
LAST_YEAR = 2200
MAX_LENGTH = 200

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"[": " ", "]": " "})
_DOUBT = re.compile(
    r"\?|\(ca\.?\)|\b(?:circa|approximately|approx|about|vers|ca)(?![a-z])\.?|\bc\.(?= ?\d)"
)
_BEFORE_CHRIST = re.compile(
    r"(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av\.? j\.? ?c\.?|a\.c\.?|v\. ?chr\.?)(?![a-z])"
)
_OUR_ERA = re.compile(r"(?<![a-z])(?:a\.? ?d\.?|c\.?e\.?|apr?\.? j\.? ?c\.?|n\. ?chr\.?)(?![a-z])")
_LEAD = re.compile(
    r"(?:(?:re)?printed )?(?:in )?(?:(?:the )?year(?: of our lord)?,? |anno(?: domini| dom\.)?,? )?"
)
_MONTH = re.compile(
    r"(?:\d\d? )?(?:jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|january|february|march"
    r"|april|august|september|october|november|december)\b[ .,]*"
    r"(?:\d\d?(?:st|nd|rd|th)?, ?)?(?=\d{4})"
)
_CENTURY = re.compile(
    rf"(\d\d?(?=st|nd|rd|th|e|\.)|{'|'.join(ORDINALS)})(?:st|nd|rd|th|er?|ème|\.)?[ -]"
    r"(?:cent(?:\.|ur(?:y|ies))?|siècles?|jahrhundert|jh\.?)"
)
_CENTURIES = re.compile(r"(\d\d?(?:st|nd|rd|th|e)) ?[-/] ?(\d\d?(?:st|nd|rd|th|e))( \D+)")
_UNKNOWN_DIGITS = re.compile(r"([01]\d\d|20\d)[-.u?]\??|(1\d|20)(?:[-.u]{2,3}|\?\??)\??")
_OPEN = re.compile(
    r"(not before|after|since|from|après|not after|before|to|until|avant|jusqu'à) (.+)"
)
_OPEN_ENDED = ("not before", "after", "since", "from", "après")
_BETWEEN = re.compile(r"(?:between|entre|from) (.+) (?:and|et|to) (.+)")
_EVENTS = (
    re.compile(r"(?P<name>.*[^\W\d].*), ?(?P<time>[^,]*\d[^,]*)"),
    re.compile(r"(?P<time>[^()]*\d[^()]*) \((?P<name>[^()]*[^\W\d][^()]*)\)"),
    re.compile(r"(?P<name>[^()]*[^\W\d][^()]*) \((?P<time>[^()]*\d{3}[^()]*)\)"),
    re.compile(r"(?P<name>\D+ of (?P<time>\d{4}(?:-\d+)?))"),
)


class Time(NamedTuple):
    """Years before the common era are negative. An open end is None."""

    kind: str
    text: str
    start: int | None = None
    end: int | None = None


class Event(NamedTuple):
    name: str
    time: Time


@lru_cache(maxsize=20_000)
def read_time(given: str) -> Time:
    label = trim(given)
    if len(label) > MAX_LENGTH:
        return Time(PLAIN, label)
    # A closing stop may stand for an unknown digit, as in "176.", so it stays for now.
    plain = normal(tidy(given).rstrip(" ,:;"))
    if match := re.fullmatch(r"\(([^()]*)\)\.?", plain):
        plain, label = match[1], label.strip("()")
    found = _point(plain) or _span(plain)
    return found._replace(text=re.sub(r"[][]", "", label)) if found else Time(PLAIN, label)


@lru_cache(maxsize=20_000)
def read_event(given: str) -> Event | None:
    """A name with its time, as in "Queen Anne's War, 1702-1713" or "1789-1799 (Révolution)"."""
    text = trim(given)
    if len(text) <= MAX_LENGTH and read_time(text).kind == PLAIN:
        for pattern in _EVENTS:
            if (match := pattern.fullmatch(text)) and (
                time := read_time(match["time"])
            ).kind != PLAIN:
                return Event(trim(match["name"]), time)
    return None


def normal(text: str) -> str:
    """The form that `halves` and `ends` take."""
    return " ".join(text.lower().translate(_DASHES).replace("j.-c", "j.c").split())


def _span(text: str) -> Time | None:
    text = text.removesuffix(".") if text.endswith("-.") else text
    if match := _CENTURIES.fullmatch(text):
        return _between(match[1] + match[3], match[2] + match[3])
    if match := _BETWEEN.fullmatch(text):
        return _between(match[1], match[2])
    if (match := _OPEN.fullmatch(text)) and (point := _point(match[2])):
        kind = (
            FUZZY
            if point.kind == FUZZY or match[1] not in ("since", "from", "to", "until", "jusqu'à")
            else INTERVAL
        )
        return Time(
            kind, "", *((point.start, None) if match[1] in _OPEN_ENDED else (None, point.end))
        )
    for left, right in halves(text):
        if found := _between(left, right):
            return found
    return None


def halves(text: str) -> list[tuple[str, str]]:
    """Each way to cut at a hyphen, since one may also stand for an unknown digit."""
    cuts = [match.start() for match in re.finditer("-", text)][:6]
    return [(text[:cut].strip(), text[cut + 1 :].strip()) for cut in cuts]


def ends(left: str, right: str) -> tuple[Time | None, Time | None] | None:
    """Both sides of a span, either of which may be open. None if one cannot be read."""
    first, last = _point(left), _point(right)
    if (not first and left.strip("? ")) or (not last and right.strip("?. ")) or not (first or last):
        return None
    if first and last and first.start and first.end and last.start and last.end:
        start = first.start
        if last.start < 0 < start and not _OUR_ERA.search(left):  # "356-323 B.C."
            first = first._replace(start=-first.end, end=-start)
        elif start >= 1000 and 0 < last.end < 100 and last.start == last.end:  # "1817-27"
            year = _completed(start, f"{last.end:0{len(re.sub(r'[^0-9]', '', right))}}")
            last = last._replace(start=year, end=year)
        if (first.start or 0) > (last.end or 0) or (last.end or 0) > LAST_YEAR:
            return None
    return first, last


def _between(left: str, right: str) -> Time | None:
    if not (found := ends(left, right)):
        return None
    first, last = found
    doubtful = "?" in left + right or any(side and side.kind == FUZZY for side in found)
    return Time(FUZZY if doubtful else INTERVAL, "", first and first.start, last and last.end)


def _point(given: str) -> Time | None:
    """A year, decade or century, with or without doubt."""
    if match := _UNKNOWN_DIGITS.fullmatch(given.removesuffix(" .").replace("?.", "?")):
        digits = match[1] or match[2]
        return Time(FUZZY, "", int(digits.ljust(4, "0")) or 1, int(digits.ljust(4, "9")))
    text, doubts = _DOUBT.subn(" ", given)
    text, early = _BEFORE_CHRIST.subn(" ", text)
    text = " ".join(_OUR_ERA.sub(" ", text).split()).strip(" .,")
    text = _MONTH.sub("", text[match.end() :] if (match := _LEAD.match(text)) else text, 1)
    if not (found := _years(text)) or not found.start or not found.end:
        return None
    if found.end > LAST_YEAR and not early:
        return None
    if early:
        found = found._replace(start=-found.end, end=-found.start)
    return found._replace(kind=FUZZY) if doubts else found


def _years(text: str) -> Time | None:
    if match := re.fullmatch(r"(?:[cp©℗] ?(?=\d{4}))?(\d{1,4})|(\d{4})-[01]\d-[0-3]\d", text):
        return Time(YEAR, "", year := int(match[1] or match[2]), year)
    if match := re.fullmatch(r"(\d{1,4}) ?(?:or|ou|/) ?(\d{1,4})", text):
        first = int(match[1])
        other = _completed(first, match[2])
        return Time(FUZZY, "", min(first, other), max(first, other))
    if match := re.fullmatch(r"(\d{3}0)'?s", text):
        return Time(INTERVAL, "", int(match[1]), int(match[1]) + 9)
    if match := _CENTURY.fullmatch(text):
        start = ((ORDINALS.get(match[1]) or int(match[1])) - 1) * 100
        return Time(INTERVAL, "", max(start, 1), start + 99) if start >= 0 else None
    # Lesser numerals are more often a word, or a volume's or a monarch's number.
    number = roman(text) or spelled(text) or 0
    return Time(YEAR, "", number, number) if number > 1100 else None


def _completed(year: int, ending: str) -> int:
    """The year that shortened last digits stand for: after 1799, "02" is 1802."""
    if len(ending) >= len(str(year)):
        return int(ending)
    step: int = 10 ** len(ending)
    return year + (int(ending) - year) % step
