"""Small pieces of SPARQL, put together as text."""

from collections.abc import Iterable

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.writing.ntriples import quoted

MAX_BLANK_DEPTH = 10


def union(patterns: Iterable[str], before: str = "", after: str = "") -> str:
    """The pattern that any of `patterns` satisfies. Each branch has `before` and `after` too."""
    branches = []
    for pattern in patterns:
        branch = f"{before} {pattern} {after}".strip()
        branches.append(f"{{ {branch} }}")
    return " UNION ".join(branches)


def by_each(subject: str, predicates: Iterable[str], value: str) -> list[str]:
    """For each predicate, the pattern by which `subject` has `value`."""
    return [f"{subject} {predicate} {value}" for predicate in predicates]


def of_each_type(subject: str, types: Iterable[str]) -> list[str]:
    """For each type, the pattern by which `subject` has it."""
    return [f"{subject} a {type_}" for type_ in types]


def starts_with_any(starts: Iterable[str]) -> str:
    """The condition that the IRI ?s starts with one of `starts`, or "" if there are none."""
    return " || ".join(f"STRSTARTS(STR(?s), {quoted(start)})" for start in starts)


def text_matches(expression: str) -> str:
    """The condition that the literal ?t matches a regular expression, in either case."""
    pattern = quoted(expression)
    # Virtuoso misreads STR of text beyond ASCII, and others refuse typed literals without it.
    typed = f'LANG(?t) = "" && REGEX(STR(?t), {pattern}, "i")'
    return f'(REGEX(?t, {pattern}, "i") || ({typed}))'


def text_is_in(language: str) -> str:
    """The condition that the literal ?t is in this language or a variety of it, or in none."""
    return f'(LANG(?t) = "" || LANGMATCHES(LANG(?t), {quoted(language)}))'


def ways_to_blank_nodes(listed: str, depth: int, with_lists: bool) -> list[str]:
    """The patterns by which ?s is a blank node up to `depth` steps from a `listed` resource.

    A blank node cannot be asked for, so each level comes with the way to it.
    """
    start = f"VALUES ?n0 {{ {listed} }}"
    ways = []
    way = start  # To the node ?n0, then to ?n1, and so on.
    for level in range(depth):
        ways.append(f"{way} ?n{level} ?p{level} ?s FILTER isBlank(?s)")
        node = f"?n{level + 1}"
        way += f" ?n{level} ?p{level} {node} FILTER isBlank({node})"
    if with_lists:
        ways.append(f"{start} ?n0 ?p0 ?n1 FILTER isBlank(?n1) ?n1 <{RDF.rest}>+ ?s .")
    return ways
