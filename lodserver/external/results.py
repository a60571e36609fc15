"""Reading the SPARQL results that a store sends."""

import json
from collections.abc import Callable, Mapping
from typing import NamedTuple

from lodserver.external import virtuoso
from lodserver.external.connection import Connection, Reply
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Literal, Term, text_of

RESULTS_TYPE = "application/sparql-results+json"
Row = tuple[Term | None, ...]  # None stands for a variable that is not bound.
_Binding = Mapping[str, str]  # One value, as the JSON of SPARQL results gives it.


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
    if connection.is_virtuoso:
        return _as_virtuoso_holds_it(Table(names, rows))
    return Table(names, rows)


def _as_virtuoso_holds_it(table: Table) -> Table:
    """The table with its values restored, and without the column that `with_whole_numbers` adds."""
    has_whole_numbers = table.names == ["s", "p", "o", virtuoso.WHOLE_NUMBER]
    names = table.names[:-1] if has_whole_numbers else table.names
    rows = []
    for row in table.rows:
        whole_number = text_of(row[-1] or "") if has_whole_numbers else ""
        values = []
        for value in row[: len(names)]:
            if isinstance(value, Literal) and value.datatype:
                value = virtuoso.restored(value, whole_number)
            values.append(value)
        rows.append(tuple(values))
    return Table(names, rows)


def recognise_virtuoso(connection: Connection, ask: Callable[[str], list[Row]]) -> None:
    """Finds out by a query whether the store is Virtuoso, since a proxy may hide its name."""
    if ask(virtuoso.PROBE) == [(Literal(virtuoso.PROBE_ANSWER, "", XSD.double),)]:
        connection.is_virtuoso = True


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
