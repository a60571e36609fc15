"""From the rows of a table to entries."""

import re
from collections.abc import Mapping, Sequence

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.guess.hierarchy import guess_hierarchy
from lodserver.convert.table.guess.hints import is_sentence
from lodserver.convert.table.guess.levels import Levels, with_arrows
from lodserver.convert.table.guess.meanings import guess_columns
from lodserver.convert.table.guess.shapes import header_row_count
from lodserver.convert.table.guess.warnings import (
    note_repeated_terms,
    note_unread,
    note_unused_levels,
)
from lodserver.convert.table.headings import name_key
from lodserver.convert.table.prefixed_iris import is_link
from lodserver.convert.table.read.cleaning import (
    add_missing_parents,
    drop_help,
    drop_placeholders,
    drop_remarks,
    drop_root,
    join_section_codes,
    unwrap_cells,
)
from lodserver.convert.table.read.description import (
    declared_prefixes,
    is_description_row,
    scheme_entry,
)
from lodserver.convert.table.read.grid import Grid, mostly
from lodserver.convert.table.read.header import header_position, heading_count, shaped_header
from lodserver.convert.table.read.subjects import subject_columns
from lodserver.convert.table.read.text import indent_of
from lodserver.errors import InputError
from lodserver.rdf.reading.tables import Row, fitted

_COLLECTION_ID = re.compile(r"collection(uri|iri|id)")
_MOST_TITLE_LINES = 6  # More are rather terms, above one that looks like a heading.
_RULE = re.compile(r":?[-=]{3,}:?")
_TRIPLES = (
    "it has a row for each triple, and not for each concept. Export the vocabulary as Turtle or "
    "RDF/XML, as with a CONSTRUCT query, and publish that."
)
_NO_TERMS = (
    "no row names a column of terms, such as prefLabel, term or level 1. Add a header, "
    "or say which column it is with: lodserver convert table --column 'HEADING=prefLabel'. "
    "Without a header, write 'column 1' for HEADING."
)


def table_entries(
    file: str,
    rows: list[Row],
    options: TableOptions,
    problems: Problems,
    prefixes: Mapping[str, str] | None = None,
) -> list[Entry]:
    """What a table describes: the scheme, if rows above the header do, and an entry for each row.

    `prefixes` are those that other sheets of the workbook declare.
    """
    above, header, body = _parts(file, rows, options)
    scheme = scheme_entry(file, above)
    if not (scheme and scheme.first("id")):  # Below a scheme's IRI, the tools allow any remarks.
        _note_rows_above(file, above, header, problems)
    entries = []
    for part_header, part_body in _tables(header, body, options):
        entries += _entries(file, part_header, part_body, options, problems)
    for entry in entries:
        entry.scheme = scheme
    if scheme:
        entries.insert(0, scheme)
    declared = {**(prefixes or {}), **declared_prefixes(above)}
    for entry in entries:
        entry.prefixes = declared
    return entries


def require_terms(file: str, line: int, entries: Sequence[Entry], problems: Problems) -> None:
    """Notes an error if the entries hold no term."""
    if all(entry.kind == "scheme" for entry in entries):
        problems.error(file, line, "there are no terms below the header. Export it again.")


def is_collection_header(cells: Sequence[str]) -> bool:
    """Whether a header is that of a table of collections."""
    return bool(cells and _COLLECTION_ID.fullmatch(name_key(cells[0])))


def _parts(file: str, rows: list[Row], options: TableOptions) -> tuple[list[Row], Row, list[Row]]:
    """The rows above the header, the header and the rows below. A missing header has line 0."""
    if not rows:
        raise InputError(file, _NO_TERMS)
    if _is_list_of_triples(rows):
        raise InputError(file, _TRIPLES)
    position = header_position(rows, options)
    if position is not None and not _is_within_glossary(rows, position):
        return rows[:position], rows[position], rows[position + 1 :]
    width = max(len(cells) for _, cells in rows)
    start = shaped_header(rows, options)
    if start is not None:
        has_header = start > 0 and sum(1 for cell in rows[start - 1][1] if cell.strip()) > 1
    else:
        start = header_row_count(rows)
        has_header = bool(start)
    if start is None:
        first_line, _ = rows[0]
        raise InputError(file, _NO_TERMS, first_line)
    if has_header:
        return rows[: start - 1], rows[start - 1], rows[start:]
    return rows[:start], (0, [""] * width), rows[start:]


def _is_list_of_triples(rows: list[Row]) -> bool:
    """Whether the rows are statements: an IRI, then a term of RDF or SKOS, then a value."""
    body = [cells for _, cells in rows[1:] if len(cells) > 2]
    if not mostly(is_link, [cells[0].strip() for cells in body]):
        return False
    predicates = {cells[1].strip() for cells in body}
    columns = [column_named(predicate) for predicate in predicates if is_link(predicate)]
    fields = {column.field for column in columns if column}
    return len(columns) == len(predicates) and {"prefLabel", "type"} <= fields


def _is_within_glossary(rows: list[Row], position: int) -> bool:
    """Whether what looks like a header is a term such as "Name", explained like all the others."""
    _, cells = rows[position]
    is_explained = len(cells) > 1 and is_sentence(cells[1]) and not column_named(cells[1])
    return position > 0 and is_explained and header_row_count(rows) == 0


def _note_rows_above(file: str, rows: list[Row], header: Row, problems: Problems) -> None:
    """Warns of the rows above the header that may be more than a title."""
    header_line, headings = header
    unread = [(line, cells) for line, cells in rows if not _is_template_row(cells)]
    # In a list without a header, any term may look like a heading.
    most_lines = 1 if len(headings) == 1 else _MOST_TITLE_LINES
    for line, cells in unread:
        if sum(1 for cell in cells if cell.strip()) > 2 or len(unread) > most_lines:
            problem = f"this row is above the header (line {header_line}), and was left out."
            problems.doubt(f"above {file}", file, line, problem)


def _is_template_row(cells: list[str]) -> bool:
    """Whether a row describes the scheme or the columns, so that no term is lost with it."""
    filled = [cell.strip().casefold() for cell in cells if cell.strip()]
    about_columns = [c for c in filled if c.startswith(("skos:", "required", "optional"))]
    return is_description_row(cells) or len(about_columns) > 1


def _tables(header: Row, body: list[Row], options: TableOptions) -> list[tuple[Row, list[Row]]]:
    """The header and the rows of each table, since collections may follow the concepts."""
    tables: list[tuple[Row, list[Row]]] = [(header, [])]
    headings = [cell.strip() for cell in header[1]]
    for line, cells in body:
        trimmed = [cell.strip() for cell in cells]
        if len(headings) > 1 and _filled(trimmed) == _filled(headings):
            continue  # Repeated on each page, or where two exports were joined.
        if is_collection_header(cells) and heading_count(cells, options) > 2:
            tables.append(((line, cells), []))
        elif not all(_RULE.fullmatch(cell) for cell in trimmed if cell):
            tables[-1][1].append((line, cells))
    return tables


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _entries(
    file: str, header: Row, body: list[Row], options: TableOptions, problems: Problems
) -> list[Entry]:
    line, headings = header
    grid = Grid(file, line, headings, list(fitted(file, body, len(headings))))
    grid.read_headings(options)
    drop_help(grid, options, problems)
    unwrap_cells(grid, problems)
    join_section_codes(grid, problems)
    guess_columns(grid, options, problems)
    if grid.having("") and not grid.having("id", "notation", "prefLabel", "level", "path"):
        raise InputError(file, _NO_TERMS, line)
    drop_remarks(grid, problems)
    drop_placeholders(grid, problems)
    add_missing_parents(grid, problems)
    drop_root(grid, problems)
    note_unread(grid, problems)
    note_repeated_terms(grid, problems)
    entries = _placed(grid, options, problems)
    if is_collection_header(headings):
        for entry in entries:
            entry.kind = "collection"
    else:
        guess_hierarchy(entries, _indents(grid, body), options, problems)
        note_unused_levels(grid, entries, options, problems)
    return entries


def _placed(grid: Grid, options: TableOptions, problems: Problems) -> list[Entry]:
    for number in grid.having("path"):
        for (_, cells), path in zip(grid.body, with_arrows(grid.cells(number)), strict=True):
            cells[number] = path
    columns = _read_columns(grid)
    subjects = subject_columns(grid, problems)
    levels = Levels(grid.columns, options.language, problems)
    entries = []
    for line, cells in grid.body:
        values = []
        for number, column in columns.items():
            if not cells[number]:
                continue
            holder = cells[subjects[number]] if number in subjects else ""
            values.append(Value(column, cells[number], line, holder))
        if values:
            entries += levels.place(Entry(grid.file, line, values))
    return entries


def _read_columns(grid: Grid) -> dict[int, Column]:
    """The columns that are read, by their numbers, in the order in which their values count."""
    numbers = list(range(len(grid.columns)))
    if not grid.guessed.issuperset(grid.having("prefLabel")):
        # An IRI is made from the first label, and a guessed translation must not change it.
        numbers.sort(key=lambda number: number in grid.guessed)
    columns = {}
    for number in numbers:
        column = grid.column(number)
        if column.field not in ("", "ignore"):
            columns[number] = column._replace(heading=grid.heading(number))
    return columns


def _indents(grid: Grid, body: list[Row]) -> dict[int, int]:
    """The indent on each line: that of the term, or else that of its code."""
    for number in (*grid.having("prefLabel")[:1], *grid.having("notation")[:1]):
        cells = {line: row[number] for line, row in body if number < len(row) and row[number]}
        indents = {line: indent_of(cell) for line, cell in cells.items()}
        is_right_aligned = len({len(cell) for cell in cells.values()}) == 1
        if len(set(indents.values())) > 1 and not is_right_aligned:
            return indents
    return {}
