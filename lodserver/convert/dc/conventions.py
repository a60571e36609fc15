"""What programs write into their tables that is not part of the values."""

import re
from collections import Counter
from collections.abc import Collection

from lodserver.convert.dc import spreadsheets
from lodserver.convert.dc.records import Record
from lodserver.rdf.reading.tables import Row

# The names of the guesses, by which each can be switched off.
MISSING, AUTHORITY, ROWS, COMMAS = "na", "authority", "rows", "commas"
TOTALS, UNITS, NUMBERS = "totals", "units", "numbers"
GUESSES = (MISSING, AUTHORITY, ROWS, COMMAS, TOTALS, UNITS, NUMBERS)
_NO_VALUE = frozenset({"NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "NULL"})
_AUTHORITY = re.compile(r"::(?:(?!::)[^|])*::(?:-1|0|[1-6]00)(?=\s*(?:\||\Z))")
_COUNTRY_CODE = re.compile("[A-Z]{2}")
# Rows of one document differ only in these.
_REPEATABLE = frozenset({"creator", "contributor", "organisation", "subject"})
_NOTES = {
    MISSING: "Cells such as NA, taken as empty",
    AUTHORITY: "Values whose DSpace authority key was dropped",
    ROWS: "Rows joined to the record with their id",
    TOTALS: "Rows of totals, left out",
    UNITS: "Rows of units or hints under the header, left out",
    NUMBERS: "Ids such as 1.0 or 1.00E+00, read as whole numbers",
}


class Conventions:
    """Makes the guesses about a table's content, except those in `as_is`, and counts them."""

    def __init__(self, as_is: Collection[str]) -> None:
        self._as_is = as_is
        self._made: Counter[str] = Counter()

    def notes(self) -> Counter[str]:
        """How often each guess was made, by a line that says how to switch it off."""
        notes: Counter[str] = Counter()
        for guess, count in self._made.items():
            notes[f"{_NOTES[guess]} (--as-is {guess})"] = count
        return notes

    def document_rows(self, body: list[Row]) -> list[Row]:
        """The rows under a header, without those that hold units, totals or only a rule."""
        kept = []
        for position, (line, cells) in enumerate(body):
            if UNITS not in self._as_is and position == 0 and spreadsheets.are_units(cells):
                self._made[UNITS] += 1
            elif TOTALS not in self._as_is and spreadsheets.are_totals(cells):
                self._made[TOTALS] += 1
            elif not spreadsheets.is_rule(cells):
                kept.append((line, cells))
        return kept

    def cleaned(self, cells: list[str], field: str | None) -> list[str]:
        """The cells of one column, without what the program that wrote them has added."""
        cells = self._without_missing(cells, field)
        if field == "id":
            cells = self._whole_numbers(cells)
        return [self._without_authority(cell) for cell in cells]

    def rounded(self, cells: list[str]) -> list[str]:
        """The cells whose number has lost its last digits, as in 9.78E+12."""
        if NUMBERS in self._as_is:
            return []
        return [cell for cell in cells if spreadsheets.is_rounded(cell)]

    def _whole_numbers(self, ids: list[str]) -> list[str]:
        if NUMBERS in self._as_is:
            return ids
        restored = spreadsheets.whole_numbers(ids)
        self._made[NUMBERS] += sum(old != new for old, new in zip(ids, restored, strict=True))
        return restored

    def _without_missing(self, cells: list[str], field: str | None) -> list[str]:
        if MISSING in self._as_is:
            return cells
        if field in ("spatial", "coverage") and _are_country_codes(cells):
            return cells  # Among those, NA is Namibia.
        kept = []
        for cell in cells:
            if cell in _NO_VALUE:
                kept.append("")
            else:
                kept.append(cell)
        self._made[MISSING] += kept.count("") - cells.count("")
        return kept

    def _without_authority(self, cell: str) -> str:
        if AUTHORITY in self._as_is or "::" not in cell:
            return cell
        cell, count = _AUTHORITY.subn("", cell)
        self._made[AUTHORITY] += count
        return cell

    def joined(self, rows: list[Record], in_eprints: bool) -> list[Record]:
        """The records, where further rows with one id hold a document's further authors."""
        if ROWS in self._as_is:
            return rows
        records: list[Record] = []
        by_id: dict[str, Record] = {}
        for row in rows:
            ids = row.texts("id")
            first = None  # The record that the row may belong to.
            if ids:
                first = by_id.get(ids[0])
            elif in_eprints and records:
                first = records[-1]
            if first and not row.fault and _continues(row, first, in_eprints):
                first.take_in(row)
                self._made[ROWS] += 1
                continue
            records.append(row)
            if ids:
                by_id[ids[0]] = row
        return records


def _are_country_codes(cells: list[str]) -> bool:
    values = [cell for cell in cells if cell and cell not in _NO_VALUE]
    return bool(values) and all(_COUNTRY_CODE.fullmatch(value) for value in values)


def _continues(row: Record, first: Record, in_eprints: bool) -> bool:
    """Whether a row has no title, or repeats the first in all but names and keywords."""
    if not row.texts("title"):
        return in_eprints or bool(first.texts("title"))
    if in_eprints:
        return row.texts("title") == first.texts("title")
    new = set(row.values) - set(first.values)
    return bool(new) and all(value.field in _REPEATABLE for value in new)
