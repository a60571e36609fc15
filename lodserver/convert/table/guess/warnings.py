"""Warnings about a table's columns, once it is settled what they mean."""

from lodserver.convert.table.columns import column_named
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.grid import Grid
from lodserver.convert.table.headings import FIELDS
from lodserver.convert.table.problems import Problems
from lodserver.errors import suggestion

_FEW_ROWS = 5
_MANY_REPEATS = 3  # Rows for each term, on average.


def note_repeated_terms(grid: Grid, problems: Problems) -> None:
    """Warns of a column of terms that repeats itself, as one that names groups does."""
    keys = [number for number in grid.having("id", "notation") if grid.is_key(number)]
    columns = grid.open("prefLabel")
    if not keys or not columns or grid.having("language", "level", "broader"):
        return
    terms, heading = grid.filled(columns[0]), grid.heading(columns[0])
    if len(terms) > _FEW_ROWS and len(set(terms)) * _MANY_REPEATS <= len(terms):
        problem = (
            f"the column '{heading}' has only {len(set(terms)):,} different terms in "
            f"{len(terms):,} rows. If it names groups, use 'convert table' with "
            f"--column '{heading}=category'."
        )
        problems.doubt("repeated", grid.file, grid.line, problem)


def note_unused_levels(
    grid: Grid, entries: list[Entry], options: TableOptions, problems: Problems
) -> None:
    """Warns of a column of levels from which no hierarchy came."""
    if options.hierarchy or any(e.parent or e.all("broader", "narrower") for e in entries):
        return
    for number in grid.open("depth"):
        heading = grid.heading(number)
        problem = (
            f"the column '{heading}' gives no hierarchy, and was left out. To keep its values, "
            f"use 'convert table' with --column '{heading}=note'."
        )
        problems.doubt("no levels", grid.file, grid.line, problem)


def note_unread(grid: Grid, problems: Problems) -> None:
    """Warns of each column that holds values and has no meaning."""
    for number in grid.having(""):
        problem = _unknown(grid.header[number].strip(), number, len(grid.filled(number)))
        problems.doubt(f"column {number} of {grid.file}", grid.file, grid.line, problem)


def _unknown(heading: str, number: int, count: int) -> str:
    values = "its value was" if count == 1 else f"its {count:,} values were"
    if not heading:
        return f"column {number + 1} has no heading, and {values} left out. Give it one."
    state = "does not hold what its name says" if column_named(heading) else "is unknown"
    problem = f"the column '{heading}' {state}, and {values} left out. "
    advice = suggestion(heading, FIELDS)
    if advice.endswith("?") and not column_named(heading):
        problem += f"{advice} "
    return (
        f"{problem}Rename it, or use 'convert table' with --column '{heading}=note' or "
        f"'{heading}=ignore'."
    )
