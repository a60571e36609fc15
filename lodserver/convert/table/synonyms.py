"""What stands between several labels in one cell."""

import re
from collections import defaultdict

from lodserver.convert.table.columns import heading_of
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value

_SEMICOLON = r"(?<!&amp)(?<!&[lg]t)(?<!&quot);"  # Exports leave HTML escapes in labels.
_COMMA = r",(?!\d)(?![^()]*\))"  # Not as in 1,2-diol, or within brackets.
_OTHER_MARK = re.compile(f"{_SEMICOLON}|##")
# VocExcel's heading, and any other that announces several labels.
_LIST_HEADING = re.compile(r"alternate.?label|(label|synonym|term|name|aliase)s\b", re.IGNORECASE)


class Synonyms:
    """Splits the cells of other and hidden labels, by what the whole file uses."""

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

    def split(self, cell: Value) -> list[str]:
        """The labels in a cell."""
        if cell.column.field in self._with_bars:
            return re.split(r"[|\n]", cell.text)
        if cell.column.heading in self._with_commas:
            return re.split(rf"{_COMMA}|\n", cell.text)
        return re.split(rf"{_SEMICOLON}|\n", cell.text)

    def _note_semicolons(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        for file, cell in cells:
            if cell.column.field not in self._with_bars:
                continue
            for label in self.split(cell):
                if re.search(_SEMICOLON, label):
                    problem = (
                        f"'{label.strip()}' was read as one label, because this column separates "
                        "labels with |. If that is right, confirm it with --separator '|'."
                    )
                    problems.doubt("semicolon", file, cell.line, problem)

    def _settle_commas(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        """A comma may separate labels, or invert one, as in "Salt, rock"."""
        column = cells[0][1].column
        if not column.heading or column.field in self._with_bars:
            return
        unmarked = [(file, cell) for file, cell in cells if not _OTHER_MARK.search(cell.text)]
        with_commas = [(file, cell) for file, cell in unmarked if re.search(_COMMA, cell.text)]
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
