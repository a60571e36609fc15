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
        self._continued: list[bool] = []

    def records(self, files: Iterable[InputFile]) -> Iterator[Record]:
        for file in files:
            try:
                yield from self._read(file)
            except InputError as error:
                if file.suffix not in _PAGE_SUFFIXES:
                    raise
                yield Record(file.name, fault=str(error).removeprefix(file.name).lstrip(",: "))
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
        encoding = self._options.encoding or (declared_encoding(file) if _is_page(file) else None)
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
    tag = _FIRST_TAG.match(file.head(1 << 16))
    if not tag or tag[1].lower() in _PAGE_TAGS:
        return bool(tag)
    return file.suffix in _PAGE_SUFFIXES and b"<meta " in file.head(1 << 16).lower()
