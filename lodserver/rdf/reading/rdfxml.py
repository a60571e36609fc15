"""Preparing RDF/XML for the parser.

pyoxigraph takes a file that is cut short, or is not RDF at all, without complaint, keeps carriage
returns and names no lines. So the file passes through a conforming XML parser first.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.unpacking import InputFile, scratch_file
from lodserver.rdf.reading.xml import XmlReader
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.writing.rdfxml import escape

_NO_LANGUAGE = "x-unset"  # Stands in for xml:lang="", which the parser refuses.
_IRI_ATTRIBUTES = (":about", ":resource", ":datatype", "xml:base")
_OTHER_XML = {
    "http://www.loc.gov/MARC21/slim": "MARCXML, not RDF. Use 'lodserver convert marc'",
    "http://www.openarchives.org/OAI/2.0/": "OAI-PMH, not RDF. Use 'lodserver convert dc'",
    "http://www.w3.org/2002/07/owl#": "OWL/XML, not RDF. Save it as RDF/XML or Turtle",
}


def normalise(file: InputFile, scratch: Path, repairs: Repairs) -> Path:
    """A copy with entities expanded and slips mended, in which each tag ends on its old line."""
    copier = _Copier(file, repairs)
    with scratch_file(scratch) as target:
        for _ in copier.chunks():
            target.write("".join(copier.pieces).encode())
            copier.pieces.clear()
    return Path(target.name)


def restored(triples: Iterable[Triple]) -> Iterator[Triple]:
    """The triples of the original, given those of its normalised copy."""
    for triple in triples:
        value = triple[2]
        if type(value) is Literal and value.language == _NO_LANGUAGE:
            yield triple[0], triple[1], Literal(value.value)
        else:
            yield triple


class _Copier(XmlReader):
    def __init__(self, file: InputFile, repairs: Repairs) -> None:
        super().__init__(file)
        self.pieces: list[str] = []
        self._repairs = repairs
        self._lines_written = 1

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth == 1:
            self._check_root(name, attributes)
        line = self.line
        tag = "<" + name
        for key, value in attributes.items():
            if key.endswith(_IRI_ATTRIBUTES):
                value = self._repairs.iri(value, line)
            elif key == "xml:lang":
                value = self._repairs.language(value, line) or _NO_LANGUAGE
            tag += f' {key}="{escape(value)}"'.replace("\n", "&#10;").replace("\t", "&#9;")
        self.pieces.append(tag + "\n" * (line - self._lines_written) + ">")
        self._lines_written = max(line, self._lines_written)

    def end(self, name: str) -> None:
        self.pieces.append(f"</{name}>")

    def text(self, text: str) -> None:
        self._lines_written += text.count("\n")
        self.pieces.append(escape(text))

    def _check_root(self, name: str, attributes: dict[str, str]) -> None:
        prefix, _, local = name.rpartition(":")
        namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
        if local == "RDF" or namespace == RDF.iri:
            return
        if RDF.iri in attributes.values() and any(key.endswith(":about") for key in attributes):
            return
        what = _OTHER_XML.get(namespace, f"XML (<{name}>), but not RDF/XML. Export it as RDF")
        raise self.error(f"this is {what}.")
