"""The little that is read of a query's text before the real parser sees it.

No guard depends on these tokens being right: `<` alone makes SPARQL ambiguous to any lexer.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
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
    """The query's tokens, without comments and most punctuation."""
    depth = 0
    for match in _TOKEN.finditer(query):
        kind, text = match.lastgroup or "", match[0]
        if kind == "word":
            text = text.upper()
        elif kind == "close":
            depth -= 1
        if kind != "comment":
            yield Token(kind, text, match.start(), depth)
        if kind == "open":
            depth += 1


def nests_deeper(query: str, limit: int) -> bool:
    """Whether the query has more than `limit` brackets within each other."""
    if query.count("{") + query.count("(") + query.count("[") <= limit:
        return False
    return any(token.kind == "open" and token.depth >= limit for token in tokens(query))


def first_keyword(query: str) -> Token | None:
    """The word that ends the prologue, such as SELECT."""
    for token in tokens(query):
        if token.text in _FORMS or token.text in _UPDATES:
            return token
    return None


def is_update(query: str) -> bool:
    keyword = first_keyword(query)
    return keyword is not None and keyword.text in _UPDATES


class Clause(NamedTuple):
    """A FROM or FROM NAMED, with its place in the query."""

    named: bool
    graph: str  # An IRI or prefixed name, as written.
    start: int
    end: int


def dataset_clauses(query: str) -> list[Clause]:
    """The query's FROM and FROM NAMED clauses."""
    if "from" not in query.lower():
        return []
    clauses = []
    before = ""  # The last words, with a dot for any other token.
    start = 0
    for token in tokens(query):
        if token.depth == 0 and token.kind in ("iri", "name"):
            end = token.start + len(token.text)
            # The keyword needs no space before a prefixed name such as :g.
            glued = re.match(r"(?i)FROM(NAMED)?(?=:)", token.text)
            if before.endswith((" FROM", " FROM NAMED", " FROMNAMED")):
                clauses.append(Clause(before.endswith("NAMED"), token.text, start, end))
            elif glued:
                clauses.append(Clause(bool(glued[1]), token.text[glued.end() :], token.start, end))
        if token.text in ("FROM", "FROMNAMED"):
            start = token.start
        word = token.text if token.kind == "word" else "."
        before = f"{before[-16:]} {word}"
    return clauses


def outer_limit(query: str) -> int | None:
    """The LIMIT of the whole query, if it has one."""
    outer = [token.text for token in tokens(query) if token.depth == 0]
    for word, number in pairwise(outer):
        if word == "LIMIT" and number.isdigit():
            return int(number)
    return None


def declared_prefixes(query: str) -> set[str]:
    """The names of the prefixes that the query declares."""
    declared, previous = set(), ""
    for token in tokens(query):
        if token.text in _FORMS:
            break
        if token.kind == "name":
            name = token.text.partition(":")[0]
            if previous != "PREFIX":
                name = name[len("PREFIX") :]  # The keyword needs no space after it.
            declared.add(name)
        previous = token.text
    return declared


def undeclared_prefix(query: str, known: Iterable[str]) -> str | None:
    """The first prefix that the query uses, and that neither it nor `known` declares."""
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
    if len(braces) < 2:
        return None
    opening, closing = braces[:2]
    return opening + 1, closing


def within_pattern(query: str, before: str, after: str = "") -> str:
    """The query with text added at both ends of its WHERE clause, inside the braces."""
    span = pattern_span(query)
    if not span:
        return query
    start, end = span
    return f"{query[:start]} {before} {query[start:end]} {after} {query[end:]}"
