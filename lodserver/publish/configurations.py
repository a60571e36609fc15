"""Reading the configuration of another server, which is written in RDF."""

from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.rdf.namespaces import RDF, Namespace
from lodserver.rdf.reading.decoding import read_small_text
from lodserver.rdf.terms import Properties, Term, from_oxigraph, graph_of, text_of

Table = dict[str, Any]  # A section of lodserver.toml.


class Block:
    """The settings of one node. It hands out each once, so that those left over are known."""

    def __init__(self, properties: Properties, namespace: Namespace) -> None:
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


def read_configuration(path: Path) -> tuple[dict[str, Properties], dict[str, str]]:
    """The graph and the prefixes of a file in Turtle or N3."""
    try:
        parser = ox.parse(read_small_text(path), ox.RdfFormat.N3, base_iri=path.resolve().as_uri())
        triples: Any = [tuple(map(from_oxigraph, quad.triple)) for quad in parser]
    except SyntaxError as error:
        raise InputError(str(path), f"{error.msg}. Correct it.", error.lineno) from None
    return graph_of(triples), parser.prefixes


def filled(table: Table) -> Table:
    """The entries that have a value, so that all others keep their defaults."""
    return {key: value for key, value in table.items() if value}
