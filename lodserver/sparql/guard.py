"""Keeping SERVICE from calling out, with the real parser as the judge.

Misspell every "service" in the text. In a literal, IRI, variable, prefixed name or comment the
query stays valid; as a keyword, however it is spaced or cased, it becomes a syntax error. Only
a query that is still valid may run. The parser takes no \\u escapes in keywords, which a test
holds it to.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any

import pyoxigraph as ox

from lodserver.sparql import syntax
from lodserver.sparql.job import READ_ONLY, Job, QueryError

_SERVICE = re.compile("service", re.IGNORECASE | re.ASCII)
_MISSPELLING = str.maketrans("vV", "qQ")
_CALL = re.compile(r"service(?:\s*silent)?(\s*<([^<>\s]*)>)", re.IGNORECASE | re.ASCII)


def check_services(
    query: str, base: str, prefixes: Mapping[str, str], allowed: Collection[str]
) -> None:
    if not _SERVICE.search(query):
        return
    probe = _CALL.sub(lambda call: f"GRAPH{call[1]}" if call[2] in allowed else call[0], query)
    misspelt = {_misspell(name): iri for name, iri in prefixes.items()}
    try:
        ox.Store().query(_misspell(probe), base_iri=base, prefixes=misspelt)
    except SyntaxError as error:
        check_syntax(query, base, prefixes)
        if not _error_before_end(_misspell(probe), base, misspelt):
            raise syntax_error(error, query, prefixes) from None
        listed = ", ".join(f"<{endpoint}>" for endpoint in allowed)
        advice = (
            f"Only these may be called, written so: {listed}."
            if allowed
            else ("Send that part to the other endpoint yourself.")
        )
        raise QueryError(403, f"SERVICE is not allowed at this endpoint. {advice}") from None


def from_clauses(job: Job, prefixes: dict[str, str]) -> tuple[list[str], list[str]] | None:
    """The default and the named graphs that the query itself asks for, if any."""
    clauses = syntax.dataset_clauses(job.text)
    keyword = syntax.first_keyword(job.text) if clauses else None
    if not keyword:
        return None
    check_syntax(job.text, job.scope.base, prefixes)
    # The parser knows best what relative IRIs and prefixed names stand for.
    rows = " ".join(f"({int(named)} {name})" for named, name, _, _ in clauses)
    query = f"{job.text[: keyword.start]} SELECT ?n ?g {{ VALUES (?n ?g) {{ {rows} }} }}"
    check_services(query, job.scope.base, prefixes, ())
    solutions: Any = ox.Store().query(query, base_iri=job.scope.base, prefixes=prefixes)
    graphs: tuple[list[str], list[str]] = ([], [])
    for named, graph in solutions:
        graphs[int(named.value)].append(graph.value)
    return graphs


def has_keyword(query: str, keyword: str) -> bool:
    """For a valid query that declares all its prefixes."""
    misspelt = re.sub(f"(?ai){keyword}", lambda word: f"{word[0][0]}q{word[0][2:]}", query)
    return misspelt != query and _error_before_end(misspelt, "urn:x:", {}) is not None


def is_outside_texts(query: str, pattern: re.Pattern[str]) -> bool:
    """Whether a valid query has the pattern anywhere but in its strings and comments.

    Each match gets an escape that the parser takes in those two alone.
    """
    marked = pattern.sub(lambda match: f"{match[0][:-1]}\\t{match[0][-1]}", query)
    return marked != query and _error_before_end(marked, "urn:x:", {}) is not None


def check_syntax(query: str, base: str, prefixes: Mapping[str, str]) -> None:
    if error := _error_before_end(query, base, prefixes):
        raise syntax_error(error, query, prefixes)


def _error_before_end(query: str, base: str, prefixes: Mapping[str, str]) -> SyntaxError | None:
    """Parses without running: the added line is never valid, and is where a valid query fails."""
    try:
        ox.Store().query(f"{query}{' ' * 30}\n\0", base_iri=base, prefixes=dict(prefixes))
    except SyntaxError as error:
        place = re.match(r"error at (\d+):", error.msg)
        if not place or int(place[1]) <= query.count("\n") + 1:
            return error
    return None


def syntax_error(error: SyntaxError, query: str, prefixes: Mapping[str, str]) -> QueryError:
    if syntax.is_update(query):
        return QueryError(400, READ_ONLY)
    match = re.match(r"error at (\d+):(\d+): (.*)", error.msg, re.DOTALL)
    if not match:
        return QueryError(400, f"The query is not valid: {error.msg}")
    cause = " ".join(match[3].split())[:300]
    if (prefix := syntax.undeclared_prefix(query, prefixes)) is not None:
        cause = f"the prefix '{prefix}:' is not declared. Add: PREFIX {prefix}: <…>"
    return QueryError(400, f"Syntax error at line {match[1]}, column {match[2]}: {cause}")


def _misspell(text: str) -> str:
    return _SERVICE.sub(lambda word: word[0].translate(_MISSPELLING), text)
