"""Rows of CSV and TSV, whichever delimiter the program that saved them chose."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_CELL_LENGTH
from lodserver.rdf.reading.unpacking import InputFile

_DELIMITERS = "\t;,|"  # The first wins a tie: the rarer in running text, and last the bar.
_HINT = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*(?:\n|\Z)', re.IGNORECASE)
_NOT_A_TABLE = re.compile(r"\s*<(?:\?xml|!doctype|html|head|body|table)\b", re.IGNORECASE)


class Record(NamedTuple):
    """A row of the file, and the line on which it starts."""

    line: int
    cells: list[str]
    source: str  # As written, with its line end.


class Delimited:
    """A CSV or TSV file, with its delimiter and quoting. It must have been through `as_utf8`."""

    def __init__(self, file: InputFile, warn: Callable[[str], None]) -> None:
        csv.field_size_limit(MAX_CELL_LENGTH)
        self._file = file
        sample = file.head(1 << 17).decode(errors="ignore")
        if _NOT_A_TABLE.match(sample):
            problem = "this is an HTML page or XML, not a table. Save the table as CSV or xlsx."
            raise InputError(file.name, problem)
        self._hint = _HINT.match(sample)
        if self._hint:
            self.delimiter = self._hint[1]
        else:
            self.delimiter = _delimiter(sample)
        # Whether spaces stand between a delimiter and a quotation mark.
        self.padded = bool(re.search(f'{re.escape(self.delimiter)} +"[^"\\s,;]', sample))
        self.quoted = True
        if self.delimiter == "\t":
            # Databases write TSV without quoting, so a cell may well begin with a quotation mark.
            try:
                for _ in self.records():
                    pass
            except InputError as error:
                self.quoted = False
                warn(
                    f"{file.name}, line {error.line}: a quotation mark does not enclose a whole "
                    "cell, so all quotation marks in the file were read as text."
                )

    def records(self) -> Iterator[Record]:
        """Everything in the file, empty rows too."""
        with self._file.path.open(encoding="utf-8", newline="") as stream:
            line = 1
            taken: list[str] = []  # The lines of the row that is being read.
            if self._hint:
                yield Record(line, [], next(stream))
                line += 1

            def lines() -> Iterator[str]:
                for text in stream:
                    taken.append(text)
                    yield text

            reader = csv.reader(
                lines(),
                delimiter=self.delimiter,
                strict=True,
                skipinitialspace=self.padded,
                quoting=csv.QUOTE_MINIMAL if self.quoted else csv.QUOTE_NONE,
            )
            try:
                for cells in reader:
                    yield Record(line, cells, "".join(taken))
                    line += len(taken)
                    taken.clear()
            except csv.Error as error:
                raise InputError(self._file.name, _problem(str(error)), line) from None


def _problem(cause: str) -> str:
    if "field limit" in cause:
        return (
            f"a cell is longer than the limit of {MAX_CELL_LENGTH:,} characters. "
            "Look for a quotation mark that is never closed."
        )
    return (
        "a cell opens with a quotation mark, and does not end with one. "
        'Close it, and write a quotation mark inside a cell twice ("").'
    )


class _Fit(NamedTuple):
    """How well a delimiter splits the rows of a sample. The greater fit is the better."""

    split_rows: int
    rows_of_one_width: int


def _delimiter(sample: str) -> str:
    """The delimiter that fits best, or a comma if none splits the rows."""
    fits = {delimiter: _fit(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=lambda delimiter: fits[delimiter])
    if not fits[best].split_rows:
        return ","
    return best


def _fit(sample: str, delimiter: str) -> _Fit:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
    widths = [len(row) for row in islice(reader, 200) if row] or [1]
    split = Counter(width for width in widths if width > 1)
    if widths[0] == 1 and split.total() * 2 < len(widths):
        return _Fit(0, 0)  # One column, in which some cells have this character.
    if delimiter == "|" and widths[0] == 1:
        return _Fit(0, 0)  # More often it stands between the values in one cell.
    return _Fit(split.total(), max(split.values(), default=0))
