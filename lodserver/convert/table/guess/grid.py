"""A table as columns of cells, while it is being worked out what they mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.hints import Hint, hint_of
from lodserver.rdf.reading.tables import Row, column_key

_MOST = 0.9
_DISTINCT_SHARE = 0.75


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    """Whether there are cells, and nine in ten of them pass the test."""
    return bool(cells) and sum(1 for cell in cells if test(cell)) >= len(cells) * _MOST


def numbered_heading(number: int) -> str:
    """What a column is called that has no heading. Columns are counted from 0."""
    return f"column {number + 1}"


@dataclass
class Grid:
    """A header and the rows below it, which have a trimmed cell for each column."""

    file: str
    line: int  # Of the header, or 0 if there is none.
    header: list[str]
    body: list[Row]
    columns: list[Column | None] = field(default_factory=list)
    stated: set[int] = field(default_factory=set)  # The columns that an option names.
    guessed: set[int] = field(default_factory=set)
    # What was done to the cells, for a recipe to do the same.
    help_rows: int = 0
    skipped: list[int | str] = field(default_factory=list)
    details: dict[int, dict[str, Any]] = field(default_factory=dict)  # Fields of `Column`.

    def read_headings(self, options: TableOptions) -> None:
        """Gives each column the meaning that an option or its heading states."""
        self.columns = []
        for number, heading in enumerate(self.header):
            column = options.columns.get(column_key(heading))
            column = column or options.columns.get(column_key(numbered_heading(number)))
            if column:
                self.stated.add(number)
            self.columns.append(column or column_named(heading))

    def cells(self, number: int) -> list[str]:
        """The cells of a column, empty ones too."""
        return [cells[number] for _, cells in self.body]

    def filled(self, number: int) -> list[str]:
        """The cells of a column that are not empty."""
        return [cell for cell in self.cells(number) if cell]

    def rows_of(self, numbers: Sequence[int]) -> list[tuple[str, ...]]:
        """Each row's cells in these columns."""
        columns = [self.cells(number) for number in numbers]
        return list(zip(*columns, strict=True))

    def column(self, number: int) -> Column:
        """A column's meaning. The field of an unknown one is ""."""
        return self.columns[number] or Column("")

    def having(self, *fields: str) -> list[int]:
        """The numbers of the columns of these fields that hold values."""
        numbers = [n for n in range(len(self.header)) if self.column(n).field in fields]
        return [number for number in numbers if self._has_values(number)]

    def _has_values(self, number: int) -> bool:
        return any(cells[number] for _, cells in self.body)

    def open(self, *fields: str) -> list[int]:
        """The columns of these fields that hold values, and that no option has settled."""
        return [number for number in self.having(*fields) if number not in self.stated]

    def hint(self, number: int) -> Hint:
        """What the words of a column's heading suggest."""
        return hint_of(self.header[number])

    def heading(self, number: int) -> str:
        """What a column is called in messages and options."""
        return " ".join(self.header[number].split()) or numbered_heading(number)

    def guess(self, number: int, column: Column) -> None:
        """Gives a column a meaning that its heading does not state."""
        self.columns[number] = column
        self.guessed.add(number)

    def note(self, number: int, **details: Any) -> None:
        """Notes how a column is written, whatever it turns out to mean."""
        self.details.setdefault(number, {}).update(details)

    def note_empty(self, number: int, word: str) -> None:
        """Notes a word that stands for no value in a column."""
        words = self.details.get(number, {}).get("empty", ())
        self.note(number, empty=tuple(dict.fromkeys([*words, word])))

    def is_key(self, number: int) -> bool:
        """Whether nearly every row has a value of its own in this column."""
        if self.having("language"):
            return mostly(bool, self.cells(number))
        return len(set(self.filled(number))) >= len(self.body) * _DISTINCT_SHARE
