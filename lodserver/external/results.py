"""Reading the SPARQL results that a store sends."""

import json
from collections.abc import Callable, Mapping
from typing import NamedTuple

from lodserver.external.connection import Connection, Reply
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Literal, Term

RESULTS_TYPE = "application/sparql-results+json"
Row = tuple[Term | None, ...]


class Table(NamedTuple):
    names: list[str]
    rows: list[Row]
    boolean: bool | None = None


def read_table(
    reply: Reply, connection: Connection, rewriting: Rewriting, blank: Callable[[str], str]
) -> Table:
    """`blank` names blank nodes: the store's own labels need not be valid ones."""

    def term(binding: Mapping[str, str]) -> Term:
        value = binding["value"]
        if binding["type"] == "uri":
            return rewriting.public(value)
        if binding["type"] == "bnode":
            return blank(value)
        if language := binding.get("xml:lang"):
            return Literal(value, conventional_case(language))
        datatype = binding.get("datatype", "")
        if datatype == XSD.boolean:
            value = {"1": "true", "0": "false"}.get(value, value)  # Virtuoso keeps numbers.
        return Literal(value, "", "" if datatype == XSD.string else datatype)

    try:
        data = json.loads(reply.body, strict=False)
        if "boolean" in data:
            return Table([], [], bool(data["boolean"]))
        names = data["head"]["vars"]
        bindings = data["results"]["bindings"]
        rows = [tuple(term(row[n]) if n in row else None for n in names) for row in bindings]
    except (ValueError, KeyError, TypeError):
        said = reply.body[:100].decode(errors="replace")
        raise connection.error("sent something other than SPARQL results", said) from None
    return Table(names, rows)
