"""Filing topics under the concepts of a SKOS file."""

from collections.abc import Iterator
from pathlib import Path

from lodserver.convert.common.text import key
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.model.schema import Schema, is_deprecated
from lodserver.rdf.namespaces import RDF, RDFS, SKOS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.terms import Properties, Triple, graph_of, is_blank, literals, nodes


class Categories:
    """The concepts of a SKOS file, to be found by their labels. `filed` counts the topics filed."""

    def __init__(self, path: Path, scratch: Path, progress: Progress) -> None:
        graph = graph_of(_triples_in(path, scratch, progress))
        schema = Schema.of(graph.items())
        self._concepts: dict[str, Properties] = {}
        self._broader: dict[str, set[str]] = {}
        for iri, properties in graph.items():
            roles = schema.flatten(properties, graph)
            self._broader.setdefault(iri, set()).update(nodes(roles, SKOS.broader))
            for narrower in nodes(roles, SKOS.narrower):
                self._broader.setdefault(narrower, set()).add(iri)
            if is_blank(iri) or not literals(roles, SKOS.prefLabel, RDFS.label):
                continue
            if schema.kind(roles) == "concept" and not is_deprecated(roles):
                self._concepts[iri] = roles
        if not self._concepts:
            problem = "it holds no SKOS concept with an IRI and a label. Give a file of categories."
            raise InputError(str(path), problem)
        self._by_preferred_label = self._index(SKOS.prefLabel, RDFS.label)
        self._by_other_label = self._index(SKOS.altLabel, SKOS.hiddenLabel)
        self.filed = 0

    def _index(self, *predicates: str) -> dict[str, set[str]]:
        """The concepts by the keys of these labels."""
        found: dict[str, set[str]] = {}
        for iri, roles in self._concepts.items():
            for label in literals(roles, *predicates):
                found.setdefault(key(label.value, accents=True), set()).add(iri)
        return found

    def _parents(self, iri: str) -> set[str]:
        return {parent for parent in self._broader.get(iri, ()) if parent in self._concepts}

    def triples(self, topics: dict[str, str], scheme: str) -> Iterator[Triple]:
        """The links from topics to categories, and the categories in use with all above them.

        `topics` has the label of each topic, by its IRI.
        """
        used: set[str] = set()
        for topic, label in topics.items():
            categories, matches = self._file(topic, label)
            for concept in matches:
                yield topic, SKOS.closeMatch, concept
            for category in categories:
                yield topic, SKOS.broader, category
            if categories:
                self.filed += 1
            used |= categories
        for category in sorted(self._with_ancestors(used)):
            for parent in self._parents(category):
                yield category, SKOS.broader, parent
            if category not in topics:
                yield from self._description(category, scheme)

    def _file(self, topic: str, label: str) -> tuple[set[str], set[str]]:
        """The categories of a topic, and the concepts that mean the same as the topic."""
        name = key(label, accents=True)
        categories = self._parents(topic)
        if not categories and name not in self._by_preferred_label:
            categories |= self._by_other_label.get(name, set())
        matches = set()
        for concept in self._by_preferred_label.get(name, set()) - {topic}:
            parents = self._parents(concept)
            if parents:
                # A concept under a category is the topic itself, in the other file's words.
                matches.add(concept)
                categories |= parents
            else:
                categories.add(concept)
        return categories - {topic}, matches

    def _with_ancestors(self, categories: set[str]) -> set[str]:
        found = set(categories)
        waiting = list(categories)
        while waiting:
            new = self._parents(waiting.pop()) - found
            found |= new
            waiting += new
        return found

    def _description(self, category: str, scheme: str) -> Iterator[Triple]:
        roles = self._concepts[category]
        yield category, RDF.type, SKOS.Concept
        yield category, SKOS.inScheme, scheme
        for label in literals(roles, SKOS.prefLabel) or literals(roles, RDFS.label):
            yield category, SKOS.prefLabel, label


def _triples_in(path: Path, scratch: Path, progress: Progress) -> Iterator[Triple]:
    reader = Reader(scratch, ReadOptions(), progress.warn)
    for file in Unpacker(scratch, progress.warn).files([path]):
        yield from reader.triples(file)
