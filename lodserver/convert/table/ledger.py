"""What became of each filled cell."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lodserver.convert.table.entries import Entry, Value
from lodserver.rdf.reading.sheet import letter_of
from lodserver.rdf.reading.tables import Row

_Place = tuple[str, int, str]  # A file with its sheet, a row, and the letter of a column.


class Unused(NamedTuple):
    """A cell, or one of several values in it, that ended in no statement."""

    file: str  # With its sheet, if it has several.
    row: int
    column: str
    text: str
    reason: str


class Ledger:
    """A cell counts as unused until whatever writes its statement says otherwise."""

    def __init__(self) -> None:
        self._settled: set[_Place] = set()
        self._reasons: dict[_Place, str] = {}
        self._values: list[Unused] = []

    def explain(self, file: str, row: int, letter: str, reason: str) -> None:
        """Says why a cell was not used, should that be so in the end."""
        self._reasons[file, row, letter] = reason

    def settle(self, file: str, row: int, letter: str) -> None:
        """Notes that a cell was used."""
        self._settled.add((file, row, letter))

    def use(self, entry: Entry, value: Value) -> None:
        """Notes that a value's cell ended in a statement."""
        self._settled.add((entry.file, value.line, value.column.letter))

    def leave(self, entry: Entry, value: Value, reason: str) -> None:
        """Notes that a value was left out, though others in its cell may be used."""
        self.use(entry, value)
        self._values.append(Unused(entry.file, value.line, value.column.letter, value.text, reason))

    def unused_values(self) -> list[Unused]:
        """The values that were left out."""
        return list(dict.fromkeys(self._values))

    def unused_cells(self, file: str, rows: Iterable[Row], reason: str) -> Iterator[Unused]:
        """The filled cells of a sheet that were not used. `reason` is for those never read."""
        for row, cells in rows:
            for number, cell in enumerate(cells):
                place = (file, row, letter_of(number))
                if place not in self._settled and cell.strip():
                    yield Unused(*place, cell.strip(), self._reasons.get(place, reason))
