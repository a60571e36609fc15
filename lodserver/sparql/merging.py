"""Queries on several default graphs, which may share triples.

Oxigraph matches a shared triple once for each graph that has it. Copying the graphs into one puts
that right for any query, and takes seconds. Most queries need no copy: either repeats cannot show
in their result, or each solution of their pattern is distinct, and repeats can simply be dropped.
"""

import re
from collections.abc import Iterator, Sequence

import pyoxigraph as ox

from lodserver.sparql import syntax

_AGGREGATES = frozenset({"COUNT", "SUM", "AVG", "GROUP_CONCAT"})  # Those that repeats change.
_MAKING = frozenset({"RAND", "UUID", "STRUUID", "BNODE"})  # Each solution gets something new.
_WITH_EXPRESSION = ("FILTER", "BIND")
_IN_PLAIN_PATTERNS = frozenset({"A", "TRUE", "FALSE", "OPTIONAL", "MINUS", "GRAPH", "{", "}"})
_IN_PLAIN_PATTERNS |= {"NOT", "EXISTS", *_WITH_EXPRESSION}
_PUNCTUATION = re.compile(r"(?:[\s.;,]|\^\^|#[^\r\n]*)*")
_LANGUAGE_TAG = re.compile(r"(?<=[\"'])@[A-Za-z]+(?:-[A-Za-z0-9]+)+")


def without_repeats(query: str) -> str | None:
    """A query that gives on overlapping graphs what this one does on their merge, or None."""
    tokens = list(syntax.tokens(query))
    words = [token.text for token in tokens if token.kind == "word"]
    form = syntax.first_keyword(query)
    if not form:
        return None
    after_form = words[words.index(form.text) + 1 :]
    if "SELECT" in after_form:
        return None  # A subquery may count.
    if _hides_repeats(form.text, after_form):
        return query
    if _MAKING.intersection(words):
        return None
    span = syntax.pattern_span(query)
    if not span:
        return None
    start, end = span
    if not _has_distinct_solutions(query[start:end]):
        return None
    has_template = any(token.text == "{" and token.start < start - 1 for token in tokens)
    if form.text == "CONSTRUCT" and not has_template:
        # The short form has no room for a subquery, so its template is written out.
        template = f"CONSTRUCT {{{query[start:end]}\n}}"
        query = query[: form.start] + template + query[form.start + len(form.text) :]
    return syntax.within_pattern(query, "SELECT DISTINCT * {", "}")


def _hides_repeats(form: str, words: list[str]) -> bool:
    """Whether a repeated solution cannot show in the result. `words` are those after the form."""
    if (_AGGREGATES | _MAKING).intersection(words):
        return False
    if form == "SELECT":
        return words[:1] == ["DISTINCT"]
    return form == "ASK" and "OFFSET" not in words


def _has_distinct_solutions(pattern: str) -> bool:
    """Whether the pattern has only plain triples: no union, path, blank node or VALUES."""
    pattern = _LANGUAGE_TAG.sub("@x", pattern)
    position, depth = 0, None  # `depth` is that of the expression which is being passed over.
    is_expression_next = False
    for token in syntax.tokens(pattern):
        between = pattern[position : token.start]
        position = token.start + len(token.text)
        if depth is not None:
            if token.depth == depth:
                depth = None
        elif is_expression_next:
            if token.kind == "open":
                depth, is_expression_next = token.depth, False
        elif not _PUNCTUATION.fullmatch(between) or not _is_plain(token):
            return False
        else:
            is_expression_next = token.kind == "word" and token.text in _WITH_EXPRESSION
    return depth is None and bool(_PUNCTUATION.fullmatch(pattern[position:]))


def _is_plain(token: syntax.Token) -> bool:
    if token.kind in ("variable", "iri", "name", "string"):
        return True
    return token.text in _IN_PLAIN_PATTERNS or token.text.isdigit() or token.text[0] == "@"


def merged(store: ox.Store, default: Sequence[str], named: Sequence[str]) -> ox.Store:
    """A store in memory, whose default graph is the merge of those in `default`."""

    def quads() -> Iterator[ox.Quad]:
        for name in default:
            for quad in store.quads_for_pattern(None, None, None, ox.NamedNode(name)):
                yield ox.Quad(quad.subject, quad.predicate, quad.object)
        for name in named:
            yield from store.quads_for_pattern(None, None, None, ox.NamedNode(name))

    copy = ox.Store()
    copy.bulk_extend(quads())
    return copy
