"""Records from XML: OAI-PMH responses, and any other elements that hold Dublin Core ones."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lodserver.convert.dc.records import Record, field_named, language_tag
from lodserver.errors import InputError, cause_of
from lodserver.rdf.namespaces import DC, DCT, RDF
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader

_OAI = ("http://www.openarchives.org/OAI/2.0/", "")  # Some responses declare no namespace.
_DUBLIN_CORE = (DC.iri, DCT.iri)
_LANGUAGE = "http://www.w3.org/XML/1998/namespace lang"
_RECORD = re.compile(rb"<((?:\w+:)?record)[\s>].*?(?:</\1\s*>|(?=<\1[\s>])|\Z)", re.DOTALL)
# The declaration of an XML namespace.
_DECLARATION = re.compile(rb"""\s(?P<name>xmlns(?::[\w.-]+)?)\s*=\s*(?P<iri>"[^"]*"|'[^']*')""")


class Response(XmlReader):
    """The records of one XML file, and the names of the elements that are `unknown`.

    If the file is a part of another, `lines_before` is the number of lines above that part.
    """

    def __init__(self, file: InputFile, lines_before: int = 0) -> None:
        super().__init__(file, namespaces=True)
        self.records: list[Record] = []
        self.unknown: set[str] = set()
        self.continued = False  # Whether the list goes on in another response.
        self._lines_before = lines_before
        self._languages = [""]  # That of each open element.
        self._texts: list[str] = []
        self._record: Record | None = None  # The one that is being read.
        self._record_depth = 0
        self._in_about = False
        self._error_code = ""

    @property
    def line(self) -> int:
        """The current line, counted in the whole file."""
        return super().line + self._lines_before

    def read(self) -> "Response":
        """Reads the file to its end, and returns this response."""
        for _ in self.chunks():
            pass
        return self

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Takes in a start tag."""
        namespace, _, local = name.rpartition(" ")
        language = attributes.get(_LANGUAGE, self._languages[-1])
        self._languages.append(language_tag(language))
        if name == f"{RDF.iri} RDF" and self.depth == 1:
            raise self.error("this is RDF already. Give it to 'lodserver publish'.")
        if namespace in _DUBLIN_CORE:
            self._texts = []
            if not self._record:  # Outside OAI-PMH, the element around this one is the record.
                self._begin_record(self.depth - 1)
        elif namespace in _OAI:
            self._start_of_protocol_element(local, attributes)

    def _start_of_protocol_element(self, local: str, attributes: dict[str, str]) -> None:
        if local == "record" and not self._record:
            self._begin_record(self.depth)
        elif local == "header" and self._record:
            self._record.deleted = attributes.get("status") == "deleted"
            self._record.stamp = ""
        elif local in ("identifier", "datestamp", "resumptionToken", "error"):
            self._texts = []
            self._error_code = attributes.get("code", "")
        elif local == "about":
            self._in_about = True

    def text(self, text: str) -> None:
        """Takes in a piece of an element's text."""
        self._texts.append(text)

    def end(self, name: str) -> None:
        """Takes in an end tag."""
        namespace, _, local = name.rpartition(" ")
        language = self._languages.pop()
        if self._record and self.depth == self._record_depth:
            self._close_record(self._record)
        elif self._in_about:  # What it says is about the record, not the document.
            self._in_about = local != "about"
        elif self._record and namespace in _DUBLIN_CORE:
            field = field_named(local)
            if field:
                self._record.add(field, self._element_text(), language)
            else:
                self.unknown.add(local)
        elif namespace in _OAI:
            self._end_of_protocol_element(local)

    def _end_of_protocol_element(self, local: str) -> None:
        if self._record and self._record.stamp is not None:
            if local == "identifier":
                self._record.add("id", self._element_text())
            elif local == "datestamp":
                self._record.stamp = self._element_text()
        elif local == "resumptionToken":
            self.continued = bool(self._element_text())
        elif local == "error" and self._error_code != "noRecordsMatch":
            answer = f"{self._error_code} {self._element_text()[:100]}".strip()
            raise self.error(f"the repository answered with an error ({answer}). Harvest it again.")

    def _element_text(self) -> str:
        """The text of the element that has just ended. In XML a line break is white space."""
        return " ".join("".join(self._texts).split())

    def _begin_record(self, depth: int) -> None:
        number = len(self.records) + 1
        self._record = Record(f"{self.file.name}, line {self.line}, record {number}")
        self._record_depth = depth

    def _close_record(self, record: Record) -> None:
        if not record.deleted and all(value.field == "id" for value in record.values):
            record.fault = "it holds no Dublin Core. Harvest with metadataPrefix=oai_dc."
        self.records.append(record)
        self._record = None
        self._in_about = False


def read_response(file: InputFile, scratch: Path) -> Response:
    """The response in a file. In broken XML each record is read alone, and spoils no other."""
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
            response.records.append(Record(position, fault=cause_of(error)))
    return response


def _one_by_one(file: InputFile, data: bytes, scratch: Path, unknown: set[str]) -> Iterator[Record]:
    """The records in `data`, each parsed by itself. Unknown elements are added to `unknown`."""
    part = replace(file, path=scratch / "record.xml")
    opening = b""
    lines_before = 0
    counted_to = 0
    for number, match in enumerate(_RECORD.finditer(data), 1):
        if not opening:
            opening = _root_tag(data[: match.start()])
        lines_before += data.count(b"\n", counted_to, match.start())
        counted_to = match.start()
        content = opening + match[0]
        if match.end() < len(data):  # A file that is cut off must still be seen to be.
            content += b"</r>"
        part.path.write_bytes(content)
        single = Response(part, lines_before)
        try:
            single.read()
        except InputError as error:
            if not single.records:
                position = f"{file.name}, line {error.line}, record {number}"
                yield Record(position, fault=cause_of(error))
        unknown |= single.unknown
        for record in single.records:
            yield replace(record, position=f"{file.name}, line {lines_before + 1}, record {number}")


def _root_tag(before_records: bytes) -> bytes:
    """A start tag that declares the namespaces that are declared before the first record."""
    namespaces = dict(_DECLARATION.findall(before_records))
    declarations = [name + b"=" + value for name, value in namespaces.items()]
    return b"<r %b>" % b" ".join(declarations)
