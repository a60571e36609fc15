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
Row = tuple[Term | None, ...]  # None stands for a variable that is not bound.
_Binding = Mapping[str, str]  # One value, as the JSON of SPARQL results gives it.
_BOOLEANS = {"1": "true", "0": "false"}  # Virtuoso keeps them as numbers.


class Table(NamedTuple):
    """The variables and rows of a SELECT query's answer, or the `boolean` of an ASK query's."""

    names: list[str]
    rows: list[Row]
    boolean: bool | None = None


def read_table(
    reply: Reply, connection: Connection, rewriting: Rewriting, blank: Callable[[str], str]
) -> Table:
    """The results in a store's reply, with their IRIs in public form.

    `blank` names the blank nodes, since the store's own labels need not be valid ones.
    """

    def term(binding: _Binding) -> Term:
        value = binding["value"]
        if binding["type"] == "uri":
            return rewriting.public(value)
        if binding["type"] == "bnode":
            return blank(value)
        language = binding.get("xml:lang")
        if language:
            return Literal(value, conventional_case(language))
        datatype = binding.get("datatype", "")
        if datatype == XSD.string:
            return Literal(value)
        if datatype == XSD.boolean:
            value = _BOOLEANS.get(value, value)
        return Literal(value, "", datatype)

    try:
        data = json.loads(reply.body, strict=False)
        if "boolean" in data:
            return Table([], [], bool(data["boolean"]))
        names = data["head"]["vars"]
        rows = [_row(bindings, names, term) for bindings in data["results"]["bindings"]]
    except (ValueError, KeyError, TypeError):
        said = reply.body[:100].decode(errors="replace")
        raise connection.error("sent something other than SPARQL results", said) from None
    return Table(names, rows)


def _row(
    bindings: Mapping[str, _Binding], names: list[str], term: Callable[[_Binding], Term]
) -> Row:
    values: list[Term | None] = []
    for name in names:
        if name in bindings:
            values.append(term(bindings[name]))
        else:
            values.append(None)
    return tuple(values)
