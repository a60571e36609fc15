"""Records from XML: OAI-PMH responses, and any other elements that hold Dublin Core ones."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lodserver.convert.dc.records import Record, field_named, language_tag
from lodserver.errors import InputError
from lodserver.rdf.namespaces import DC, DCT, RDF
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader

_OAI = ("http://www.openarchives.org/OAI/2.0/", "")
_LANGUAGE = "http://www.w3.org/XML/1998/namespace lang"
_RECORD = re.compile(rb"<((?:\w+:)?record)[\s>].*?(?:</\1\s*>|(?=<\1[\s>])|\Z)", re.DOTALL)
_DECLARATION = re.compile(rb"""\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')""")


class Response(XmlReader):
    def __init__(self, file: InputFile, lines_before: int = 0) -> None:
        super().__init__(file, namespaces=True)
        self.records: list[Record] = []
        self.unknown: set[str] = set()
        self.continued = False  # Whether the list goes on in another response.
        self._lines_before = lines_before
        self._languages = [""]
        self._pieces: list[str] = []
        self._open: tuple[Record, int] | None = None  # With the depth of its element.
        self._in_about = False
        self._code = ""

    @property
    def line(self) -> int:
        return super().line + self._lines_before

    def read(self) -> "Response":
        for _ in self.chunks():
            pass
        return self

    def start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, local = name.rpartition(" ")
        self._languages.append(language_tag(attributes.get(_LANGUAGE, self._languages[-1])))
        if name == f"{RDF.iri} RDF" and self.depth == 1:
            raise self.error("this is RDF already. Give it to 'lodserver publish'.")
        if namespace in (DC.iri, DCT.iri):
            self._pieces = []
            self._open = self._open or self._begin(self.depth - 1)
        elif namespace in _OAI:
            if local == "record" and not self._open:
                self._open = self._begin(self.depth)
            elif local == "header" and self._open:
                self._open[0].deleted = attributes.get("status") == "deleted"
                self._open[0].stamp = ""
            elif local in ("identifier", "datestamp", "resumptionToken", "error"):
                self._pieces, self._code = [], attributes.get("code", "")
            self._in_about |= local == "about"

    def text(self, text: str) -> None:
        self._pieces.append(text)

    def end(self, name: str) -> None:
        namespace, _, local = name.rpartition(" ")
        language = self._languages.pop()
        if self._open and self.depth == self._open[1]:
            self._close(self._open[0])
        elif self._in_about:  # What it says is about the record, not the document.
            self._in_about = local != "about"
        elif self._open and namespace in (DC.iri, DCT.iri):
            if field := field_named(local):
                self._open[0].add(field, self._taken(), language)
            else:
                self.unknown.add(local)
        elif namespace in _OAI:
            self._end_of_protocol_element(local)

    def _end_of_protocol_element(self, local: str) -> None:
        if self._open and self._open[0].stamp is not None:
            if local == "identifier":
                self._open[0].add("id", self._taken())
            elif local == "datestamp":
                self._open[0].stamp = self._taken()
        elif local == "resumptionToken":
            self.continued = bool(self._taken())
        elif local == "error" and self._code != "noRecordsMatch":
            answer = f"{self._code} {self._taken()[:100]}".strip()
            raise self.error(f"the repository answered with an error ({answer}). Harvest it again.")

    def _taken(self) -> str:
        """The text of the element that has just ended. In XML a line break is white space."""
        return " ".join("".join(self._pieces).split())

    def _begin(self, depth: int) -> tuple[Record, int]:
        return Record(f"{self.file.name}, line {self.line}, record {len(self.records) + 1}"), depth

    def _close(self, record: Record) -> None:
        if not record.deleted and all(value.field == "id" for value in record.values):
            record.fault = "it holds no Dublin Core. Harvest with metadataPrefix=oai_dc."
        self.records.append(record)
        self._open, self._in_about = None, False


def read_response(file: InputFile, scratch: Path) -> Response:
    """If the XML is broken, reads each record by itself, so that a bad one spoils no other."""
    response = Response(file)
    try:
        return response.read()
    except InputError as error:
        data = file.path.read_bytes()
        if b"<!ENTITY" in data or not _RECORD.search(data):
            raise
        response.records = list(_one_by_one(file, data, scratch, response.unknown))
        if not any(record.fault for record in response.records):
            position = f"{file.name}, line {error.line}"
            response.records.append(Record(position, fault=_cause(error)))
    return response


def _one_by_one(file: InputFile, data: bytes, scratch: Path, unknown: set[str]) -> Iterator[Record]:
    part = replace(file, path=scratch / "record.xml")
    opening, lines, done = b"", 0, 0
    for number, match in enumerate(_RECORD.finditer(data), 1):
        if not opening:
            declared = dict(_DECLARATION.findall(data, 0, match.start()))
            opening = b"<r %b>" % b" ".join(map(b"=".join, declared.items()))
        lines, done = lines + data.count(b"\n", done, match.start()), match.start()
        part.path.write_bytes(opening + match[0] + (b"</r>" if match.end() < len(data) else b""))
        single = Response(part, lines)
        try:
            single.read()
        except InputError as error:
            if not single.records:
                position = f"{file.name}, line {error.line}, record {number}"
                yield Record(position, fault=_cause(error))
        unknown |= single.unknown
        for record in single.records:
            yield replace(record, position=f"{file.name}, line {lines + 1}, record {number}")


def _cause(error: InputError) -> str:
    return str(error).partition(f", line {error.line}: ")[2]
