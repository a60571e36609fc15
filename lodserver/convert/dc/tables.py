"""Records from a table with a row for each document."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple

from lodserver.convert.dc.columns import EPRINTS_ID, FAMILY, STATUS, Column, column_for
from lodserver.convert.dc.conventions import Conventions
from lodserver.convert.dc.records import OMIT, Record
from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_TITLE_ROWS
from lodserver.rdf.reading.tables import Row, column_key, fitted

_NAMING = {"id", "title", "identifier", "url"}
_NOT_PUBLIC = {"inbox", "buffer", "deletion"}  # What EPrints has besides its live archive.
_NO_ID = "+"  # DSpace's mark for an item that is yet to be added.
_AS_TEXT = "Export the table again, with that column formatted as text."


class _Fit(NamedTuple):
    """How much a row looks like the header. Of two rows, the one with the greater fit does more."""

    names_documents: bool
    known_fields: int
    has_several_cells: bool  # A title above the header fills only one.


class Tables:
    """Reads tables, and gathers the `headings` of them all.

    `columns` gives the field, or OMIT, for headings that do not say it themselves.
    """

    def __init__(
        self,
        columns: Mapping[str, str],
        warn: Callable[[str], None],
        conventions: Conventions | None = None,
    ) -> None:
        self._columns = {column_key(heading): name for heading, name in columns.items()}
        self._warn = warn
        self._conventions = conventions or Conventions(())
        self.headings: set[str] = set()

    def records(self, name: str, rows: Iterator[Row]) -> Iterator[Record]:
        """The documents in a table, whose header may have a title above it."""
        top_rows = list(islice(rows, MAX_TITLE_ROWS + 1))
        if not top_rows:
            raise InputError(name, "the table is empty. Export it again.")
        header_line, header = max(top_rows, key=self._fit)
        self.headings.update(map(column_key, header))
        columns = self._columns_of(header)
        _check_naming(name, header_line, header, columns)
        body = []
        for line, cells in chain(top_rows, rows):
            # The header is repeated where exports were joined.
            if line > header_line and cells != header:
                body.append((line, cells))
        records = []
        table = []
        for line, cells in self._conventions.document_rows(body):
            record = Record(f"{name}, line {line}")
            records.append(record)
            table.append(_cells(name, (line, cells), record, len(header)))
        self._fill(name, records, header, columns, table)
        joined = self._conventions.joined(records, _is_eprints(header))
        yield from self._public(name, joined)

    def _fill(
        self,
        name: str,
        records: list[Record],
        header: list[str],
        columns: list[Column],
        table: list[list[str]],
    ) -> None:
        """Adds the cells of each row to its record, a column at a time."""
        unknown = []
        name_parts: list[dict[Column, list[str]]] = [{} for _ in records]
        for position, column in enumerate(columns):
            heading = header[position].strip()
            texts = [cells[position] for cells in table]
            if not column.field and any(texts):
                unknown.append(f"'{heading or position + 1}'")
            if not column.field or column.field == OMIT:
                continue
            texts = self._conventions.cleaned(texts, column.field)
            self._check_digits(name, column, texts, records)
            for record, parts, text in zip(records, name_parts, texts, strict=True):
                if column.part:
                    parts.setdefault(column, []).append(text)
                elif column.field != "id" or text != _NO_ID:
                    record.add(column.field, text, column.language, heading)
        for record, parts in zip(records, name_parts, strict=True):
            _add_names(record, parts)
        if unknown:
            self._warn(
                f"{name}: left out the unknown columns {', '.join(unknown)}. "
                f"Say what each holds, as in --column NAME=subject, or --column NAME={OMIT}."
            )

    def _check_digits(
        self, name: str, column: Column, texts: list[str], records: list[Record]
    ) -> None:
        """Skips the records whose id has lost digits, and warns of other such identifiers."""
        if column.field not in ("id", "identifier"):
            return
        rounded = set(self._conventions.rounded(texts))
        if column.field == "id":
            for record, text in zip(records, texts, strict=True):
                if text in rounded:
                    record.fault = f"its id {text} has lost digits in a spreadsheet. {_AS_TEXT}"
        elif rounded:
            self._warn(
                f"{name}: identifiers such as {min(rounded)} have lost digits in a spreadsheet. "
                f"{_AS_TEXT}"
            )

    def _public(self, name: str, records: list[Record]) -> list[Record]:
        """The records without those that EPrints itself does not show."""
        shown = [record for record in records if _NOT_PUBLIC.isdisjoint(record.texts(STATUS))]
        if len(shown) < len(records):
            self._warn(
                f"{name}: left out {len(records) - len(shown):,} of its records, which are not in "
                f"the live archive. To convert them too, give --column eprint_status={OMIT}."
            )
        for record in shown:
            record.values = [value for value in record.values if value.field != STATUS]
        return shown

    def _fit(self, row: Row) -> _Fit:
        _, cells = row
        fields = {column.field for column in self._columns_of(cells) if column.field}
        filled = [cell for cell in cells if cell.strip()]
        return _Fit(bool(fields & _NAMING), len(fields), len(filled) > 1)

    def _columns_of(self, header: list[str]) -> list[Column]:
        in_eprints = _is_eprints(header)
        columns = []
        for heading in header:
            chosen = self._columns.get(column_key(heading))
            if chosen:
                columns.append(column_for(chosen))
            else:
                columns.append(column_for(heading.strip(), in_eprints))
        return columns


def _is_eprints(header: list[str]) -> bool:
    return EPRINTS_ID in map(column_key, header)


def _check_naming(name: str, line: int, header: list[str], columns: list[Column]) -> None:
    """Refuses a table with no column that could name its documents."""
    if _NAMING.isdisjoint(column.field for column in columns):
        listed = ", ".join(f"'{heading.strip()[:30]}'" for heading in header[:12])
        raise InputError(
            name,
            f"none of the columns {listed} is a title, id, identifier or url. "
            "Say which is, as in --column Name=title.",
            line,
        )


def _cells(name: str, row: Row, record: Record, width: int) -> list[str]:
    """The row's cells. If they have slipped, they are all empty and the record has a fault."""
    try:
        _, cells = next(fitted(name, [row], width))
    except InputError as error:
        record.fault = str(error).removeprefix(f"{record.position}: ")
        return [""] * width
    return cells


def _add_names(record: Record, parts: dict[Column, list[str]]) -> None:
    """Adds each name that stands in several columns as "Family, Given"."""
    names: dict[tuple[str, str], list[str]] = {}
    for column in sorted(parts, key=lambda column: column.part != FAMILY):
        text = " ".join(cell for cell in parts[column] if cell)
        if text and column.field:
            names.setdefault((column.field, column.whose), []).append(text)
    for (field, _), name in names.items():
        record.add(field, ", ".join(name))
