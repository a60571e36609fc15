"""Turtle."""

from collections.abc import Iterator
from itertools import islice

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Properties, Statements, Term
from lodserver.rdf.writing.ntriples import quoted
from lodserver.rdf.writing.prefixes import Prefixes

SUBJECTS_PER_CHUNK = 1000


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """Declares a prefix ahead of the first chunk that uses it."""
    remaining = iter(statements)
    declared: set[str] = set()
    while chunk := list(islice(remaining, SUBJECTS_PER_CHUNK)):
        speller = _Speller(prefixes)
        body = "".join([speller.block(*statement) for statement in chunk if statement[1]])
        new = sorted(speller.used - declared)
        declared |= speller.used
        yield "".join([f"@prefix {name}: <{prefixes.namespaces[name]}> .\n" for name in new]) + body


class _Speller(dict[str, str]):
    """Maps an IRI or blank node to its spelling."""

    def __init__(self, prefixes: Prefixes) -> None:
        self.prefixes = prefixes
        self.used: set[str] = set()

    def __missing__(self, node: str) -> str:
        if node.startswith("_:"):
            spelling = node
        elif short := self.prefixes.shorten(node):
            self.used.add(short[0])
            spelling = f"{short[0]}:{short[1]}"
        else:
            spelling = f"<{node}>"
        self[node] = spelling
        return spelling

    def term(self, term: Term) -> str:
        if isinstance(term, str):
            return self[term]
        value, language, datatype = term
        if language:
            return f"{quoted(value)}@{language}"
        return f"{quoted(value)}^^{self[datatype]}" if datatype else quoted(value)

    def block(self, subject: str, properties: Properties) -> str:
        lines = [
            ("a " if predicate == RDF.type else f"{self[predicate]} ")
            + ",\n        ".join([self.term(value) for value in values])
            for predicate, values in sorted(
                properties.items(), key=lambda item: item[0] != RDF.type
            )
        ]
        return f"\n{self[subject]}\n    " + " ;\n    ".join(lines) + " .\n"
