"""The little that is read of a query's text before the real parser sees it.

No guard depends on these tokens being right: `<` alone makes SPARQL ambiguous to any lexer.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

_TOKEN = re.compile(
    r"""
      (?P<comment>\#[^\r\n]*+)
    | (?P<string>\"\"\"(?:[^"\\]++|\\.|"(?!""))*+(?:\"\"\")?|'''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?
        |"(?:[^"\\\r\n]++|\\.)*+"?|'(?:[^'\\\r\n]++|\\.)*+'?)
    | (?P<iri><[^<>"{}|^`\x00-\x20]*+>)
    | (?P<variable>[?$]\w++)
    | (?P<name>(?:[^\W\d_][\w.-]{0,200}+)?:(?:[\w:%-]|\.(?=[\w:%-])|\\.)*+)
    | (?P<word>@?\w++)
    | (?P<open>[{(\[])
    | (?P<close>[})\]])
    """,
    re.VERBOSE | re.DOTALL,
)
_FORMS = ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")


class Token(NamedTuple):
    kind: str
    text: str  # Words are in upper case.
    start: int
    depth: int  # Of the brackets around it.


def tokens(query: str) -> Iterator[Token]:
    depth = 0
    for match in _TOKEN.finditer(query):
        kind = match.lastgroup or ""
        depth -= kind == "close"
        if kind != "comment":
            yield Token(
                kind, match[0].upper() if kind == "word" else match[0], match.start(), depth
            )
        depth += kind == "open"


def nests_deeper(query: str, limit: int) -> bool:
    if sum(map(query.count, "{([")) <= limit:
        return False
    return any(token.kind == "open" and token.depth >= limit for token in tokens(query))


def first_keyword(query: str) -> Token | None:
    """The word that ends the prologue."""
    return next((t for t in tokens(query) if t.text in _FORMS or t.text in _UPDATES), None)


def is_update(query: str) -> bool:
    keyword = first_keyword(query)
    return keyword is not None and keyword.text in _UPDATES


class Clause(NamedTuple):
    named: bool
    graph: str  # An IRI or prefixed name, as written.
    start: int
    end: int


def dataset_clauses(query: str) -> list[Clause]:
    """Each FROM."""
    if "from" not in query.lower():
        return []
    clauses, before, start = [], "", 0
    for token in tokens(query):
        if token.depth == 0 and token.kind in ("iri", "name"):
            end = token.start + len(token.text)
            if before.endswith((" FROM", " FROM NAMED", " FROMNAMED")):
                clauses.append(Clause(before.endswith("NAMED"), token.text, start, end))
            elif glued := re.match(r"(?i)FROM(NAMED)?(?=:)", token.text):
                clauses.append(Clause(bool(glued[1]), token.text[glued.end() :], token.start, end))
        start = token.start if token.text in ("FROM", "FROMNAMED") else start
        before = f"{before[-16:]} {token.text if token.kind == 'word' else '.'}"
    return clauses


def outer_limit(query: str) -> int | None:
    outer = [token.text for token in tokens(query) if token.depth == 0]
    return next((int(n) for word, n in pairwise(outer) if word == "LIMIT" and n.isdigit()), None)


def declared_prefixes(query: str) -> set[str]:
    prologue = takewhile(lambda token: token.text not in _FORMS, tokens(query))
    declared = set()
    for before, token in pairwise([Token("", "", 0, 0), *prologue]):
        if token.kind == "name":
            name = token.text.partition(":")[0]
            # The keyword needs no space after it.
            declared.add(name if before.text == "PREFIX" else name[len("PREFIX") :])
    return declared


def undeclared_prefix(query: str, known: Iterable[str]) -> str | None:
    declared, previous = {"_", *known}, ""
    for token in tokens(query):
        if token.kind == "name" and query[token.start - 1 : token.start] != "_":
            prefix = token.text.partition(":")[0]
            if previous == "PREFIX":
                declared.add(prefix)
            elif prefix not in declared:
                return prefix
        previous = token.text
    return None


def pattern_span(query: str) -> tuple[int, int] | None:
    """Where the inside of the WHERE clause starts and ends."""
    outer = [token for token in tokens(query) if token.depth == 0]
    braces = [token.start for token in outer if token.text in ("{", "}")]
    words = [token.text for token in outer if token.text in (*_FORMS, "WHERE", "{")]
    if words[:2] == ["CONSTRUCT", "{"]:
        braces = braces[2:]
    return (braces[0] + 1, braces[1]) if len(braces) >= 2 else None


def within_pattern(query: str, before: str, after: str = "") -> str:
    """The query with text added at both ends of its WHERE clause, inside the braces."""
    if not (span := pattern_span(query)):
        return query
    start, end = span
    return f"{query[:start]} {before} {query[start:end]} {after} {query[end:]}"
