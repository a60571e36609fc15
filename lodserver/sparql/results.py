"""Writing query results."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, Protocol

import pyoxigraph as ox

from lodserver.rdf.formats import FORMATS
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.storage import by_subject, to_json
from lodserver.rdf.terms import Term, from_oxigraph
from lodserver.rdf.writing.files import as_text
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.rdf.writing.rdfxml import InexpressibleError, escape
from lodserver.sparql.job import QueryError

PREVIEW = "html"  # The first rows as JSON, for the server to make a page of.
SPREADSHEET = "spreadsheet"  # CSV in which no text can become a formula.
PREVIEW_ROWS = 1000
TABLE_TYPES = {
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml", "text/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
    "text": ("text/plain",),
}
_STANDARD = {
    "json": ox.QueryResultsFormat.JSON,
    "xml": ox.QueryResultsFormat.XML,
    "csv": ox.QueryResultsFormat.CSV,
    "tsv": ox.QueryResultsFormat.TSV,
}
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_XML_BYTES = bytes([9, 10, *range(32, 0xEF), *range(0xF0, 256)])
_MAX_COLUMN = 120
_NUMBER_TYPES = XSD.terms("integer int long short decimal float double")
_NUMBER = re.compile(r"-?[0-9.]+(?:[eE][+-]?[0-9]+)?")

Row = Sequence[Term | None]


class Output(Protocol):
    def write(self, data: bytes, /) -> int: ...
    def flush(self) -> None: ...


def write_table(
    result: ox.QuerySolutions | ox.QueryBoolean, format_: str, output: Output, stylesheet: str = ""
) -> None:
    """Writes the result of a SELECT or an ASK."""
    if format_ in _STANDARD:
        target: Any = output
        if format_ == "xml":
            target = _XmlOutput(output, stylesheet)
        result.serialize(target, _STANDARD[format_])
    elif isinstance(result, ox.QueryBoolean):
        word = "true" if result else "false"
        if format_ == PREVIEW:
            output.write(f'{{"boolean":{word}}}'.encode())
        else:
            output.write(f"{word}\n".encode())
    else:
        names = [variable.value for variable in result.variables]
        if format_ == PREVIEW:
            _write_preview(names, result, output)
        elif format_ == SPREADSHEET:
            _write_all(_spreadsheet(names, result), output)
        else:
            _write_all(_text_table(names, result), output)


def write_graph(
    result: Iterable[Any], format_: str, output: Output, prefixes: Mapping[str, str]
) -> None:
    """Writes the result of a CONSTRUCT or a DESCRIBE."""
    if format_ == PREVIEW:
        _write_preview(["subject", "predicate", "object"], result, output, graph=True)
        return
    triples: Any = (tuple(map(from_oxigraph, triple)) for triple in result)
    try:
        _write_all(FORMATS[format_].write(by_subject(triples), Prefixes(prefixes)), output)
    except InexpressibleError as error:
        raise QueryError(406, f"{error} Ask for Turtle, N-Triples or JSON-LD.") from None


def formatted_table(
    names: Sequence[str], rows: Iterable[Row], format_: str, stylesheet: str = ""
) -> bytes:
    """SPARQL results that come from elsewhere than a query."""
    data = _as_json(names, rows)
    if format_ == "json":
        return data
    output = io.BytesIO()
    write_table(
        ox.parse_query_results(data, ox.QueryResultsFormat.JSON), format_, output, stylesheet
    )
    return output.getvalue()


def _as_json(names: Sequence[str], rows: Iterable[Row]) -> bytes:
    bindings = []
    for row in rows:
        cells = zip(names, row, strict=True)
        bindings.append({name: _binding(term) for name, term in cells if term is not None})
    return to_json({"head": {"vars": names}, "results": {"bindings": bindings}}).encode()


def _binding(term: Term) -> dict[str, str]:
    if isinstance(term, str):
        if term.startswith("_:"):
            return {"type": "bnode", "value": term.removeprefix("_:")}
        return {"type": "uri", "value": term}
    binding = {"type": "literal", "value": term.value}
    if term.language:
        binding["xml:lang"] = term.language
    elif term.datatype:
        binding["datatype"] = term.datatype
    return binding


def _write_all(pieces: Iterable[str], output: Output) -> None:
    for piece in pieces:
        output.write(piece.encode())


def _spreadsheet(names: list[str], rows: Iterable[Any]) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    line.write("\ufeff")  # Without it, Excel takes the file for Windows-1252.
    for cells in chain([names], (map(_cell, row) for row in rows)):
        writer.writerow(cells)
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _cell(term: Any) -> str:
    if term is None:
        return ""
    if not isinstance(term, ox.Literal | ox.NamedNode):
        return str(term)
    is_number = isinstance(term, ox.Literal) and term.datatype.value in _NUMBER_TYPES
    if is_number and _NUMBER.fullmatch(term.value):
        return term.value
    return as_text(term.value)


def _write_preview(
    names: list[str], rows: Iterable[Any], output: Output, graph: bool = False
) -> None:
    shown = [list(map(_plain_term, row)) for row in islice(rows, PREVIEW_ROWS + 1)]
    preview = {"names": names, "rows": shown[:PREVIEW_ROWS], "more": len(shown) > PREVIEW_ROWS}
    output.write(to_json(preview | {"graph": graph}).encode())


def _plain_term(term: Any) -> Term | None:
    return None if term is None else from_oxigraph(term)


def _term_text(term: Any) -> str:
    return "" if term is None else str(term)


def _text_table(names: list[str], solutions: Iterable[Any]) -> Iterator[str]:
    """The lines of a table. The first rows set the widths, so that the rest need not be held."""
    rows = (list(map(_term_text, row)) for row in solutions)
    first = list(islice(rows, PREVIEW_ROWS))
    widths = [
        min(_MAX_COLUMN, max(map(_width, cells))) for cells in zip(names, *first, strict=True)
    ]

    def line(cells: list[str]) -> str:
        padded = (
            cell + " " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=True)
        )
        return f"| {' | '.join(padded)} |\n"

    length = sum(widths) + 3 * len(widths) + 1
    yield f"{'-' * length}\n{line(names)}{'=' * length}\n"
    yield from map(line, chain(first, rows))
    yield f"{'-' * length}\n"


def _width(text: str) -> int:
    """How many columns the text takes in a terminal."""
    if text.isascii():
        return len(text)
    width = 0
    for character in text:
        if not unicodedata.combining(character):
            is_wide = unicodedata.east_asian_width(character) in ("W", "F")
            width += 2 if is_wide else 1
    return width


class _XmlOutput:
    """Mends Oxigraph's XML, which has characters that XML forbids or alters, on its way out."""

    def __init__(self, output: Output, stylesheet: str) -> None:
        self._output = output
        self._instruction = ""
        if stylesheet:
            self._instruction = f'<?xml-stylesheet type="text/xsl" href="{escape(stylesheet)}"?>'

    def write(self, data: bytes) -> int:
        size = len(data)
        if data.translate(None, _XML_BYTES):
            if _NOT_XML.search(data):
                raise QueryError(
                    406, "XML cannot express a character in this result. Ask for JSON."
                )
            data = data.replace(b"\r", b"&#13;")
        if self._instruction:
            data = data.replace(b"?>", b"?>" + self._instruction.encode(), 1)
            self._instruction = ""
        self._output.write(data)
        return size

    def flush(self) -> None:
        pass
