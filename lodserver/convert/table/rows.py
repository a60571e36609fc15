"""From the rows of a table to entries."""

from collections.abc import Iterable, Sequence
from itertools import islice

from lodserver.convert.table.columns import FIELDS, Column, column_named
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.levels import Levels
from lodserver.errors import InputError, suggestion
from lodserver.rdf.reading.options import MAX_TITLE_ROWS
from lodserver.rdf.reading.tables import Row, column_key, fitted

_NAMING = ("prefLabel", "id", "level")


def _columns(cells: Sequence[str], options: TableOptions) -> list[Column | None]:
    return [options.columns.get(column_key(cell)) or column_named(cell) for cell in cells]


def header_position(rows: Iterable[Row], options: TableOptions) -> int | None:
    """A title may look like a heading ("Terms", or "Name, Garden"), so the best row wins."""
    best, most = None, 0
    for position, (_, cells) in enumerate(islice(rows, MAX_TITLE_ROWS + 1)):
        known = [column for column in _columns(cells, options) if column]
        if len(known) > most and any(column.field in _NAMING for column in known):
            best, most = position, len(known)
            if most > 1 and most * 2 > sum(1 for cell in cells if cell.strip()):
                break
    return best


def table_entries(
    file: str, rows: list[Row], options: TableOptions, problems: Problems
) -> list[Entry]:
    position = header_position(rows, options)
    if position is None:
        raise InputError(
            file,
            "no row names a column of terms, such as prefLabel, term or level 1. Add a header, "
            "or say which column it is with: lodserver convert table --column 'HEADING=prefLabel'.",
            rows[0][0] if rows else None,
        )
    header_line, header = rows[position]
    columns = _columns(header, options)
    for line, cells in rows[:position]:
        if sum(1 for cell in cells if cell.strip()) > 2:
            problem = f"this row is above the header (line {header_line}), and was left out."
            problems.doubt(f"above {file}", file, line, problem)
    levels = Levels(columns, options.language, problems)
    entries = []
    unread: dict[int, int] = {}
    for line, cells in fitted(file, rows[position + 1 :], len(header)):
        if cells == [cell.strip() for cell in header] and len(header) > 1:
            continue  # Repeated on each page, or where two exports were joined.
        entry = Entry(file, line)
        for number, (column, cell) in enumerate(zip(columns, cells, strict=True)):
            if cell and not column:
                unread[number] = unread.get(number, 0) + 1
            elif cell and column and column.field != "ignore":
                entry.values.append(Value(column, cell, line))
        if entry.values:
            entries += levels.place(entry)
    for number, count in sorted(unread.items()):
        problems.doubt(
            f"column {number} of {file}", file, header_line, _unknown(header, number, count)
        )
    if not entries:
        problems.error(file, header_line, "there are no terms below the header. Export it again.")
    return entries


def _unknown(header: list[str], number: int, count: int) -> str:
    values = "its value was" if count == 1 else f"its {count:,} values were"
    if not (heading := header[number].strip()):
        return f"column {number + 1} has no heading, and {values} left out. Give it one."
    advice = suggestion(heading, FIELDS)
    return (
        f"the column '{heading}' is unknown, and {values} left out. "
        + (f"{advice} " if advice.endswith("?") else "")
        + f"Rename it, or use 'convert table' with --column '{heading}=note' or '{heading}=ignore'."
    )
