"""Turtle."""

from collections.abc import Iterator
from itertools import islice

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Properties, Statements
from lodserver.rdf.writing.ntriples import quoted
from lodserver.rdf.writing.prefixes import Prefixes

SUBJECTS_PER_CHUNK = 1000
_TYPE = RDF.type


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """Declares a prefix ahead of the first chunk that uses it."""
    remaining = iter(statements)
    declared = {""}
    while chunk := list(islice(remaining, SUBJECTS_PER_CHUNK)):
        used: set[str] = set()
        body = "".join([_block(*statement, prefixes, used) for statement in chunk if statement[1]])
        new = sorted(used - declared)
        declared |= used
        yield "".join([f"@prefix {name}: <{prefixes.namespaces[name]}> .\n" for name in new]) + body


def _block(subject: str, properties: Properties, prefixes: Prefixes, used: set[str]) -> str:
    spellings, use = prefixes.spellings, used.add
    lines: list[str] = []
    for predicate, values in properties.items():
        spelt = []
        for value in values:
            if isinstance(value, str):
                prefix, text = spellings[value]
                use(prefix)
            elif value[1]:
                text = f"{quoted(value[0])}@{value[1]}"
            elif value[2]:
                prefix, datatype = spellings[value[2]]
                use(prefix)
                text = f"{quoted(value[0])}^^{datatype}"
            else:
                text = quoted(value[0])
            spelt.append(text)
        listed = ",\n        ".join(spelt)
        if predicate == _TYPE:
            lines.insert(0, f"a {listed}")
        else:
            prefix, text = spellings[predicate]
            use(prefix)
            lines.append(f"{text} {listed}")
    prefix, text = spellings[subject]
    use(prefix)
    return f"\n{text}\n    " + " ;\n    ".join(lines) + " .\n"
