"""Guessing the tables on one sheet: their headers, their columns and their hierarchy."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lodserver.convert.table.apply.parents import indents_of
from lodserver.convert.table.apply.placing import place_tables
from lodserver.convert.table.apply.rows import RowReader
from lodserver.convert.table.columns import column_named
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.cleaning import (
    add_missing_parents,
    drop_help,
    drop_placeholders,
    drop_remarks,
    drop_root,
    join_section_codes,
    note_top_marks,
    unwrap_cells,
)
from lodserver.convert.table.guess.drafts import draft_of, guess_identity
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.header import header_position, heading_count, shaped_header
from lodserver.convert.table.guess.hierarchy import guess_hierarchy
from lodserver.convert.table.guess.hints import is_sentence
from lodserver.convert.table.guess.meanings import guess_columns
from lodserver.convert.table.guess.shapes import header_row_count
from lodserver.convert.table.guess.warnings import (
    note_repeated_terms,
    note_unread,
    note_unused_levels,
)
from lodserver.convert.table.headings import name_key
from lodserver.convert.table.prefixed_iris import is_link
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.description import is_description_row, scheme_entry
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.recipe.model import Table
from lodserver.errors import InputError
from lodserver.rdf.reading.sheet import Sheet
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
    "Without a header, write 'column 1' for HEADING. Or use --save-recipe, and correct the recipe."
)


class Guess(NamedTuple):
    """A table of a recipe, and the entries that it gives."""

    table: Table
    entries: list[Entry]


def guess_tables(
    file: str, rows: list[Row], options: TableOptions, problems: Problems
) -> list[Guess]:
    """The tables in these rows. Where no column seems to hold terms, that is noted as an error."""
    try:
        above, header, body = _parts(file, rows, options)
    except InputError as error:
        problems.error(file, error.line or 0, error.problem)
        return [Guess(_unknown_table(file, rows), [])]
    scheme = scheme_entry(file, above)
    if not (scheme and scheme.first("id")):  # Below a scheme's IRI, the tools allow any remarks.
        _note_rows_above(file, above, header, problems)
    grids, tables = [], []
    for part_header, part_body in _tables(header, body, options):
        grid = _grid(file, part_header, part_body, options, problems)
        table = draft_of(grid, grid.line or body[0][0], _filled_columns(body))
        grids.append(grid)
        tables.append(table)
        table.described_above = any(is_description_row(cells) for _, cells in above) or bool(scheme)
        if is_collection_header(grid.header):
            table.holds = "collections"
    guesses = tried(file, rows, tables, options)
    for (table, entries, indents), grid in zip(guesses, grids, strict=True):
        if table.holds == "concepts" and (options.hierarchy or not grid.having("broader")):
            table.hierarchy = guess_hierarchy(entries, indents, options, problems)
            note_unused_levels(grid, entries, options, problems)
        guess_identity(table, entries, options)
    return [Guess(table, entries) for table, entries, _ in guesses]


def _filled_columns(rows: list[Row]) -> set[int]:
    return {number for _, cells in rows for number, cell in enumerate(cells) if cell.strip()}


def _unknown_table(file: str, rows: list[Row]) -> Table:
    """A table whose first row is its header, for a person to say what its columns mean."""
    width = max((len(cells) for _, cells in rows), default=0)
    (line, header), *body = list(fitted(file, rows, width)) or [(1, [])]
    return draft_of(Grid(file, line, header, body, [None] * width), line, _filled_columns(rows))


def tried(
    file: str, rows: list[Row], tables: list[Table], options: TableOptions
) -> list[tuple[Table, list[Entry], dict[int, int]]]:
    """Each table with its entries and its rows' indents. Faults are left for the conversion."""
    unheard = Problems(lambda _warning: None, strict=False)
    found = []
    for placed in place_tables(Source(file, [Sheet("", rows=rows)]), tables, unheard):
        entries = RowReader(placed, options.language, unheard).entries()
        found.append((placed.table, entries, indents_of(placed)))
    return found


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
        raise InputError(file, _NO_TERMS, first_line, "row")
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
            problem = f"this row is above the header (row {header_line}), and was left out."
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


def _grid(
    file: str, header: Row, body: list[Row], options: TableOptions, problems: Problems
) -> Grid:
    """The rows as a grid in which each column has its meaning, if one can be guessed."""
    line, headings = header
    clipped = [(row, cells[: len(headings)]) for row, cells in body]
    grid = Grid(file, line, headings, list(fitted(file, clipped, len(headings))))
    grid.read_headings(options)
    drop_help(grid, options, problems)
    unwrap_cells(grid, problems)
    join_section_codes(grid, problems)
    guess_columns(grid, options, problems)
    if grid.having("") and not grid.having("id", "notation", "prefLabel", "level", "path"):
        problems.error(file, line, _NO_TERMS)
        return grid
    drop_remarks(grid, problems)
    drop_placeholders(grid, problems)
    add_missing_parents(grid, problems)
    drop_root(grid, problems)
    note_top_marks(grid)
    note_unread(grid, problems)
    note_repeated_terms(grid, problems)
    return grid
