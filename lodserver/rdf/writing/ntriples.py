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
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return f'"{_SPECIAL.sub(_escape, text)}"'


def spell(term: Term) -> str:
    if isinstance(term, str):
        return term if term.startswith("_:") else f"<{term}>"
    if term.language:
        return f"{quoted(term.value)}@{term.language}"
    return f"{quoted(term.value)}^^<{term.datatype}>" if term.datatype else quoted(term.value)


def write(statements: Statements, prefixes: Prefixes | None = None) -> Iterator[str]:
    for subject, properties in statements:
        start = spell(subject)
        yield "".join(
            [
                f"{start} <{predicate}> {spell(value)} .\n"
                for predicate, values in properties.items()
                for value in values
            ]
        )
