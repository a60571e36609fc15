"""N-Triples."""

import re
from collections.abc import Iterator

from lodserver.rdf.terms import Statements, Term
from lodserver.rdf.writing.prefixes import Prefixes

# Unicode's line separators are legal unescaped, but trip parsers that split lines first.
_SPECIAL = re.compile('[\x00-\x1f"\\\\\x7f\x85\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def _escape(match: re.Match[str]) -> str:
    return _ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}"


def quoted(text: str) -> str:
    """The text in quotation marks, with the escapes that N-Triples and Turtle share."""
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return f'"{_SPECIAL.sub(_escape, text)}"'


def spell(term: Term) -> str:
    """A term as N-Triples writes it."""
    if isinstance(term, str):
        return term if term.startswith("_:") else f"<{term}>"
    if term.language:
        return f"{quoted(term.value)}@{term.language}"
    if term.datatype:
        return f"{quoted(term.value)}^^<{term.datatype}>"
    return quoted(term.value)


def write(statements: Statements, prefixes: Prefixes | None = None) -> Iterator[str]:
    """The statements as N-Triples, one subject at a time. This format needs no `prefixes`."""
    for subject, properties in statements:
        start = spell(subject)
        lines = []
        for predicate, values in properties.items():
            before = f"{start} <{predicate}> "
            for value in values:
                lines.append(f"{before}{spell(value)} .\n")
        yield "".join(lines)
