"""Reading the configuration of another server, which is written in RDF."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.rdf.namespaces import RDF, Namespace
from lodserver.rdf.reading.decoding import read_small_text
from lodserver.rdf.reading.streams import LineCounter
from lodserver.rdf.terms import Properties, Term, from_oxigraph, graph_of, text_of

Table = dict[str, Any]  # A section of lodserver.toml.
_TOKEN = re.compile(
    r"""
      (?P<quotes>"{3}|'{3}) (?:\\.|.)*? (?P=quotes)                 # A long string.
    | (?P<short> (?P<quote>["']) (?:\\.|[^\\])*? (?P=quote))         # A short one.
    | <[^<>\n]*> | \#[^\n]* | \\.                                   # An IRI, comment or escape.
    """,
    re.VERBOSE | re.DOTALL,
)


class Block:
    """The settings of one node. It hands out each once, so that those left over are known."""

    def __init__(
        self, properties: Properties, namespace: Namespace, lines: Mapping[str, int] | None = None
    ) -> None:
        self.lines = lines or {}  # Where the file states each setting.
        self.rest = {p: values for p, values in properties.items() if p != RDF.type}
        self._namespace = namespace

    def take(self, predicate: str) -> list[Term]:
        """The values of a setting, which no longer counts as left over."""
        return self.rest.pop(predicate, [])

    def all(self, name: str) -> list[str]:
        """The values of the setting with this local name, as texts."""
        return [text_of(value) for value in self.take(self._namespace.iri + name)]

    def one(self, name: str) -> str:
        """The first value of the setting with this local name, or ""."""
        return self.text(self._namespace.iri + name)

    def flag(self, name: str) -> bool:
        """Whether the setting with this local name is true."""
        return self.one(name).lower() in ("true", "1")

    def text(self, predicate: str) -> str:
        """The first value of the setting with this IRI, or ""."""
        values = self.take(predicate)
        if not values:
            return ""
        return text_of(values[0])


class Configuration(NamedTuple):
    """What a configuration file says."""

    graph: dict[str, Properties]
    prefixes: dict[str, str]
    lines: dict[str, dict[str, int]]  # By subject and predicate, where it is first stated.


def read_configuration(path: Path) -> tuple[dict[str, Properties], dict[str, str]]:
    """The graph and the prefixes of a file in Turtle or N3."""
    graph, prefixes, _ = read_with_lines(path)
    return graph, prefixes


def read_with_lines(path: Path) -> Configuration:
    """A file in Turtle or N3, read as leniently as the servers that it was written for do."""
    text = _TOKEN.sub(_as_long_string, read_small_text(path))
    lines: dict[str, dict[str, int]] = {}
    triples: list[Any] = []
    try:
        source = LineCounter(io.BytesIO(text.encode()))
        parser = ox.parse(source, ox.RdfFormat.N3, base_iri=path.resolve().as_uri(), lenient=True)
        for quad in parser:
            triples.append(tuple(map(from_oxigraph, quad.triple)))
            subject, predicate, _ = triples[-1]
            lines.setdefault(subject, {}).setdefault(predicate, source.line)
    except SyntaxError as error:
        raise InputError(str(path), f"{error.msg}. Correct it.", error.lineno) from None
    return Configuration(graph_of(triples), parser.prefixes, lines)


def _as_long_string(token: re.Match[str]) -> str:
    """The token, in three quotation marks if it is a string with a line break."""
    if not token["short"] or "\n" not in token["short"]:
        return token[0]
    two_more = token["quote"] * 2
    return two_more + token["short"] + two_more


def filled(table: Table) -> Table:
    """The entries that have a value, so that all others keep their defaults."""
    return {key: value for key, value in table.items() if value}
