"""Lists, addresses, dates and languages, as people write them."""

import re
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache

import icu

from lodserver.convert.dc.records import language_tag
from lodserver.rdf.languages import primary
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.terms import Literal, is_iri
from lodserver.rdf.text import folded

_ADDRESS = re.compile(r"<?((?:https?://|urn:)(?:(?![;,]<?https?://)[^\s<>|])+)>?")
_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2})(?:[T ]\d\d:.*)?)?)?")
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})", re.ASCII)
_MONTH_NAMED = re.compile(r"(?:(\d\d?)[ -])?([a-z]{3,9})\.?[ -](?:(\d\d?), )?(\d{4})", re.ASCII)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)", re.ASCII)


@lru_cache(maxsize=50_000)
def is_address(text: str) -> bool:
    return text.startswith(("http://", "https://", "urn:")) and is_iri(text)


def split(text: str, separators: str) -> list[str]:
    """At bars, line breaks and `separators`. Between addresses a space is enough."""
    parts = []
    for line in re.split(r"[|\n]", text):
        for piece in [line] if _only_addresses(line) else _pieces(line, separators):
            if _only_addresses(piece):
                parts += [address.rstrip(";,") for address in _ADDRESS.findall(piece)]
            else:
                parts.append(piece.strip())
    return [part for part in parts if any(map(str.isalnum, part))]


def _pieces(line: str, separators: str) -> list[str]:
    return re.split(f"[{re.escape(separators)}]", line) if separators else [line]


def _only_addresses(text: str) -> bool:
    return ":" in text and not _ADDRESS.sub("", text).strip(" ;,")


def iso_date(text: str) -> Literal | None:
    """Without the time of day."""
    if parts := _date_parts(text):
        with suppress(ValueError):
            date(*map(int, [*parts, "1", "1"][:3]))
            return Literal("-".join(parts), "", XSD.terms("gYear gYearMonth date")[len(parts) - 1])
    return None


def _date_parts(text: str) -> list[str]:
    """The year, and the month and day if they are given."""
    if match := _YEAR_FIRST.fullmatch(text):
        return [part.zfill(2) for part in match.groups() if part]
    if match := _DOTTED.fullmatch(text):
        return [part.zfill(2) for part in reversed(match.groups())]
    if match := _MONTH_NAMED.fullmatch(text.lower()):
        day, name, year = match[1] or match[3], match[2], match[4]
        for number, month in enumerate(_MONTHS, 1):
            if month.startswith(name):
                return [year, f"{number:02}", *([day.zfill(2)] if day else [])]
    return []


def earliest(texts: list[str]) -> Literal | None:
    """Of a date such as 01/02/2024 only the year is certain.

    Repositories add the moment of the upload, so within a year a time of day counts against.
    """
    found = []
    for text in texts:
        if exact := iso_date(text):
            found.append((exact.value[:4], ":" in text, exact))
        elif year := _YEAR.search(text):
            found.append((year[0], False, Literal(year[0], "", XSD.gYear)))
    return min(found)[2] if found else None


@lru_cache(maxsize=1024)
def language_code(text: str) -> str | None:
    """`de` for de_AT, ger, deu, German and Deutsch."""
    if tag := primary(language_tag(text)):
        code: str = icu.Locale.createCanonical(tag).getLanguage()
        if code and code in _codes_by_name().values():
            return code
    return _codes_by_name().get(folded(text))


def language_names(code: str) -> list[Literal]:
    """In English, and in the language itself."""
    locale = icu.Locale(code)
    readers = ["en", code] if code in icu.Locale.getAvailableLocales() else ["en"]
    return [Literal(locale.getDisplayLanguage(icu.Locale(reader)), reader) for reader in readers]


@cache
def _codes_by_name() -> dict[str, str]:
    codes = sorted(icu.Locale.getISOLanguages(), key=len, reverse=True)
    readers = {primary(name.replace("_", "-")) for name in icu.Locale.getAvailableLocales()}
    return {
        folded(name): icu.Locale.createCanonical(code).getLanguage()
        for reader in (None, "en")
        for code in codes
        if reader or code in readers
        if (name := icu.Locale(code).getDisplayLanguage(icu.Locale(reader or code))) != code
    }
