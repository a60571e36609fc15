"""Guessing what stands between several labels in a cell."""

import re
from collections import defaultdict

from lodserver.convert.table.apply.cells import COMMA, SEMICOLON, labels_in
from lodserver.convert.table.columns import Column, heading_of
from lodserver.convert.table.entries import Entry, TableOptions, Value
from lodserver.convert.table.problems import Problems

_OTHER_MARK = re.compile(f"{SEMICOLON}|##")
# VocExcel's heading, and any other that announces several labels.
_LIST_HEADING = re.compile(r"alternate.?label|(label|synonym|term|name|aliase)s\b", re.IGNORECASE)


class Synonyms:
    """Finds what stands between other labels, and between hidden ones, in the whole file."""

    def __init__(self, entries: list[Entry], options: TableOptions, problems: Problems) -> None:
        self._with_bars: set[str] = set()  # Fields.
        self._with_commas: set[str] = set()  # Headings.
        if options.separator:
            return
        columns: dict[str, list[tuple[str, Value]]] = defaultdict(list)
        for entry in entries:
            for value in entry.all("altLabel", "hiddenLabel"):
                if not value.column.separator:
                    columns[value.column.heading].append((entry.file, value))
                    if "|" in value.text:
                        self._with_bars.add(value.column.field)
        for cells in columns.values():
            self._note_semicolons(cells, problems)
            self._settle_commas(cells, problems)

    def marks_in(self, column: Column) -> str:
        """What a recipe calls the marks in a column, or "" for the usual semicolons."""
        if column.field in self._with_bars:
            return "bars"
        return "commas" if column.heading in self._with_commas else ""

    def split(self, cell: Value) -> list[str]:
        """The labels in a cell."""
        return labels_in(cell.text, self.marks_in(cell.column))

    def _note_semicolons(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        for file, cell in cells:
            if cell.column.field not in self._with_bars:
                continue
            for label in self.split(cell):
                if re.search(SEMICOLON, label):
                    problem = (
                        f"'{label.strip()}' was read as one label, because this column separates "
                        "labels with |. If that is right, confirm it with --separator '|'."
                    )
                    problems.doubt("semicolon", file, cell.line, problem, cell.column.letter)

    def _settle_commas(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        """A comma may separate labels, or invert one, as in "Salt, rock"."""
        column = cells[0][1].column
        if not column.heading or column.field in self._with_bars:
            return
        unmarked = [(file, cell) for file, cell in cells if not _OTHER_MARK.search(cell.text)]
        with_commas = [(file, cell) for file, cell in unmarked if re.search(COMMA, cell.text)]
        if not with_commas:
            return
        file, cell = with_commas[0]
        if _LIST_HEADING.search(column.heading) and len(unmarked) == len(cells):
            self._with_commas.add(column.heading)
            count, other_mark = "several labels", ";"
        else:
            count, other_mark = "one label", ","
        meaning = column._replace(separator=other_mark)
        reading = (
            f"read a cell with commas, such as '{' '.join(cell.text.split())[:60]}', as {count}."
        )
        problems.guess(
            file, cell.line, reading, f"--column '{column.heading}={heading_of(meaning)}'"
        )
