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
    """The statements as Turtle, in chunks. A prefix is declared ahead of the first that uses it."""
    remaining = iter(statements)
    declared = {""}  # "" is the prefix of a term that needs none.
    while True:
        chunk = list(islice(remaining, SUBJECTS_PER_CHUNK))
        if not chunk:
            return
        used: set[str] = set()
        blocks = []
        for subject, properties in chunk:
            if properties:
                blocks.append(_block(subject, properties, prefixes, used))
        new = sorted(used - declared)
        declarations = [f"@prefix {name}: <{prefixes.namespaces[name]}> .\n" for name in new]
        declared |= used
        yield "".join(declarations + blocks)


def _block(subject: str, properties: Properties, prefixes: Prefixes, used: set[str]) -> str:
    """The statements of one subject. The prefixes that they need are added to `used`."""
    spelling_of = prefixes.spellings.of
    lines: list[str] = []
    for predicate, values in properties.items():
        spelt = []
        for value in values:
            if isinstance(value, str):
                prefix, text = spelling_of(value)
                used.add(prefix)
            elif value.language:
                text = f"{quoted(value.value)}@{value.language}"
            elif value.datatype:
                prefix, datatype = spelling_of(value.datatype)
                used.add(prefix)
                text = f"{quoted(value.value)}^^{datatype}"
            else:
                text = quoted(value.value)
            spelt.append(text)
        listed = ",\n        ".join(spelt)
        if predicate == _TYPE:
            lines.insert(0, f"a {listed}")
        else:
            prefix, text = spelling_of(predicate)
            used.add(prefix)
            lines.append(f"{text} {listed}")
    prefix, text = spelling_of(subject)
    used.add(prefix)
    body = " ;\n    ".join(lines)
    return f"\n{text}\n    {body} .\n"
