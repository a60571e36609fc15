"""Recognising tables and tagged text, and converting them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from lodserver.convert.table.cells import tidy
from lodserver.convert.table.entries import Entry, Problems, TableOptions
from lodserver.convert.table.rows import header_position, table_entries
from lodserver.convert.table.tagged import has_tags, tagged_entries
from lodserver.convert.table.thesaurus import own_namespace, thesaurus
from lodserver.errors import InputError
from lodserver.rdf.reading.decoding import as_utf8, glimpse
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.tables import TABLE_SUFFIXES, text_rows, workbook_rows
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.workbook import is_workbook
from lodserver.rdf.terms import Properties, Triple, triples_of

_RDF = re.compile(
    r"(?:\s|#[^\n]*+)*+(?:@prefix|@base|(?:prefix\s+\S*:|base)\s*<|<[?!]|<[\w:]+\s+xmlns|<html"
    r'|(?:<[^<>\s]*>|_:\S+)\s+(?:<|a\s)|[\[\s]*\{\s*")',
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d")


def convert(
    files: Iterable[InputFile],
    base: str,
    scratch: Path,
    reading: ReadOptions,
    options: TableOptions,
    warn: Callable[[str], None],
) -> dict[str, Properties]:
    """One thesaurus from all the files, which may refer to each other's terms."""
    problems = Problems(warn, reading.strict)
    entries: list[Entry] = []
    for file in files:
        if is_workbook(file):
            found = table_entries(file.name, list(workbook_rows(file, warn)), options, problems)
            _note_dates(found, problems)
        else:
            found = _text_entries(as_utf8(file, scratch, reading, warn), options, problems, warn)
        tidy(found, options, problems)
        entries += found
    return thesaurus(entries, base, options, problems)


def prefixes(base: str) -> dict[str, str]:
    return {"ns": base, "ext": own_namespace(base)}


def _text_entries(
    file: InputFile, options: TableOptions, problems: Problems, warn: Callable[[str], None]
) -> list[Entry]:
    text = file.path.read_bytes().decode()
    if _RDF.match(text) and not text.lstrip().startswith("<"):
        raise InputError(file.name, "this is RDF already. Give it to 'lodserver publish' as it is.")
    if has_tags(text) and not _has_header(text, options, least=2):
        return tagged_entries(file.name, text, options, problems)
    return table_entries(file.name, list(text_rows(file, warn)), options, problems)


def _has_header(text: str, options: TableOptions, least: int) -> bool:
    lines = filter(str.strip, text[:20_000].split("\n"))
    rows = [(0, re.split(r"[,;\t|]", line)) for line in lines]
    position = header_position(rows, options)
    header = [] if position is None else rows[position][1]
    return len(header) >= least and not has_tags("\t".join(header))


def _note_dates(entries: list[Entry], problems: Problems) -> None:
    for entry in entries:
        for value in entry.all("id", "notation"):
            if _DATE.fullmatch(value.text):
                problem = (
                    f"the {value.column.field} '{value.text}' is a date or time, perhaps made so "
                    "by the spreadsheet. Format the column as text, and type it again."
                )
                problems.doubt("date", entry.file, value.line, problem)


def is_thesaurus_source(file: InputFile) -> bool:
    """Whether this is a table or tagged text, and not RDF under another name."""
    if is_workbook(file):
        return True
    text = glimpse(file)
    if _RDF.match(text):
        return False
    return file.suffix in TABLE_SUFFIXES or has_tags(text) or _has_header(text, TableOptions(), 1)


class AnyReader(Reader):
    """Reads RDF, and makes one thesaurus of the tables and tagged texts among `files`."""

    def __init__(
        self,
        files: Sequence[InputFile],
        scratch: Path,
        options: ReadOptions,
        warn: Callable[[str], None],
    ) -> None:
        super().__init__(scratch, options, warn)
        self._tables = [file for file in files if is_thesaurus_source(file)]

    def triples(self, given: InputFile) -> Iterator[Triple]:
        """The first of the tables gives the triples of them all."""
        if given not in self._tables:
            yield from super().triples(given)
        elif given == self._tables[0]:
            if not (base := self._options.base):
                raise InputError(
                    given.name,
                    "this is a table or tagged text, so its terms need IRIs. Say what they start "
                    "with by --namespace, such as https://example.org/terms/.",
                )
            graph = convert(
                self._tables, base, self._scratch, self._options, TableOptions(), self._warn
            )
            yield from triples_of(graph.items())
