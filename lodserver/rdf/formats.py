"""The RDF formats that documents and dumps come in."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lodserver.rdf.terms import Statements
from lodserver.rdf.writing import compact, jsonld, ntriples, rdfxml, turtle
from lodserver.rdf.writing.prefixes import Prefixes


@dataclass(frozen=True)
class Format:
    """An RDF syntax: what it is called, how clients ask for it, and its writer."""

    name: str
    extension: str
    media_type: str
    aliases: tuple[str, ...]  # Older and looser names that clients still ask for.
    write: Callable[[Statements, Prefixes], Iterator[str]]


TURTLE = Format(
    "Turtle",
    "ttl",
    "text/turtle",
    ("application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
    turtle.write,
)
RDF_XML = Format(
    "RDF/XML", "rdf", "application/rdf+xml", ("application/xml", "text/xml"), rdfxml.write
)
N_TRIPLES = Format("N-Triples", "nt", "application/n-triples", ("text/plain",), ntriples.write)
JSON_LD = Format("JSON-LD", "jsonld", "application/ld+json", ("application/json",), jsonld.write)

FORMATS = {format_.extension: format_ for format_ in (TURTLE, RDF_XML, N_TRIPLES, JSON_LD)}

COMPACT_JSON_LD = Format("Compact JSON-LD", "json", JSON_LD.media_type, (), compact.write)
# What a resource's documents come in.
DOCUMENT_FORMATS = FORMATS | {COMPACT_JSON_LD.extension: COMPACT_JSON_LD}
