"""Filing topics under the concepts of a SKOS file."""

from collections.abc import Iterator
from pathlib import Path

from lodserver.convert.marc.cleaning import key
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.namespaces import RDF, RDFS, SKOS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.schema import Schema, is_deprecated
from lodserver.rdf.terms import Properties, Triple, graph_of, is_blank, literals, nodes


class Categories:
    def __init__(self, path: Path, scratch: Path, progress: Progress) -> None:
        reader = Reader(scratch, ReadOptions(), progress.warn)
        files = Unpacker(scratch, progress.warn).files([path])
        graph = graph_of(triple for file in files for triple in reader.triples(file))
        schema = Schema.of(graph.items())
        self._concepts: dict[str, Properties] = {}
        self._broader: dict[str, set[str]] = {}
        for iri, properties in graph.items():
            roles = schema.flatten(properties, graph)
            self._broader.setdefault(iri, set()).update(nodes(roles, SKOS.broader))
            for narrower in nodes(roles, SKOS.narrower):
                self._broader.setdefault(narrower, set()).add(iri)
            named = literals(roles, SKOS.prefLabel, RDFS.label) and not is_blank(iri)
            if named and schema.kind(roles) == "concept" and not is_deprecated(roles):
                self._concepts[iri] = roles
        if not self._concepts:
            problem = "it holds no SKOS concept with an IRI and a label. Give a file of categories."
            raise InputError(str(path), problem)
        self._preferred = self._index(SKOS.prefLabel, RDFS.label)
        self._others = self._index(SKOS.altLabel, SKOS.hiddenLabel)
        self.filed = 0

    def _index(self, *predicates: str) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for iri, roles in self._concepts.items():
            for label in literals(roles, *predicates):
                found.setdefault(key(label.value, accents=True), set()).add(iri)
        return found

    def _above(self, iri: str) -> set[str]:
        return {parent for parent in self._broader.get(iri, ()) if parent in self._concepts}

    def triples(self, topics: dict[str, str], scheme: str) -> Iterator[Triple]:
        """The links, and the categories in use with all that lie above them."""
        used: set[str] = set()
        for topic, label in topics.items():
            name = key(label, accents=True)
            categories = self._above(topic)
            if not categories and name not in self._preferred:
                categories |= self._others.get(name, set())
            for concept in self._preferred.get(name, set()) - {topic}:
                # A concept under a category is the topic itself, in the other file's words.
                if above := self._above(concept):
                    yield topic, SKOS.closeMatch, concept
                categories |= above or {concept}
            categories.discard(topic)
            self.filed += bool(categories)
            used |= categories
            yield from ((topic, SKOS.broader, category) for category in categories)
        for category in (waiting := sorted(used)):
            above = self._above(category)
            waiting += above - used
            used |= above
            yield from ((category, SKOS.broader, parent) for parent in above)
            if category not in topics:
                roles = self._concepts[category]
                yield category, RDF.type, SKOS.Concept
                yield category, SKOS.inScheme, scheme
                for name_ in literals(roles, SKOS.prefLabel) or literals(roles, RDFS.label):
                    yield category, SKOS.prefLabel, name_
