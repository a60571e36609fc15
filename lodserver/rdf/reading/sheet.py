"""A sheet of any kind of workbook, as the text that the spreadsheet shows."""

import datetime
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from string import ascii_uppercase

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_SHEET_CELLS, MAX_SHEET_ROWS

SAVE_AS = "Save it as xlsx without a password, or as CSV."

_DIGITS_FORMAT = re.compile(r"(0+)(?:\.(0+))?")
_PATTERN_FORMAT = re.compile(r'0+(?:(?:\\[^0]|"[^"0]+"|[- ])0+)+')


@dataclass
class Sheet:
    """One sheet of a workbook: the line and the cells of each row."""

    title: str
    hidden: bool = False
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)  # Line and column of each such cell.
    # By column. They are kept for later, since they matter only where a column is used.
    faults: dict[int, InputError] = field(default_factory=dict)

    def note_error(self, file: str, row: int, number: int, shown: str) -> None:
        """Notes that a cell shows an error such as #N/A."""
        problem = f"cell {letter_of(number)}{row} shows the error {shown}. Correct its formula."
        self.faults.setdefault(number, InputError(file, problem, row, "row"))


@cache
def letter_of(number: int) -> str:
    """What a spreadsheet calls a column: A to Z, then AA. Columns are counted from 0."""
    rounds, letter = divmod(number, len(ascii_uppercase))
    if rounds:
        return letter_of(rounds - 1) + ascii_uppercase[letter]
    return ascii_uppercase[letter]


def number_of(letter: str) -> int:
    """The number, from 0, of the column that a spreadsheet calls so."""
    number = 0
    for character in letter:
        number = number * len(ascii_uppercase) + ascii_uppercase.index(character) + 1
    return number - 1


def check_size(file: str, rows: int, cells: int) -> None:
    """Refuses a sheet that is beyond the limits."""
    if rows > MAX_SHEET_ROWS or cells > MAX_SHEET_CELLS:
        raise InputError(
            file,
            f"the sheet is beyond the limit of {MAX_SHEET_ROWS:,} rows or "
            f"{MAX_SHEET_CELLS:,} cells. Save it as CSV.",
        )


def as_shown(value: object, format_: str = "") -> str:
    """The text of a cell's value. Dates are written as in ISO 8601."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, format_)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return re.sub(r"(?:_x000D_|\r)\n?", "\n", str(value))


def _number(value: float, format_: str) -> str:
    """A number with the zeros that the cell's format adds, as in 007, 1.10 or 01-02."""
    whole, _, fraction = _in_digits(value).partition(".")
    places = format_.count("0")
    digits = _DIGITS_FORMAT.fullmatch(format_)
    if digits:
        leading, trailing = digits.groups("")
        width = len(leading)
        if value < 0:
            width += 1  # For the sign.
        whole = whole.zfill(width)
        fraction = fraction.ljust(len(trailing), "0")
    elif _PATTERN_FORMAT.fullmatch(format_) and not fraction and 0 <= value < 10**places:
        template = re.sub(r'[\\"{}]', "", format_).replace("0", "{}")
        return template.format(*whole.zfill(places))
    if fraction:
        return f"{whole}.{fraction}"
    return whole


def _in_digits(value: float) -> str:
    """A number without an exponent, and to the 15 digits that a spreadsheet keeps of a fraction."""
    if value % 1:
        return format(Decimal(f"{value:.15g}"), "f")
    return str(int(value))
