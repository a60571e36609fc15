"""Released functions that read a table in one step. Each now guesses a recipe, and applies it."""

from collections.abc import Mapping, Sequence

from lodserver.convert.table.apply.rows import position_called
from lodserver.convert.table.apply.tables import read_by_recipe
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.grid import Grid
from lodserver.convert.table.guess.recipes import guess_recipe
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import Source, workbook_source
from lodserver.convert.table.read.text import Line, unmarked
from lodserver.rdf.reading.sheet import Sheet
from lodserver.rdf.reading.tables import Row
from lodserver.rdf.reading.unpacking import InputFile


def _entries(source: Source, options: TableOptions, problems: Problems) -> list[Entry]:
    recipe = guess_recipe(source, options, None, problems)
    return read_by_recipe(source, recipe, problems, lambda _warning: None).entries


def table_entries(
    file: str,
    rows: list[Row],
    options: TableOptions,
    problems: Problems,
    prefixes: Mapping[str, str] | None = None,
) -> list[Entry]:
    """The entries of a table. `prefixes` are those that other sheets declare."""
    entries = _entries(Source(file, [Sheet("", rows=rows)]), options, problems)
    for entry in entries:
        entry.prefixes = {**(prefixes or {}), **entry.prefixes}
    return entries


def workbook_entries(file: InputFile, options: TableOptions, problems: Problems) -> list[Entry]:
    """The entries of the sheet with the concepts, and of the sheets that belong to it."""
    return _entries(workbook_source(file), options, problems)


def outline_entries(
    file: str, lines: Sequence[Line], options: TableOptions, problems: Problems
) -> list[Entry]:
    """An entry for each line, and for each term in a path that has no line."""
    rows = [(line.number, ["  " * line.indent + line.text]) for line in map(unmarked, lines)]
    return _entries(Source(file, [Sheet("", rows=rows)], "outline"), options, problems)


def subject_columns(grid: Grid, problems: Problems) -> dict[int, int]:
    """For each column that is about the IRI in another, the number of that other."""
    subjects = {}
    for number in grid.having("property"):
        name = grid.column(number).subject
        subject = position_called(grid.header, name) if name else None
        if subject is not None:
            subjects[number] = subject
        elif name:
            problems.error(grid.file, grid.line, f"there is no column '{name}'.")
    return subjects
