"""RDF/XML, which cannot express every graph."""

import re
from collections.abc import Iterator
from functools import lru_cache
from xml.parsers import expat

from lodserver.errors import LodserverError
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Statements, Term
from lodserver.rdf.writing.prefixes import Prefixes

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_SYNTAX_NAMES = RDF.terms(
    "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
)


class InexpressibleError(LodserverError):
    """The data has no form in the format asked for."""


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """The statements as RDF/XML, one subject at a time. May raise an `InexpressibleError`."""
    declarations = "".join(
        f'\n    xmlns:{name}="{escape(namespace)}"'
        for name, namespace in sorted(prefixes.namespaces.items())
    )
    yield f'<?xml version="1.0" encoding="utf-8"?>\n<rdf:RDF{declarations}>\n'
    tags: dict[str, tuple[str, str]] = {}
    for subject, properties in statements:
        lines = [f"  <rdf:Description {_reference('about', subject)}>\n"]
        for predicate, values in properties.items():
            if predicate not in tags:
                tags[predicate] = _tags(predicate, prefixes)
            start, end = tags[predicate]
            lines += [_element(start, end, value, subject) for value in values]
        yield "".join(lines) + "  </rdf:Description>\n"
    yield "</rdf:RDF>\n"


def escape(text: str) -> str:
    """The text as it may stand in an XML element, or in an attribute in double quotes."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&quot;").replace("\r", "&#13;")


def _reference(attribute: str, node: str) -> str:
    """The attribute that names a node: rdf:nodeID if it is blank, and else rdf:`attribute`."""
    if node.startswith("_:"):
        return f'rdf:nodeID="n{node[2:]}"'
    return f'rdf:{attribute}="{node.replace("&", "&amp;")}"'


def _element(start: str, end: str, value: Term, subject: str) -> str:
    if isinstance(value, str):
        return f"    <{start} {_reference('resource', value)}/>\n"
    control = NOT_XML.search(value.value)
    if control:
        raise InexpressibleError(
            f"RDF/XML cannot express the control character U+{ord(control[0]):04X} "
            f"in a value of {subject}."
        )
    if value.language:
        start += f' xml:lang="{value.language}"'
    elif value.datatype:
        start += f' rdf:datatype="{escape(value.datatype)}"'
    return f"    <{start}>{escape(value.value)}</{end}>\n"


def _tags(predicate: str, prefixes: Prefixes) -> tuple[str, str]:
    """What stands in the start tag and in the end tag of a property."""
    if predicate in _SYNTAX_NAMES:
        raise InexpressibleError(f"RDF/XML reserves {predicate}, so it cannot be a property there.")
    short = prefixes.shorten(predicate)
    if short:
        name = ":".join(short)
        return name, name
    local = _closing_name(predicate)
    if not local:
        raise InexpressibleError(
            f"RDF/XML cannot express the property {predicate}, which does not end in an XML name."
        )
    namespace = predicate.removesuffix(local)
    return f'_:{local} xmlns:_="{escape(namespace)}"', f"_:{local}"


@lru_cache(maxsize=4096)
def _closing_name(iri: str) -> str:
    """The longest end of `iri` that an XML parser takes as a name."""
    tail = re.split(r"[^\w.-]", iri)[-1]
    for start in range(len(tail)):
        try:
            expat.ParserCreate().Parse(f"<{tail[start:]}/>", True)
        except expat.ExpatError:
            continue
        return tail[start:]
    return ""
