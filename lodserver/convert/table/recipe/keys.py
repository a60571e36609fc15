"""What a recipe calls the columns of a table."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from lodserver.rdf.reading.sheet import letter_of, number_of
from lodserver.rdf.reading.tables import column_key

_LETTERS = re.compile(r"[A-Z]{1,2}")
_NUMBERED = re.compile(r"column_(\d{1,5})")


def comparable(key: str) -> str:
    """A heading without what saving a file again may change."""
    return column_key(unicodedata.normalize("NFC", key))


def keys_of(headings: Sequence[str], left: int = 0) -> list[str]:
    """Each column's heading, or its letter if it has none. A second "Note" is "Note #2"."""
    taken = set(map(comparable, headings))
    seen: Counter[str] = Counter()
    keys = []
    for number, heading in enumerate(headings, left):
        key = " ".join(heading.split())
        seen[comparable(key)] += 1
        if not key:
            key = letter_of(number)
            if comparable(key) in taken or not _LETTERS.fullmatch(key):
                key = f"column {number + 1}"
        elif seen[comparable(key)] > 1:
            key += f" #{seen[comparable(key)]}"
        keys.append(key)
    return keys


def positions_of(keys: Iterable[str], headings: Sequence[str], left: int = 0) -> dict[str, int]:
    """The position among the headings of each key that is found: by heading, or else by letter."""
    by_key = {comparable(key): at for at, key in enumerate(keys_of(headings, left))}
    found = {key: by_key[comparable(key)] for key in keys if comparable(key) in by_key}
    for key in keys:
        number = lettered(key)
        if key in found or number is None or number - left in found.values():
            continue
        if 0 <= number - left < len(headings):
            found[key] = number - left
    return found


def lettered(key: str) -> int | None:
    """The number, from 0, of the column that "C" or "column 3" stands for, or else None."""
    numbered = _NUMBERED.fullmatch(column_key(key))
    if numbered:
        return int(numbered[1]) - 1
    return number_of(key) if _LETTERS.fullmatch(key) else None
