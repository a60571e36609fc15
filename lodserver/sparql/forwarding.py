"""Passing a query on to an external store. This runs only inside a query process."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any
from urllib.parse import urljoin

import pyoxigraph as ox

from lodserver.errors import StoreError
from lodserver.external.connection import Connection, Reply
from lodserver.external.results import RESULTS_TYPE, read_table
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import from_oxigraph, to_oxigraph
from lodserver.sparql import guard, results, syntax
from lodserver.sparql.job import Job, QueryError, Remote

_GRAPH_TYPES = "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.5"
_NO_GRAPH = "urn:x-lodserver:none"  # With no graph named, some stores offer all that they have.
# Some stores replace these before they parse, and would run another query than was checked.
_ASCII_ESCAPE = re.compile(r"\\(?:u|U0000)00[0-7][0-9A-Fa-f]")
_BUILT_IN = re.compile(r"(?i)(?<![a-z0-9/#-])(bif|sql):")
_connection = cache(Connection)


def forward(job: Job, remote: Remote, prefixes: dict[str, str], max_bytes: float) -> Any:
    """The external store's result, in the form in which the embedded one would give it."""
    guard.check_services(job.text, job.scope.base, prefixes, ())
    guard.check_syntax(job.text, job.scope.base, prefixes)
    graphs = guard.graphs_of(job, prefixes)
    text = _outgoing_text(job, remote.rewriting, prefixes)
    # This also refuses functions that are not SPARQL's own.
    form = type(ox.Store().query(text))
    fields: dict[str, Any] = {"query": text}
    if list(graphs.default) != [""]:
        fields["default-graph-uri"] = _in_store(graphs.default, remote)
        fields["named-graph-uri"] = _in_store(graphs.named, remote)
    elif guard.has_keyword(text, "graph"):
        raise QueryError(403, "This endpoint has no named graphs. Leave out GRAPH.")
    connection = _connection(remote.dataset_id, remote.url)
    media_types, read = RESULTS_TYPE, _table
    if form is ox.QueryTriples:
        media_types, read = _GRAPH_TYPES, _triples
    try:
        # The server's own clock stops the query; this one is for when it cannot.
        reply = connection.request(
            "POST", job.timeout + 1, max_bytes, data=fields, headers={"Accept": media_types}
        )
        size, result = read(reply, connection, remote.rewriting, form)
    except StoreError as error:
        message = error.message
        if error.said:
            message += f" It said: {error.said}"
        raise QueryError(error.status, message, detail=str(error)) from None
    stated_cap = reply.headers.get("X-SPARQL-MaxRows", "")
    _check_whole(job.text, size, int(stated_cap) if stated_cap.isdigit() else remote.row_cap)
    return result


def _in_store(graphs: Sequence[str], remote: Remote) -> list[str]:
    """The graphs as the store names them."""
    return [remote.rewriting.original(graph) for graph in graphs] or [_NO_GRAPH]


def _outgoing_text(job: Job, rewriting: Rewriting, prefixes: dict[str, str]) -> str:
    """The query as the store gets it: without FROM, with parameters, prefixes and its own IRIs."""
    text = job.text
    for clause in reversed(syntax.dataset_clauses(text)):
        text = f"{text[: clause.start]} {text[clause.end :]}"
    if job.parameters:
        names = " ".join(f"?{name}" for name in job.parameters)
        terms = " ".join(str(to_oxigraph(term)) for term in job.parameters.values())
        text = syntax.within_pattern(text, f"VALUES ({names}) {{ ({terms}) }}")
    if rewriting:
        text = _with_original_iris(text, rewriting, job.scope.base, dict(prefixes))
    own = syntax.declared_prefixes(text)  # SPARQL forbids declaring one twice.
    declared = "".join(f"PREFIX {p}: <{iri}> " for p, iri in prefixes.items() if p not in own)
    text = f"BASE <{job.scope.base}> {declared}{text}"
    if _ASCII_ESCAPE.search(text):
        raise QueryError(400, "Write ASCII characters as they are, not as \\u escapes.")
    if guard.is_outside_texts(text, _BUILT_IN):
        raise QueryError(403, "The store's own functions (bif:, sql:) are not offered here.")
    if guard.has_keyword(text, "service") or guard.has_keyword(text, "from"):
        raise QueryError(400, "Write FROM with a space before and after it.")
    return text


def _with_original_iris(
    text: str, rewriting: Rewriting, base: str, prefixes: dict[str, str]
) -> str:
    """The query with each public IRI as the store has it. Declarations and datatypes stay."""
    pieces, done = [], 0
    before_last = last = ""
    for token in syntax.tokens(text):
        iri = _iri_of(token, base, prefixes)
        if before_last == "PREFIX":
            prefixes[last.removesuffix(":")] = iri
        elif last == "BASE":
            base = iri
        elif last != "PREFIX" and rewriting.original(iri) != iri:
            is_datatype = text[: token.start].rstrip().endswith("^^")
            if not is_datatype:
                pieces += [text[done : token.start], f"<{rewriting.original(iri)}>"]
                done = token.start + len(token.text)
        before_last, last = last, token.text
    return "".join(pieces) + text[done:]


def _iri_of(token: syntax.Token, base: str, prefixes: dict[str, str]) -> str:
    """The full IRI that a token stands for, or ""."""
    if token.kind == "iri":
        written = token.text[1:-1]
        return written if ":" in written else urljoin(base, written)
    prefix, _, local = token.text.partition(":")
    if token.kind == "name" and prefix in prefixes:
        return prefixes[prefix] + local.replace("\\", "")
    return ""


def _numbering() -> Callable[[str], str]:
    """A function that gives each label of a blank node a plain, numbered one."""
    names: dict[str, str] = {}
    return lambda label: names.setdefault(label, f"_:b{len(names)}")


def _table(
    reply: Reply, connection: Connection, rewriting: Rewriting, form: type
) -> tuple[int, Any]:
    """How many rows the answer to a SELECT or an ASK has, and that answer."""
    names, rows, boolean = read_table(reply, connection, rewriting, _numbering())
    if form is ox.QueryBoolean:
        # Old versions of Virtuoso answer ASK with a table.
        holds = bool(rows) if boolean is None else boolean
        return 0, ox.Store().query(f"ASK {{ FILTER ({str(holds).lower()}) }}")
    data = results.formatted_table(names, rows, "json")
    return len(rows), ox.parse_query_results(data, ox.QueryResultsFormat.JSON)


def _triples(
    reply: Reply, connection: Connection, rewriting: Rewriting, form: type
) -> tuple[int, Any]:
    """How many triples the answer to a CONSTRUCT or a DESCRIBE has, and those triples."""
    is_xml = "xml" in reply.headers.get("Content-Type", "")
    try:
        quads = ox.parse(reply.body, ox.RdfFormat.RDF_XML if is_xml else ox.RdfFormat.TURTLE)
        triples: Any = (tuple(map(from_oxigraph, quad.triple)) for quad in quads)
        found = [tuple(map(to_oxigraph, triple)) for triple in rewriting.triples(triples)]
    except SyntaxError:
        raise connection.error("sent something other than RDF") from None
    return len(found), found


def _check_whole(query: str, size: int, cap: int) -> None:
    """Raises a `QueryError` if the store's cap on rows may have cut the result short."""
    if not cap or size < cap:
        return
    limit = syntax.outer_limit(query)
    if not limit or limit > cap:
        raise QueryError(
            502,
            f"The store gives at most {cap:,} rows at a time, and would have cut this result "
            f"short. Use ORDER BY, LIMIT {cap} and OFFSET.",
        )
