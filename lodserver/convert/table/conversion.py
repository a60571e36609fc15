"""Recognising tables, outlines and tagged text, and converting them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lodserver.convert.table.apply.iris import check_prefixes
from lodserver.convert.table.apply.schemes import assign_schemes, stated_scheme
from lodserver.convert.table.apply.thesaurus import own_namespace, thesaurus
from lodserver.convert.table.entries import Entry, Problems, TableOptions
from lodserver.convert.table.guess.namespace import base_in
from lodserver.convert.table.read.cells import tidy
from lodserver.convert.table.read.header import header_position
from lodserver.convert.table.read.outlines import is_outline, outline_entries
from lodserver.convert.table.read.quoting import mended_rows
from lodserver.convert.table.read.rows import require_terms, table_entries
from lodserver.convert.table.read.sheets import workbook_entries
from lodserver.convert.table.read.tagged import has_tags, is_tagged, tagged_entries
from lodserver.convert.table.read.text import content_lines, title_block
from lodserver.errors import InputError
from lodserver.rdf.reading.decoding import as_utf8, glimpse
from lodserver.rdf.reading.delimited import Delimited
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.tables import TABLE_SUFFIXES, delimited_rows
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.workbook import is_workbook
from lodserver.rdf.terms import Properties, Triple, is_iri, triples_of

# How Turtle, N-Triples, XML, HTML and JSON begin, after any comments.
_RDF = re.compile(
    r"(?:\s|#[^\n]*+)*+(?:@prefix\s+\S*:\s*<|@base|(?:prefix +\S*: *|base\s*)<|<[?!]"
    r'|<[\w:]+\s+xmlns|<html|(?:<[^<>\s]*>|_:\S+)\s+(?:<|a\s)|[\[\s]*\{\s*")',
    re.IGNORECASE,
)


class Conversion(NamedTuple):
    """A thesaurus, what its IRIs start with, and the prefixes that its files declare."""

    graph: dict[str, Properties]
    base: str
    prefixes: dict[str, str]


def read_thesaurus(
    files: Iterable[InputFile],
    base: str | None,
    scratch: Path,
    reading: ReadOptions,
    options: TableOptions,
    warn: Callable[[str], None],
) -> Conversion:
    """One thesaurus from all the files. Without `base`, they must give their own IRIs."""
    problems = Problems(warn, reading.strict)
    entries: list[Entry] = []
    declared: dict[str, str] = {}
    for file in files:
        if is_workbook(file):
            found = workbook_entries(file, options, problems)
        else:
            found = _text_entries(as_utf8(file, scratch, reading, warn), options, problems, warn)
        tidy(found, options, problems)
        check_prefixes(found, problems)
        entries += assign_schemes(found, options, problems)
        if found:
            declared = {**found[0].prefixes, **declared}
    is_guessed = not base
    if not base:
        base = base_in(entries, stated_scheme(entries, options), problems)
    graph = thesaurus(entries, base, options, problems, is_guessed)
    usable = {name: iri for name, iri in declared.items() if name.isalnum() and is_iri(iri)}
    return Conversion(graph, base, usable)


def convert(
    files: Iterable[InputFile],
    base: str,
    scratch: Path,
    reading: ReadOptions,
    options: TableOptions,
    warn: Callable[[str], None],
) -> dict[str, Properties]:
    """The statements of one thesaurus from all the files, which may refer to each other's terms."""
    return read_thesaurus(files, base, scratch, reading, options, warn).graph


def prefixes(base: str) -> dict[str, str]:
    """The prefixes for a thesaurus's own IRIs."""
    return {"ns": base, "ext": own_namespace(base)}


def _text_entries(
    file: InputFile, options: TableOptions, problems: Problems, warn: Callable[[str], None]
) -> list[Entry]:
    text = file.path.read_bytes().decode()
    if _RDF.match(text) and not text.lstrip().startswith("<"):
        raise InputError(file.name, "this is RDF already. Give it to 'lodserver publish' as it is.")
    if not _has_header(text, options, least=2):
        if is_tagged(text):
            return tagged_entries(file.name, text, options, problems, warn)
        if _is_outline(text, options):
            scheme, lines = title_block(file.name, content_lines(file.name, text, warn))
            return scheme + outline_entries(file.name, lines, options, problems)
    table = Delimited(file, warn)
    rows = list(delimited_rows(file.name, table, warn))
    rows = mended_rows(file.name, rows, table.delimiter, options, problems)
    entries = table_entries(file.name, rows, options, problems)
    require_terms(file.name, 0, entries, problems)
    return entries


def _is_outline(text: str, options: TableOptions) -> bool:
    _, lines = title_block("", content_lines("", text, lambda _warning: None))
    if not lines or text.lstrip().startswith("<"):
        return False
    has_children = len(lines) > 1 and lines[1].indent > lines[0].indent
    if not has_children and header_position([(0, [lines[0].text])], options) is not None:
        return False  # A table of one column.
    return is_outline(lines, forced=options.hierarchy in ("indents", "paths"))


def _has_header(text: str, options: TableOptions, least: int) -> bool:
    """Whether the text begins with a header of at least `least` cells, by any delimiter."""
    lines = [line for line in text[:20_000].split("\n") if line.strip()]
    rows = [(0, re.split(r'"?[,;\t|]"?', line.strip('"'))) for line in lines]
    position = header_position(rows, options)
    if position is None:
        return False
    header = rows[position][1]
    return sum(map(bool, header)) >= least and not has_tags("\t".join(header))


def is_thesaurus_source(file: InputFile) -> bool:
    """Whether this is a table, an outline or tagged text, and not RDF under another name."""
    if is_workbook(file):
        return True
    text = glimpse(file)
    if _RDF.match(text):
        return False
    if file.suffix in TABLE_SUFFIXES or has_tags(text) or _has_header(text, TableOptions(), 1):
        return True
    whole_lines = text.rpartition("\n")[0]
    return file.suffix == ".txt" and _is_outline(whole_lines, TableOptions())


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

    def first_of(self, file: InputFile) -> InputFile:
        """The file that gives the triples of this one."""
        return self._tables[0] if file in self._tables else file

    def triples(self, given: InputFile) -> Iterator[Triple]:
        """The triples of a file. The first of the tables gives those of them all."""
        if given not in self._tables:
            yield from super().triples(given)
        elif given == self._tables[0]:
            reading = self._options
            conversion = read_thesaurus(
                self._tables, reading.base, self._scratch, reading, TableOptions(), self._warn
            )
            self.prefixes.update(conversion.prefixes)
            yield from triples_of(conversion.graph.items())
