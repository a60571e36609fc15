"""Lists, addresses, dates and languages, as people write them."""

import re
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

import icu

from lodserver.convert.dc.records import language_tag
from lodserver.rdf.languages import primary
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.terms import Literal, is_iri
from lodserver.rdf.text import folded

_ADDRESS = re.compile(r"<?((?:https?://|urn:)(?:(?![;,]<?https?://)[^\s<>|])+)>?")
# Such as 2024, 2024-01 or 2024/01/15 10:30.
_YEAR_FIRST = re.compile(
    r"(?P<year>[0-9]{4})(?:[-/](?P<month>[0-9]{1,2})(?:[-/](?P<day>[0-9]{1,2})(?:[T ]\d\d:.*)?)?)?"
)
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})", re.ASCII)
# Such as "15 Jan 2024" or "January 15, 2024".
_MONTH_NAMED = re.compile(
    r"(?:(?P<day_before>\d\d?)[ -])?(?P<month>[a-z]{3,9})\.?[ -]"
    r"(?:(?P<day_after>\d\d?), )?(?P<year>\d{4})",
    re.ASCII,
)
_MONTHS = "january february march april may june july august september october november december"
_DATATYPES = {1: XSD.gYear, 2: XSD.gYearMonth, 3: XSD.date}  # By the number of a date's parts.
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)", re.ASCII)


@lru_cache(maxsize=50_000)
def is_address(text: str) -> bool:
    """Whether the text is a web address or a URN."""
    return text.startswith(("http://", "https://", "urn:")) and is_iri(text)


def has_letter_or_digit(text: str) -> bool:
    """Whether the text is more than punctuation."""
    return any(map(str.isalnum, text))


def split(text: str, separators: str) -> list[str]:
    """The values in a list, parted at bars, line breaks and `separators`.

    Between addresses a space is enough.
    """
    parts = []
    for line in re.split(r"[|\n]", text):
        for piece in _pieces(line, separators):
            if _holds_only_addresses(piece):
                parts += [address.rstrip(";,") for address in _ADDRESS.findall(piece)]
            else:
                parts.append(piece.strip())
    return [part for part in parts if has_letter_or_digit(part)]


def _pieces(line: str, separators: str) -> list[str]:
    """The line parted at `separators`, unless it holds addresses, which may have those in them."""
    if not separators or _holds_only_addresses(line):
        return [line]
    return re.split(f"[{re.escape(separators)}]", line)


def _holds_only_addresses(text: str) -> bool:
    return ":" in text and not _ADDRESS.sub("", text).strip(" ;,")


def iso_date(text: str) -> Literal | None:
    """The year, month or day that a text names, without the time of day. None if it is unclear."""
    parts = _date_parts(text)
    if not parts:
        return None
    year, month, day = [*parts, "1", "1"][:3]
    try:
        date(int(year), int(month), int(day))
    except ValueError:
        return None
    return Literal("-".join(parts), "", _DATATYPES[len(parts)])


def _date_parts(text: str) -> list[str]:
    """The year, and the month and day if they are given."""
    year_first = _YEAR_FIRST.fullmatch(text)
    if year_first:
        return [part.zfill(2) for part in year_first.groups() if part]
    dotted = _DOTTED.fullmatch(text)
    if dotted:
        day, month, year = dotted.groups()
        return [year, month.zfill(2), day.zfill(2)]
    named = _MONTH_NAMED.fullmatch(text.lower())
    if not named:
        return []
    for number, month in enumerate(_MONTHS.split(), 1):
        if month.startswith(named["month"]):
            parts = [named["year"], f"{number:02}"]
            day = named["day_before"] or named["day_after"]
            if day:
                parts.append(day.zfill(2))
            return parts
    return []


class _Dated(NamedTuple):
    """A date, with what orders it among others."""

    year: str
    has_time_of_day: bool
    date: Literal


def earliest(texts: list[str]) -> Literal | None:
    """The earliest date in the texts. Of one such as 01/02/2024 only the year is certain.

    Repositories add the moment of the upload, so within a year one with a time of day comes last.
    """
    found = []
    for text in texts:
        exact = iso_date(text)
        if exact:
            found.append(_Dated(exact.value[:4], ":" in text, exact))
            continue
        year = _YEAR.search(text)
        if year:
            found.append(_Dated(year[0], False, Literal(year[0], "", XSD.gYear)))
    if not found:
        return None
    return min(found).date


@lru_cache(maxsize=1024)
def language_code(text: str) -> str | None:
    """The code of the language that a text names: `de` for de_AT, ger, deu, German and Deutsch."""
    tag = primary(language_tag(text))
    if tag:
        code: str = icu.Locale.createCanonical(tag).getLanguage()
        if code and code in _codes_by_name().values():
            return code
    return _codes_by_name().get(folded(text))


def language_names(code: str) -> list[Literal]:
    """A language's name in English, and in the language itself if ICU has that."""
    names = [Literal(_language_name(code, "en"), "en")]
    if code in icu.Locale.getAvailableLocales():
        names.append(Literal(_language_name(code, code), code))
    return names


def _language_name(code: str, in_language: str) -> str:
    return str(icu.Locale(code).getDisplayLanguage(icu.Locale(in_language)))


@cache
def _codes_by_name() -> dict[str, str]:
    """The code of each language, by its folded name in English and in itself."""
    # What is added later wins: a short code over a long one, and an English name over a native one.
    codes = sorted(icu.Locale.getISOLanguages(), key=len, reverse=True)
    with_locale = {primary(name.replace("_", "-")) for name in icu.Locale.getAvailableLocales()}
    native = [(code, _language_name(code, code)) for code in codes if code in with_locale]
    english = [(code, _language_name(code, "en")) for code in codes]
    found = {}
    for code, name in native + english:
        if name != code:  # That is what ICU gives if it has no name.
            found[folded(name)] = icu.Locale.createCanonical(code).getLanguage()
    return found
