"""xls2rdf's `subjectColumn`: a column that is about the IRI in another column of its row."""

import re
from string import ascii_uppercase

from lodserver.convert.table.entries import Problems
from lodserver.convert.table.read.grid import Grid


def subject_columns(grid: Grid, problems: Problems) -> dict[int, int]:
    """For the number of each such column, the number of the column that it is about."""
    subjects = {}
    for number in grid.having("property"):
        name = grid.column(number).subject
        if not name:
            continue
        subject = _column_called(grid, name)
        if subject is None:
            problem = (
                f"'{grid.heading(number)}' is about the column '{name}', but there is none. "
                "Give that column's letter or heading."
            )
            problems.error(grid.file, grid.line, problem)
        else:
            subjects[number] = subject
    return subjects


def _column_called(grid: Grid, name: str) -> int | None:
    """The column that has this name as its heading, its `id` parameter or its letter."""
    id_parameter = re.compile(rf"""\bid\s*=\s*["']?{re.escape(name)}["') ]""")
    for number, heading in enumerate(grid.header):
        if heading.partition("(")[0].strip() == name or id_parameter.search(heading):
            return number
    for number in range(len(grid.header)):
        if _letters(number) == name:
            return number
    return None


def _letters(number: int) -> str:
    """What a spreadsheet calls a column: A to Z, then AA. Columns are counted from 0."""
    rounds, letter = divmod(number, len(ascii_uppercase))
    if rounds:
        return _letters(rounds - 1) + ascii_uppercase[letter]
    return ascii_uppercase[letter]
