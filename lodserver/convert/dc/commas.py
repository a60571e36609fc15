"""Guessing whether commas part the keywords, or belong to headings such as "Art, Modern"."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import chain

from lodserver.convert.dc.records import Record, Value

_FREE_KEYWORDS = re.compile(r"keyword|tag", re.IGNORECASE)
_OTHER_SEPARATOR = re.compile(r"[;|\n]")
# Not within parentheses, within a number, or before the dates of a name or an event.
_COMMA = re.compile(r"(?:(?<!\d)[,，、،]|[,，、،](?!\d))(?![^()]*\))(?! *\d{3,4}\??-)")
_ONE_PHRASE = re.compile(r"--|://|, (?:and|&) ")
_LEAST_SHARE = 0.25  # Of the cells with another separator, that those with commas must number.


def part_at_commas(records: Collection[Record], is_label: Callable[[str], bool]) -> list[str]:
    """Splits the keywords of each column that lists them with commas. Returns what it guessed.

    `is_label` tells the texts that the thesaurus has as they are.
    """
    columns: dict[str, list[list[str]]] = defaultdict(list)
    for record in records:
        for column, texts in _keywords_by_column(record).items():
            columns[column].append(texts)
    remarks = []
    parted = set()  # The column and text of each list.
    for column, rows in sorted(columns.items()):
        doubtful = [text for text in chain.from_iterable(rows) if _may_be_list(text, is_label)]
        if not doubtful:
            continue
        keywords = f"Keywords in '{column}'" if column else "Keywords"
        counted = f"{len(doubtful):,}, such as '{min(doubtful)[:60]}'"
        if _lists_with_commas(column, rows, doubtful):
            parted |= {(column, text) for text in doubtful}
            remarks.append(f"{keywords} parted at commas (--as-is commas): {counted}.")
        else:
            remarks.append(f"{keywords} kept whole (--separator ',;' parts them): {counted}.")
    for record in records:
        record.values = list(_parted(record, parted))
    return remarks


def _keywords_by_column(record: Record) -> dict[str, list[str]]:
    found: dict[str, list[str]] = defaultdict(list)
    for value in dict.fromkeys(record.values):
        if value.field == "subject":
            found[record.headings.get(value, "")].append(value.text)
    return found


def _parts(text: str) -> list[str]:
    return [part.strip() for part in _COMMA.split(text) if part.strip()]


def _may_be_list(text: str, is_label: Callable[[str], bool]) -> bool:
    if _OTHER_SEPARATOR.search(text) or _ONE_PHRASE.search(text):
        return False
    return len(_parts(text)) > 1 and not is_label(text)


def _lists_with_commas(column: str, rows: list[list[str]], doubtful: list[str]) -> bool:
    """Whether commas are the column's usual separator, and what they part looks like keywords."""
    listed_otherwise = 0  # Rows with several keywords that are parted in another way.
    first_parts = set()
    for texts in rows:
        if len(texts) > 1 or _OTHER_SEPARATOR.search(texts[0]):
            listed_otherwise += 1
        for text in texts:
            parts = _parts(text)
            if parts:
                first_parts.add(parts[0].lower())
    lists = sum(_looks_like_list(_parts(text), first_parts) for text in doubtful)
    if not _FREE_KEYWORDS.search(column):
        return len(doubtful) > listed_otherwise and lists * 2 >= len(doubtful)
    if not listed_otherwise:
        return lists > 0
    # Authors type these, so one repository has both kinds of list.
    return lists * 2 > len(doubtful) and len(doubtful) > listed_otherwise * _LEAST_SHARE


def _looks_like_list(parts: list[str], first_parts: set[str]) -> bool:
    """Whether the parts are keywords, and not an inverted heading such as "Art, Modern".

    That has two parts, and its second is capitalised and comes first nowhere in the column.
    """
    second = parts[1]
    return len(parts) > 2 or second[0].islower() or second.lower() in first_parts


def _parted(record: Record, parted: set[tuple[str, str]]) -> Iterable[Value]:
    """The record's values, with a value for each keyword of the lists in `parted`."""
    for value in record.values:
        if value.field == "subject" and (record.headings.get(value, ""), value.text) in parted:
            for part in _parts(value.text):
                yield value._replace(text=part)
        else:
            yield value
