"""Compact JSON-LD: the same triples under short keys, to be read without an RDF library.

The value of a key is a list, or a map from language to list. `prefLabel` maps each language to
one text. The context stands in the document, so that reading it needs no network.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any

from lodserver.rdf.namespaces import OWL, RDF, RDFS, SKOS, split_iri
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal, Properties, Statements, Term, nodes
from lodserver.rdf.writing.prefixes import Prefixes

PROFILE = "http://www.w3.org/ns/json-ld#compacted"

_KEYWORDS = {"id": "@id", "type": "@type", "graph": "@graph"}
_NOT_IN_A_KEY = re.compile(r"\W")
_LINKS, _LANGUAGES, _VALUES = "links", "languages", "values"
# Where one property has values of several shapes, the later ones add this to the key.
_SUFFIXES = {_LANGUAGES: "ByLanguage", _LINKS: "Link", _VALUES: "Value"}
# These keep their local names, whatever else the release has.
_FIRST_CLAIM = (SKOS.iri, RDFS.iri, OWL.iri)


class Context:
    """The key of each property and class that some statements use."""

    def __init__(self, statements: Statements, prefixes: Prefixes) -> None:
        self._prefixes = prefixes
        self._definitions: dict[str, Any] = dict(_KEYWORDS)
        self._keys: dict[tuple[str, str], str] = {}
        self._names: dict[str, str] = {}
        # A key that is also the scheme of an IRI, such as "doi", would act as a prefix.
        self._schemes = {"_"}
        shapes: dict[str, set[str]] = defaultdict(set)
        named: set[str] = set()
        for subject, properties in statements:
            iris = [subject, *properties, *nodes(properties, *properties)]
            self._schemes.update(iri.partition(":")[0] for iri in iris)
            for predicate, values in properties.items():
                if _are_types(predicate, values):
                    named.update(map(str, values))
                    continue
                for value in values:
                    shapes[predicate].add(_shape(value))
                    if isinstance(value, Literal) and value.datatype:
                        named.add(value.datatype)
        self._schemes.update(iri.partition(":")[0] for iri in named)
        for predicate in sorted(shapes, key=_standard_first):
            self._define_property(predicate, shapes[predicate])
        for iri in sorted(named, key=_standard_first):
            # A term whose IRI ends like a namespace would act as a prefix.
            if not iri.startswith("_:") and iri[-1].isalnum():
                self._names[iri] = self._claim(iri, "", iri)

    def _define_property(self, predicate: str, shapes: set[str]) -> None:
        used = [shape for shape in _SUFFIXES if shape in shapes]
        for position, shape in enumerate(used):
            definition = {"@id": predicate}
            if shape == _LINKS:
                definition["@type"] = "@id"
            definition["@container"] = "@language" if shape == _LANGUAGES else "@set"
            suffix = _SUFFIXES[shape] if position else ""
            self._keys[predicate, shape] = self._claim(predicate, suffix, definition)

    def _claim(self, iri: str, suffix: str, definition: object) -> str:
        local = _NOT_IN_A_KEY.sub("_", split_iri(iri.rstrip("/#"))[1]) + suffix or "term"
        wanted = [local]
        if short := self._prefixes.shorten(iri):
            wanted.append(_NOT_IN_A_KEY.sub("_", f"{short[0]}_{local}"))
        numbered = (f"{wanted[-1]}_{number}" for number in count(2))
        key = next(
            name
            for name in chain(wanted, numbered)
            if name not in self._definitions and name not in self._schemes
        )
        self._definitions[key] = definition
        return key

    def node(self, subject: str, properties: Properties) -> dict[str, Any]:
        """One subject's statements as an object."""
        node: dict[str, Any] = {"id": subject}
        for predicate, values in properties.items():
            if _are_types(predicate, values):
                node["type"] = [self._names.get(str(type_), type_) for type_ in values]
                continue
            for value in values:
                self._add(node, predicate, value)
        return node

    def _add(self, node: dict[str, Any], predicate: str, value: Term) -> None:
        key = self._keys[predicate, _shape(value)]
        if isinstance(value, str):
            node.setdefault(key, []).append(value)
        elif value.language:
            by_language = node.setdefault(key, {})
            known = by_language.get(value.language)
            if known is None:
                by_language[value.language] = (
                    value.value if predicate == SKOS.prefLabel else [value.value]
                )
            else:
                earlier = known if isinstance(known, list) else [known]
                by_language[value.language] = [*earlier, value.value]
        elif value.datatype:
            datatype = self._names.get(value.datatype, value.datatype)
            node.setdefault(key, []).append({"@value": value.value, "type": datatype})
        else:
            node.setdefault(key, []).append(value.value)

    def write(self, statements: Statements) -> Iterator[str]:
        """`statements` are those that the context was made for."""
        yield f'{{"@context": {to_json(self._definitions)},\n"graph": ['
        separator = "\n"
        for subject, properties in statements:
            if properties:
                yield separator + to_json(self.node(subject, properties))
                separator = ",\n"
        yield "\n]}\n"


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """Goes through `statements` twice, so an iterator is held in memory."""
    if isinstance(statements, Iterator):
        statements = list(statements)
    return Context(statements, prefixes).write(statements)


def _are_types(predicate: str, values: Iterable[Term]) -> bool:
    return predicate == RDF.type and all(isinstance(value, str) for value in values)


def _shape(value: Term) -> str:
    if isinstance(value, str):
        return _LINKS
    return _LANGUAGES if value.language else _VALUES


def _standard_first(iri: str) -> tuple[bool, str]:
    return not iri.startswith(_FIRST_CLAIM), iri
