"""The rows of a table that its recipe has read, with their cells as they are meant."""

import re
from collections.abc import Iterator

from lodserver.convert.table.apply.cells import squeezed
from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.ledger import Ledger
from lodserver.rdf.reading.sheet import letter_of

Cells = dict[int, str]  # The filled ones of a row, trimmed, by the numbers of their columns.

_RULE = re.compile(r":?[-=]{3,}:?")


class Cleaner:
    """Leaves out the rows and cells that a recipe says to, and enters why in the ledger."""

    def __init__(self, placed: Placed, ledger: Ledger) -> None:
        self._placed = placed
        self._ledger = ledger
        table, columns = placed.table, placed.columns
        self._header = [heading.strip() for heading in placed.headings if heading.strip()]
        self._skipped_texts = [squeezed(text) for text in table.skip if isinstance(text, str)]
        self._wrappings = {
            n: column.written_as for n, column in columns.items() if column.written_as
        }
        self._fillings = {
            number: placed.numbers[column.fills]
            for number, column in columns.items()
            if column.fills in placed.numbers
        }
        self._empty = {
            number: {*table.empty, *column.empty}
            for number, column in columns.items()
            if table.empty or column.empty
        }

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """The number and the cells of each row that is read."""
        span = self._placed.span
        count = 0
        for row, raw in self._placed.body:
            trimmed = map(str.strip, raw[span.start : span.stop])
            cells = {number: text for number, text in enumerate(trimmed, span.start) if text}
            self._drop_struck(row, cells)
            if not cells:
                continue
            reason = self._why_no_row(cells)
            if not reason:
                count += 1
                self._unwrap(cells)
                reason = self._why_skipped(row, count, cells)
            if reason:
                self._drop(row, cells, list(cells), reason)
                continue
            self._fill(row, cells)
            empty = [n for n, words in self._empty.items() if cells.get(n) in words]
            self._drop(row, cells, empty, "it only says that there is no value")
            yield row, cells

    def _drop(self, row: int, cells: Cells, numbers: list[int], reason: str) -> None:
        for number in numbers:
            self._ledger.explain(self._placed.name, row, letter_of(number), reason)
            del cells[number]

    def _drop_struck(self, row: int, cells: Cells) -> None:
        if self._placed.table.skip_struck:
            struck = self._placed.sheet.struck
            is_whole_row = (row, self._placed.area.left) in struck
            numbers = [number for number in cells if is_whole_row or (row, number) in struck]
            self._drop(row, cells, numbers, "it is struck through, or the start of its row is")

    def _why_no_row(self, cells: Cells) -> str:
        if len(self._placed.headings) > 1 and list(cells.values()) == self._header:
            return "its row repeats the header"
        if all(map(_RULE.fullmatch, cells.values())):
            return "its row is only a rule"
        return ""

    def _why_skipped(self, row: int, count: int, cells: Cells) -> str:
        table = self._placed.table
        if count <= table.help_rows:
            return "its row explains the columns"
        if not table.skip:
            return ""
        first = squeezed(next(iter(cells.values())))
        if row in table.skip or any(_fits(first, text) for text in self._skipped_texts):
            return "its row is skipped"
        return ""

    def _unwrap(self, cells: Cells) -> None:
        for number, marks in self._wrappings.items():
            before, _, after = marks.partition("*")
            text = cells.get(number, "")
            if len(text) >= len(marks) - 1 and text.startswith(before) and text.endswith(after):
                cells[number] = text.removeprefix(before).removesuffix(after).strip()

    def _fill(self, row: int, cells: Cells) -> None:
        for number, other in self._fillings.items():
            if number in cells and other not in cells:
                cells[other] = cells[number]
                self._ledger.settle(self._placed.name, row, letter_of(number))


def _fits(cell: str, skipped: str) -> bool:
    """Whether a cell is the skipped text, or begins as one that ends in * does."""
    return cell == skipped or (skipped.endswith("*") and cell.startswith(skipped[:-1]))
