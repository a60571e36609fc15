"""Keeping SERVICE from calling out, with the real parser as the judge.

Misspell every "service" in the text. In a literal, IRI, variable, prefixed name or comment the
query stays valid; as a keyword, however it is spaced or cased, it becomes a syntax error. Only
a query that is still valid may run. The parser takes no \\u escapes in keywords, which a test
holds it to.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import pyoxigraph as ox

from lodserver.sparql import syntax
from lodserver.sparql.job import READ_ONLY, Job, QueryError

_SERVICE = re.compile("service", re.IGNORECASE | re.ASCII)
_MISSPELLING = str.maketrans("vV", "qQ")
_CALL = re.compile(
    r"service(?:\s*silent)?(?P<target>\s*<(?P<endpoint>[^<>\s]*)>)", re.IGNORECASE | re.ASCII
)


class Graphs(NamedTuple):
    """The graphs that one query runs on."""

    default: Sequence[str]
    named: Sequence[str]
    may_overlap: bool  # Whether a triple may be in two of the default graphs.


def check_services(
    query: str, base: str, prefixes: Mapping[str, str], allowed: Collection[str]
) -> None:
    """Raises a `QueryError` if the query has a SERVICE clause for any but an allowed endpoint."""
    if not _SERVICE.search(query):
        return

    def as_graph_if_allowed(call: re.Match[str]) -> str:
        return f"GRAPH{call['target']}" if call["endpoint"] in allowed else call[0]

    probe = _misspell(_CALL.sub(as_graph_if_allowed, query))
    misspelt_prefixes = {_misspell(name): iri for name, iri in prefixes.items()}
    try:
        ox.Store().query(probe, base_iri=base, prefixes=misspelt_prefixes)
    except SyntaxError as error:
        check_syntax(query, base, prefixes)
        if not _error_before_end(probe, base, misspelt_prefixes):
            raise syntax_error(error, query, prefixes) from None
        advice = "Send that part to the other endpoint yourself."
        if allowed:
            listed = ", ".join(f"<{endpoint}>" for endpoint in allowed)
            advice = f"Only these may be called, written so: {listed}."
        raise QueryError(403, f"SERVICE is not allowed at this endpoint. {advice}") from None


def graphs_of(job: Job, prefixes: dict[str, str]) -> Graphs:
    """The graphs that the request or the query asks for, as far as the endpoint offers them."""
    scope = job.scope
    asked = job.dataset or from_clauses(job, prefixes)
    if not asked:
        return Graphs(scope.default_graphs, scope.named_graphs, scope.may_overlap)

    def offered(names: Sequence[str]) -> list[str]:
        return [name for name in dict.fromkeys(names) if name in scope.named_graphs]

    default, named = asked
    return Graphs(offered(default), offered(named), may_overlap=True)


def from_clauses(job: Job, prefixes: dict[str, str]) -> tuple[list[str], list[str]] | None:
    """The default and the named graphs that the query itself asks for, if any."""
    clauses = syntax.dataset_clauses(job.text)
    if not clauses:
        return None
    keyword = syntax.first_keyword(job.text)
    if not keyword:
        return None
    check_syntax(job.text, job.scope.base, prefixes)
    # The parser knows best what relative IRIs and prefixed names stand for.
    rows = " ".join(f"({int(clause.named)} {clause.graph})" for clause in clauses)
    query = f"{job.text[: keyword.start]} SELECT ?n ?g {{ VALUES (?n ?g) {{ {rows} }} }}"
    check_services(query, job.scope.base, prefixes, ())
    solutions: Any = ox.Store().query(query, base_iri=job.scope.base, prefixes=prefixes)
    default, named = [], []
    for is_named, graph in solutions:
        if is_named.value == "1":
            named.append(graph.value)
        else:
            default.append(graph.value)
    return default, named


def has_keyword(query: str, keyword: str) -> bool:
    """Whether a query has the keyword. It must be valid, and declare all its prefixes."""
    misspelt = re.sub(f"(?ai){keyword}", lambda word: f"{word[0][0]}q{word[0][2:]}", query)
    return misspelt != query and _error_before_end(misspelt, "urn:x:", {}) is not None


def is_outside_texts(query: str, pattern: re.Pattern[str]) -> bool:
    """Whether a valid query has the pattern anywhere but in its strings and comments.

    Each match gets an escape that the parser takes in those two alone.
    """
    marked = pattern.sub(lambda match: f"{match[0][:-1]}\\t{match[0][-1]}", query)
    return marked != query and _error_before_end(marked, "urn:x:", {}) is not None


def check_syntax(query: str, base: str, prefixes: Mapping[str, str]) -> None:
    """Raises a `QueryError` if the query is not valid. It is not run."""
    error = _error_before_end(query, base, prefixes)
    if error:
        raise syntax_error(error, query, prefixes)


def _error_before_end(query: str, base: str, prefixes: Mapping[str, str]) -> SyntaxError | None:
    """The query's syntax error, if it has one.

    To keep it from running, a line is added that is never valid. A valid query fails only there.
    """
    try:
        ox.Store().query(f"{query}{' ' * 30}\n\0", base_iri=base, prefixes=dict(prefixes))
    except SyntaxError as error:
        place = re.match(r"error at (\d+):", error.msg)
        if not place or int(place[1]) <= query.count("\n") + 1:
            return error
    return None


def syntax_error(error: SyntaxError, query: str, prefixes: Mapping[str, str]) -> QueryError:
    """The engine's syntax error in words for the query's author."""
    if syntax.is_update(query):
        return QueryError(400, READ_ONLY)
    match = re.match(r"error at (\d+):(\d+): (.*)", error.msg, re.DOTALL)
    if not match:
        return QueryError(400, f"The query is not valid: {error.msg}")
    line, column, message = match.groups()
    cause = " ".join(message.split())[:300]
    prefix = syntax.undeclared_prefix(query, prefixes)
    if prefix is not None:
        cause = f"the prefix '{prefix}:' is not declared. Add: PREFIX {prefix}: <…>"
    return QueryError(400, f"Syntax error at line {line}, column {column}: {cause}")


def _misspell(text: str) -> str:
    return _SERVICE.sub(lambda word: word[0].translate(_MISSPELLING), text)
