"""A file's cells, before anything is known of what they mean."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from lodserver.convert.table.read.text import content_lines, title_block, unmarked
from lodserver.errors import InputError, suggestion
from lodserver.rdf.reading.delimited import Delimited
from lodserver.rdf.reading.sheet import Sheet
from lodserver.rdf.reading.tables import Row, filled_rows, without_fences
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.workbook import all_sheets


@dataclass
class Source:
    """The sheets of a workbook, the one sheet of CSV or of an outline, or tagged text."""

    name: str
    sheets: list[Sheet] = field(default_factory=list)
    layout: str = "table"
    text: str = ""  # If it is tagged.
    is_workbook: bool = False

    def name_of(self, sheet: Sheet) -> str:
        """What a sheet is called in messages."""
        return f"{self.name}, sheet '{sheet.title}'" if len(self.sheets) > 1 else self.name

    def sheet(self, title: str) -> Sheet:
        """The sheet that has this title. Without a title, and in a text file, the first."""
        if not title or not self.is_workbook:
            return self.sheets[0]
        for sheet in self.sheets:
            if sheet.title.strip().casefold() == title.strip().casefold():
                return sheet
        advice = suggestion(title, [sheet.title for sheet in self.sheets])
        raise InputError(self.name, f"no sheet '{title}' has content. {advice}")


def workbook_source(file: InputFile) -> Source:
    """The sheets of a workbook that have content."""
    sheets = [replace(sheet, rows=list(filled_rows(sheet.rows))) for sheet in all_sheets(file)]
    return Source(file.name, sheets, is_workbook=True)


def numbered_rows(name: str, table: Delimited, warn: Callable[[str], None]) -> list[Row]:
    """The filled rows of CSV or TSV, numbered as a spreadsheet would show them."""
    records = (record for record in table.records() if record.cells or not record.source.strip())
    rows = filled_rows((number, record.cells) for number, record in enumerate(records, 1))
    return list(without_fences(name, rows, warn))


def outline_source(name: str, text: str, warn: Callable[[str], None]) -> Source:
    """An outline as one column of indented cells, below the names and values of its title block."""
    lines = content_lines(name, text, warn)
    _, terms = title_block(name, lines)
    rows = [(line.number, line.text.split(": ", 1)) for line in lines[: len(lines) - len(terms)]]
    for line in map(unmarked, terms):
        rows.append((line.number, ["  " * line.indent + line.text]))
    return Source(name, [Sheet("", rows=rows)], "outline")
