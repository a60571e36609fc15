"""From a file and its recipe to entries."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from lodserver.convert.table.apply.parents import give_parents, indents_of
from lodserver.convert.table.apply.placing import Placed, place_tables
from lodserver.convert.table.apply.rows import RowReader
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, TableOptions, Value
from lodserver.convert.table.ledger import Ledger, Unused
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.description import (
    declared_prefixes,
    is_prefix_header,
    scheme_entry,
)
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.read.tagged import tagged_entries
from lodserver.convert.table.recipe.model import Recipe, Table
from lodserver.rdf.reading.sheet import letter_of
from lodserver.rdf.reading.tables import Row, column_key

SHEET_NOT_READ = "its sheet is not read"


@dataclass
class Reading:
    """A file as its recipe reads it."""

    source: Source
    recipe: Recipe
    tables: list[Placed] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    def unused(self, ledger: Ledger) -> Iterator[Unused]:
        """The cells of the file that were not used."""
        for sheet in self.source.sheets:
            reason = SHEET_NOT_READ
            if any(placed.sheet is sheet for placed in self.tables):
                reason = "it is outside the table"
            yield from ledger.unused_cells(self.source.name_of(sheet), sheet.rows, reason)


def read_by_recipe(
    source: Source, recipe: Recipe, problems: Problems, warn: Callable[[str], None]
) -> Reading:
    """The entries of a file, with their cells still unsplit."""
    if source.layout == "tagged":
        return Reading(source, recipe, [], _tagged(source, recipe.tables[0], problems, warn))
    tables = place_tables(source, recipe.tables, problems)
    descriptions = {placed: _description(placed, tables) for placed in tables}
    prefixes: dict[str, str] = {}
    for placed, rows in descriptions.items():
        prefixes |= declared_prefixes(rows)
        _settle_prefixes(placed.name, rows, problems.ledger)
    entries: list[Entry] = []
    schemes: dict[str, Entry | None] = {}  # That which each sheet describes.
    for placed, rows in descriptions.items():
        found: list[Entry] = []
        if rows and placed.table.holds != "prefixes" and placed.name not in schemes:
            schemes[placed.name] = _described_scheme(placed.name, rows, problems.ledger)
            found += filter(None, [schemes[placed.name]])
        if placed.table.has_rows and placed.is_as_described:
            described = schemes.get(placed.name) if rows else None
            found += _table_entries(placed, recipe, described, problems)
        declared = prefixes | declared_prefixes(rows)
        for entry in found:
            entry.prefixes = declared
        entries += found
    if all(placed.is_as_described for placed in tables) and not problems.errors:
        require_terms(tables[0].name, 0, entries, problems)
    return Reading(source, recipe, tables, entries)


def require_terms(file: str, line: int, entries: list[Entry], problems: Problems) -> None:
    """Notes an error if the entries hold no term."""
    if all(entry.kind == "scheme" for entry in entries):
        problems.error(file, line, "there are no terms below the header. Export it again.")


def _tagged(
    source: Source, table: Table, problems: Problems, warn: Callable[[str], None]
) -> list[Entry]:
    tags = {column_key(tag): column for tag, column in table.columns.items()}
    entries = tagged_entries(source.name, source.text, TableOptions(columns=tags), problems, warn)
    for entry in entries:
        entry.table = table
        if table.split:
            entry.values = [
                value._replace(column=value.column._replace(split=table.split))
                for value in entry.values
            ]
    return entries


def _description(placed: Placed, tables: list[Placed]) -> list[Row]:
    """The rows of names and values that a table is, or has above it."""
    if not placed.table.has_rows:
        return placed.body
    if not placed.table.described_above:
        return []
    top = min(other.area.top for other in tables if other.sheet is placed.sheet)
    return [(row, cells) for row, cells in placed.sheet.rows if row < top]


def _settle_prefixes(name: str, rows: list[Row], ledger: Ledger) -> None:
    declared = {f"{prefix}:" for prefix in declared_prefixes(rows)}
    iris = set(declared_prefixes(rows).values())
    for row, cells in rows:
        texts = [cell.strip() for cell in cells]
        has_prefix = declared_prefixes([(row, cells)]) or declared & {
            f"{text.removesuffix(':')}:" for text in texts if text
        }
        if has_prefix or is_prefix_header(texts):
            ends = [at for at, text in enumerate(texts) if any(iri in text for iri in iris)]
            for number in range(ends[0] + 1 if ends else 2):
                ledger.settle(name, row, letter_of(number))


def _described_scheme(name: str, rows: list[Row], ledger: Ledger) -> Entry | None:
    scheme = scheme_entry(name, rows)
    cells_of = dict(rows)
    for value in scheme.values if scheme else ():
        first = next(at for at, cell in enumerate(cells_of[value.line]) if cell.strip())
        ledger.settle(name, value.line, letter_of(first))  # The name before the value.
    return scheme


def _table_entries(
    placed: Placed, recipe: Recipe, scheme: Entry | None, problems: Problems
) -> list[Entry]:
    table = placed.table
    _check_faults(placed, problems)
    for number in placed.span if table.header else ():
        problems.ledger.settle(placed.name, placed.area.top, letter_of(number))
    entries = RowReader(placed, recipe.language, problems).entries()
    if table.hierarchy:
        give_parents(entries, table.hierarchy, indents_of(placed), problems)
    if table.holds == "additions":
        # Templates fill the first column with a formula, far beyond the last concept.
        entries = [entry for entry in entries if entry.values != entry.all("id")]
    own_scheme = _own_scheme(placed, recipe.language)
    for entry in entries:
        entry.scheme = own_scheme or scheme
        entry.supplement = table.holds == "additions"
        if table.holds == "collections":
            entry.kind = "collection"
    return [own_scheme, *entries] if own_scheme else entries


def _own_scheme(placed: Placed, language: str) -> Entry | None:
    table = placed.table
    if not table.scheme:
        return None
    values = [Value(Column("id"), table.scheme, 0)]
    if table.title:
        values.append(Value(Column("property", language, predicate="dct:title"), table.title, 0))
    return Entry(placed.name, 0, values, kind="scheme", table=table)


def _check_faults(placed: Placed, problems: Problems) -> None:
    """Notes each error such as #N/A that is in a column that is read."""
    columns = placed.columns
    for number, fault in placed.sheet.faults.items():
        if number in columns and columns[number].field != "ignore":
            problems.error(placed.name, fault.line or 0, fault.problem, letter_of(number))
