"""Dates as people type them."""

import re
from datetime import date, timedelta
from functools import cache

from babel import Locale, UnknownLocaleError

# Spreadsheets count days from here, and show the number where a cell has lost its format.
_DAY_ZERO = date(1899, 12, 30)
_DAY_NUMBER = re.compile(r"[1-6]\d{4}")
_PART = re.compile(r"\d+|[^\W\d_]+")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", re.IGNORECASE)
_MONTHS_IN_A_YEAR = 12
_LAST_SHORT_YEAR = 68  # As in POSIX, 68 is 2068 and 69 is 1969.


def iso_date(text: str, format_: str = "", language: str = "") -> str | None:
    """The day as YYYY-MM-DD. None if the text is no date, or could be either of two.

    `format_`, such as DD/MM/YYYY, gives the order of day, month and year.
    """
    if _DAY_NUMBER.fullmatch(text):
        return (_DAY_ZERO + timedelta(int(text))).isoformat()
    parts = _PART.findall(_FILLER.sub("", text[:100]))
    order = "".join(dict.fromkeys(re.findall("[DMY]", format_)))
    if order and re.fullmatch(r"\d{8}", text):
        parts = _cut(text, order)
    if len(parts) != len("DMY"):
        return None
    order = _evident_order(parts) or order or order_of(text)
    named = dict(zip(order, parts, strict=False))
    if not named or (len(named["Y"]) != 4 and not (format_ and len(named["Y"]) == 2)):
        return None
    month = _months(language).get(named["M"].casefold()) or named["M"]
    try:
        return date(_year(named["Y"]), int(month), int(named["D"])).isoformat()
    except ValueError:
        return None


def order_of(text: str) -> str:
    """The order, "DMY" or "MDY", that a date of numbers with its year last must have, or ""."""
    match = re.fullmatch(r"(\d\d?)([./-]) ?(\d\d?)[./-] ?\d{4}", text)
    if not match:
        return ""
    first, mark, second = int(match[1]), match[2], int(match[3])
    if second > _MONTHS_IN_A_YEAR:
        return "MDY"
    return "DMY" if first > _MONTHS_IN_A_YEAR or first == second or mark == "." else ""


def _evident_order(parts: list[str]) -> str:
    """The order that a leading year or the name of a month shows, whatever the format says."""
    if parts[0].isalpha():
        return "MDY"
    if len(parts[0]) == len("YYYY"):
        return "YMD"
    return "DMY" if parts[1].isalpha() else ""


def _cut(digits: str, order: str) -> list[str]:
    parts = []
    for letter in order:
        length = 4 if letter == "Y" else 2
        parts.append(digits[:length])
        digits = digits[length:]
    return parts


def _year(digits: str) -> int:
    if len(digits) == len("YYYY"):
        return int(digits)
    return int(digits) + (2000 if int(digits) <= _LAST_SHORT_YEAR else 1900)


@cache
def _months(language: str) -> dict[str, int]:
    """The numbers of the months by their names, in English and in `language`."""
    numbers = {"sept": 9}
    for tag in ("en", language.partition("-")[0] or "en"):
        try:
            months = Locale(tag).months
        except (UnknownLocaleError, ValueError):
            continue
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in months[context][width].items():
                    numbers[name.casefold().rstrip(".")] = number
    return numbers
