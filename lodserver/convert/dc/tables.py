"""Records from a table with a row for each document."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice

from lodserver.convert.dc.records import OMIT, Record, field_named, language_tag
from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_TITLE_ROWS
from lodserver.rdf.reading.tables import Row, column_key, fitted

_TAGGED = re.compile(r"(.+?) *(?:@([\w-]+)|\[([\w-]*)\]|\(([a-z]{2}(?:[-_]\w+)?)\))", re.IGNORECASE)
_NAMING = {"id", "title", "identifier", "url"}


class Tables:
    """`columns` gives the field, or OMIT, for headings that do not say it themselves."""

    def __init__(self, columns: Mapping[str, str], warn: Callable[[str], None]) -> None:
        self._columns = {column_key(heading): name for heading, name in columns.items()}
        self._warn = warn
        self.headings: set[str] = set()

    def records(self, name: str, rows: Iterator[Row]) -> Iterator[Record]:
        first = list(islice(rows, MAX_TITLE_ROWS + 1))
        if not first:
            raise InputError(name, "the table is empty. Export it again.")
        line, header = max(first, key=lambda row: self._fit(row[1]))
        self.headings.update(map(column_key, header))
        columns = [self._column(heading) for heading in header]
        if not _NAMING.intersection(field for field, _ in columns):
            listed = ", ".join(f"'{heading.strip()[:30]}'" for heading in header[:12])
            raise InputError(
                name,
                f"none of the columns {listed} is a title, id, identifier or url. "
                "Say which is, as in --column Name=title.",
                line,
            )
        unknown: set[int] = set()
        for row in chain((row for row in first if row[0] > line), rows):
            if row[1] == header:
                continue  # Repeated where exports were joined.
            record = Record(f"{name}, line {row[0]}")
            try:
                _, cells = next(fitted(name, [row], len(header)))
            except InputError as error:
                record.fault, cells = str(error).removeprefix(f"{record.position}: "), []
            for at, cell in enumerate(cells):
                field, language = columns[at]
                if field and field != OMIT:
                    record.add(field, cell, language)
                elif cell and not field:
                    unknown.add(at)
            yield record
        if unknown:
            listed = ", ".join(f"'{header[at].strip() or at + 1}'" for at in sorted(unknown))
            self._warn(
                f"{name}: left out the unknown columns {listed}. "
                f"Say what each holds, as in --column NAME=subject, or --column NAME={OMIT}."
            )

    def _fit(self, cells: list[str]) -> tuple[bool, int, bool]:
        """How much a row looks like the header. A title above it fills one cell."""
        known = {field for field, _ in map(self._column, cells) if field}
        return bool(known & _NAMING), len(known), sum(bool(cell.strip()) for cell in cells) > 1

    def _column(self, heading: str) -> tuple[str | None, str]:
        heading = self._columns.get(column_key(heading), heading.strip())
        if heading == OMIT:
            return OMIT, ""
        if tagged := _TAGGED.fullmatch(heading):
            return field_named(tagged[1]), language_tag("".join(filter(None, tagged.groups()[1:])))
        return field_named(heading), ""
