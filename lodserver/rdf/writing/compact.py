"""Compact JSON-LD: the same triples under short keys, to be read without an RDF library.

The value of a key is a list, or a map from language to list. `prefLabel` maps each language to
one text. The context stands in the document, so that reading it needs no network.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from lodserver.rdf.namespaces import OWL, RDF, RDFS, SKOS, split_iri
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal, Properties, Statements, Term, nodes
from lodserver.rdf.writing.prefixes import Prefixes

PROFILE = "http://www.w3.org/ns/json-ld#compacted"

_KEYWORDS = {"id": "@id", "type": "@type", "graph": "@graph"}
_NOT_IN_A_KEY = re.compile(r"\W")
# The shapes of values: IRIs and blank nodes, texts with a language, and all other literals.
_LINKS = "links"
_LANGUAGES = "languages"
_VALUES = "values"
# Where one property has values of several shapes, the later ones add this to the key.
_SUFFIXES = {_LANGUAGES: "ByLanguage", _LINKS: "Link", _VALUES: "Value"}
# These keep their local names, whatever else the release has.
_FIRST_CLAIM = (SKOS.iri, RDFS.iri, OWL.iri)


class Context:
    """The key of each property and class that some statements use."""

    def __init__(self, statements: Statements, prefixes: Prefixes) -> None:
        self._prefixes = prefixes
        self._definitions: dict[str, Any] = dict(_KEYWORDS)
        self._keys: dict[tuple[str, str], str] = {}  # By property and shape.
        self._names: dict[str, str] = {}  # The keys of classes and datatypes.
        # A key that is also the scheme of an IRI, such as "doi", would act as a prefix.
        self._schemes = {"_"}
        shapes: dict[str, set[str]] = defaultdict(set)
        named: set[str] = set()  # The classes and datatypes.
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
        """Gives a property one key for each shape that its values have."""
        used = [shape for shape in _SUFFIXES if shape in shapes]
        for position, shape in enumerate(used):
            definition = {"@id": predicate}
            if shape == _LINKS:
                definition["@type"] = "@id"
            definition["@container"] = "@language" if shape == _LANGUAGES else "@set"
            suffix = _SUFFIXES[shape] if position > 0 else ""
            self._keys[predicate, shape] = self._claim(predicate, suffix, definition)

    def _claim(self, iri: str, suffix: str, definition: object) -> str:
        """Enters `definition` in the context under a free key for `iri`, and returns that key.

        It is the local name, or else that with the prefix before it, or else with a number too.
        """
        _, local_name = split_iri(iri.rstrip("/#"))
        key = _NOT_IN_A_KEY.sub("_", local_name) + suffix
        if not key:
            key = "term"
        short = self._prefixes.shorten(iri)
        if short and self._is_taken(key):
            prefix, _ = short
            key = _NOT_IN_A_KEY.sub("_", f"{prefix}_{key}")
        unnumbered = key
        number = 2
        while self._is_taken(key):
            key = f"{unnumbered}_{number}"
            number += 1
        self._definitions[key] = definition
        return key

    def _is_taken(self, key: str) -> bool:
        return key in self._definitions or key in self._schemes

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
            if known is None and predicate == SKOS.prefLabel:
                by_language[value.language] = value.value
            elif known is None:
                by_language[value.language] = [value.value]
            elif isinstance(known, list):
                known.append(value.value)
            else:  # A second preferred label in one language.
                by_language[value.language] = [known, value.value]
        elif value.datatype:
            datatype = self._names.get(value.datatype, value.datatype)
            node.setdefault(key, []).append({"@value": value.value, "type": datatype})
        else:
            node.setdefault(key, []).append(value.value)

    def write(self, statements: Statements) -> Iterator[str]:
        """The document in pieces, for the same statements that the context was made for."""
        yield f'{{"@context": {to_json(self._definitions)},\n"graph": ['
        separator = "\n"
        for subject, properties in statements:
            if properties:
                yield separator + to_json(self.node(subject, properties))
                separator = ",\n"
        yield "\n]}\n"


def write(statements: Statements, prefixes: Prefixes) -> Iterator[str]:
    """The statements as compact JSON-LD. They are read twice, so an iterator is held in memory."""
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
