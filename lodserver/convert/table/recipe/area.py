"""A range of cells, as a spreadsheet writes it."""

import re
from typing import NamedTuple

from lodserver.rdf.reading.sheet import number_of

_RANGE = re.compile(
    r"(?P<left>[A-Z]{1,3})(?P<top>[1-9]\d{0,6})(:(?P<right>[A-Z]{1,3})(?P<bottom>[1-9]\d{0,6})?)?"
)


class Area(NamedTuple):
    """Columns are counted from 0 and rows from 1. An open end is None."""

    left: int
    top: int
    right: int | None
    bottom: int | None


def area_of(cells: str) -> Area | None:
    """The area of "A3", "A3:F" or "A3:F40", or None if the text is no such range."""
    match = _RANGE.fullmatch(cells.strip().upper())
    if not match:
        return None
    left, top = number_of(match["left"]), int(match["top"])
    right = number_of(match["right"]) if match["right"] else None
    bottom = int(match["bottom"]) if match["bottom"] else None
    if (right is not None and right < left) or (bottom is not None and bottom < top):
        return None
    return Area(left, top, right, bottom)
