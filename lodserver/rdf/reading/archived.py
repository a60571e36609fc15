"""Reading back the N-Triples that lodserver wrote itself, however long their lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pyoxigraph as ox

from lodserver.rdf.reading.streams import chunks_of
from lodserver.rdf.terms import Literal, Triple, from_oxigraph

# The parser stops at a token of 16 MB, which RDF/XML may well have brought.
_BYTES_AT_ONCE = 4_000_000
# A line of N-Triples as lodserver writes it.
_LINE = re.compile(
    r"(?P<subject>\S+) <(?P<predicate>\S+)> "
    r'(?:(?P<quoted>".*")(?:@(?P<language>\S+)|\^\^<(?P<datatype>\S+)>)?|(?P<node>\S+)) \.\s*',
    re.ASCII,
)


def read_archived(stream: Any) -> Iterator[Triple]:
    """The triples of a binary stream of archived N-Triples."""
    for piece in chunks_of(stream, _BYTES_AT_ONCE):
        rest = b""  # Of the piece's last line.
        if not piece.endswith(b"\n"):
            rest = stream.readline()
        if len(rest) < _BYTES_AT_ONCE:
            yield from _parsed(piece + rest)
        else:
            whole_lines, _, start = piece.rpartition(b"\n")
            yield from _parsed(whole_lines)
            yield _long_triple((start + rest).decode())


def _parsed(lines: bytes) -> Iterator[Triple]:
    for quad in ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True):
        subject: Any = from_oxigraph(quad.subject)
        yield subject, quad.predicate.value, from_oxigraph(quad.object)


def _long_triple(line: str) -> Triple:
    """The triple of a line that may be too long for the parser."""
    match = _LINE.fullmatch(line)
    if not match:
        raise SyntaxError("A line of the archive is no triple.")
    subject, predicate, quoted, language, datatype, node = match.groups("")
    subject = subject.strip("<>")
    if node:
        return subject, predicate, node.strip("<>")
    # Our writer uses only those escapes that JSON has too.
    return subject, predicate, Literal(json.loads(quoted), language, datatype)
