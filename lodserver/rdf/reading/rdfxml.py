"""Preparing RDF/XML for the parser.

pyoxigraph takes a file that is cut short, or is not RDF at all, without complaint, keeps carriage
returns and names no lines. So the file passes through a conforming XML parser first.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from lodserver.rdf.namespaces import OWL, RDF
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.unpacking import InputFile, scratch_file
from lodserver.rdf.reading.xml import XmlReader
from lodserver.rdf.reading.xml_literals import (
    CanonicalXml,
    declaration_of,
    prefix_of,
    with_declarations,
)
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.writing.rdfxml import escape

_NO_LANGUAGE = "x-unset"  # Stands in for xml:lang="", which the parser refuses.
_IRI_ATTRIBUTES = (":about", ":resource", ":datatype", "xml:base")
_NAMING = (":about", ":ID", ":nodeID")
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
        subject, predicate, value = triple
        if type(value) is Literal and value.language == _NO_LANGUAGE:
            yield subject, predicate, Literal(value.value)
        else:
            yield triple


class _Copier(XmlReader):
    """Writes the XML that it reads to `pieces`, in the form that the RDF parser needs."""

    def __init__(self, file: InputFile, repairs: Repairs) -> None:
        super().__init__(file)
        self.pieces: list[str] = []
        self._repairs = repairs
        self._lines_written = 1
        self._scopes: list[Mapping[str, str]] = [{}]  # The namespaces in each open element.
        self._literal: CanonicalXml | None = None  # The XML literal that is being read, if any.

    def start(self, name: str, attributes: dict[str, str]) -> None:
        scope = with_declarations(self._scopes[-1], attributes)
        self._scopes.append(scope)
        if self._literal:
            try:
                self._literal.start(name, attributes, scope)
            except KeyError as prefix:
                raise self.error(f"the prefix {prefix} is not declared. Declare it.") from None
            return
        if self.depth == 1:
            self._check_root(name, attributes)
        line = self.line
        tag = "<" + name
        for key, value in attributes.items():
            if key.endswith(_IRI_ATTRIBUTES):
                value = self._repairs.iri(value, line)
            elif key == "xml:lang":
                value = self._repairs.language(value, line) or _NO_LANGUAGE
            elif _starts_literal(key, value, scope):
                # The parser would write every namespace in scope into it, so it gets it as text.
                key = f"{prefix_of(key)}:datatype"
                value = RDF.XMLLiteral
                self._literal = CanonicalXml()
            tag += f' {key}="{escape(value)}"'.replace("\n", "&#10;").replace("\t", "&#9;")
        # The tag ends on its old line, so that the parser's errors can be placed in the original.
        line_breaks = "\n" * (line - self._lines_written)
        self.pieces.append(f"{tag}{line_breaks}>")
        self._lines_written = max(line, self._lines_written)

    def end(self, name: str) -> None:
        self._scopes.pop()
        if self._literal and not self._literal.is_at_top:
            self._literal.end(name)
            return
        if self._literal:
            content = self._literal.result()
            self._literal = None
            self.text(content)
        self.pieces.append(f"</{name}>")

    def text(self, text: str) -> None:
        if self._literal:
            self._literal.text(text)
        else:
            self._lines_written += text.count("\n")
            self.pieces.append(escape(text))

    def aside(self, markup: str) -> None:
        if self._literal:
            self._literal.aside(markup)

    def _check_root(self, name: str, attributes: dict[str, str]) -> None:
        """Refuses a file whose outermost element shows that it is XML of another kind."""
        prefix, _, local = name.rpartition(":")
        namespace = attributes.get(declaration_of(prefix), "")
        if local == "RDF" or namespace == RDF.iri:
            return
        if RDF.iri in attributes.values() and any(key.endswith(_NAMING) for key in attributes):
            return
        # A single node needs no rdf:RDF around it. Its tag is then the IRI of a class.
        is_other = namespace in _OTHER_XML and (namespace != OWL.iri or local == "Ontology")
        if namespace.endswith(("#", "/")) and local[:1].isupper() and not is_other:
            return
        what = _OTHER_XML.get(namespace, f"XML (<{name}>), but not RDF/XML. Export it as RDF")
        raise self.error(f"this is {what}.")


def _starts_literal(key: str, value: str, scope: Mapping[str, str]) -> bool:
    """Whether an attribute makes its element an XML literal, as any unknown parse type does."""
    is_parse_type = key.endswith(":parseType") and scope.get(prefix_of(key)) == RDF.iri
    return is_parse_type and value not in ("Resource", "Collection", "Triple")
