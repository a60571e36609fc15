"""Tells tables, XML and web pages apart by their content."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from lodserver.convert.dc.conventions import Conventions
from lodserver.convert.dc.oai import read_response
from lodserver.convert.dc.pages import Page, declared_encoding
from lodserver.convert.dc.records import Record
from lodserver.convert.dc.tables import Tables
from lodserver.errors import InputError, UsageError, suggestion
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import TABLE_SUFFIXES, column_key, text_rows, workbook_rows
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.workbook import is_workbook

_PAGE_SUFFIXES = (".html", ".htm", ".xhtml")
SUFFIXES = TABLE_SUFFIXES | {".xml", *_PAGE_SUFFIXES}
_FIRST_TAG = re.compile(rb"(?:\s|<\?[^>]*>|<!--.*?-->)*+<(?:!doctype\s+)?([!\w:-]+)", re.I | re.S)
_PAGE_TAGS = (b"html", b"head", b"meta", b"title", b"link", b"body")


class Sources:
    """Reads files of any of the three kinds. `columns` says what a table's columns hold."""

    def __init__(
        self,
        scratch: Path,
        options: ReadOptions,
        columns: Mapping[str, str],
        warn: Callable[[str], None],
        conventions: Conventions | None = None,
    ) -> None:
        self._scratch = scratch
        self._options = options
        self._columns = columns
        self._warn = warn
        self._tables = Tables(columns, warn, conventions)
        self._unknown: set[str] = set()
        self._continued: list[bool] = []  # For each response, whether its list goes on.

    def records(self, files: Iterable[InputFile]) -> Iterator[Record]:
        """The records of all the files. A bad page is a bad record, but a bad table an error."""
        for file in files:
            try:
                yield from self._read(file)
            except InputError as error:
                if file.suffix not in _PAGE_SUFFIXES:
                    raise
                cause = str(error).removeprefix(file.name).lstrip(",: ")
                yield Record(file.name, fault=cause)
        self._check_all()

    def _check_all(self) -> None:
        """Says what can be known only when every file is read."""
        for heading in self._columns:
            if column_key(heading) not in self._tables.headings:
                advice = suggestion(column_key(heading), sorted(self._tables.headings))
                raise UsageError(f"--column names '{heading}', which no table has. {advice}")
        if self._unknown:
            self._warn(f"Left out the unknown elements {', '.join(sorted(self._unknown))}.")
        if self._continued and all(self._continued):
            self._warn(
                "Every response ends with a resumptionToken, so the repository has more records. "
                "Harvest the rest, and give all the files."
            )

    def _read(self, file: InputFile) -> Iterator[Record]:
        if is_workbook(file):
            yield from self._tables.records(file.name, workbook_rows(file, self._warn))
            return
        encoding = self._options.encoding
        if not encoding and _is_page(file):
            encoding = declared_encoding(file)
        file = as_utf8(file, self._scratch, replace(self._options, encoding=encoding), self._warn)
        if _is_page(file):
            page = Page(file)
            self._unknown |= page.unknown
            yield page.record
        elif _FIRST_TAG.match(file.head(1 << 16)):
            response = read_response(file, self._scratch)
            self._unknown |= response.unknown
            self._continued.append(response.continued)
            if not response.records:
                self._warn(f"{file.name}: this XML holds no Dublin Core record.")
            yield from response.records
        else:
            yield from self._tables.records(file.name, text_rows(file, self._warn))
        file.path.unlink()


def _is_page(file: InputFile) -> bool:
    head = file.head(1 << 16)
    first_tag = _FIRST_TAG.match(head)
    if not first_tag:
        return False
    if first_tag[1].lower() in _PAGE_TAGS:
        return True
    return file.suffix in _PAGE_SUFFIXES and b"<meta " in head.lower()
