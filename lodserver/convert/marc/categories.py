"""Filing topics under the concepts of a SKOS file."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lodserver.convert.common.text import key
from lodserver.convert.loading import load
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.namespaces import RDF, SKOS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.walk import reachable


class Categories:
    """The concepts of a SKOS file, to be found by their labels. `filed` counts the topics filed."""

    def __init__(
        self, path: Path, scratch: Path, progress: Progress, options: ReadOptions | None = None
    ) -> None:
        model = load([path], options or ReadOptions(), progress).model
        self._links = model.links
        self._labels: dict[str, list[Literal]] = {}
        self._by_preferred_label: dict[str, set[str]] = defaultdict(set)
        self._by_other_label: dict[str, set[str]] = defaultdict(set)
        for concept in model.concepts():
            if concept.deprecated or not concept.preferred_labels:
                continue
            self._labels[concept.iri] = concept.preferred_labels
            for label in concept.preferred_labels:
                self._by_preferred_label[key(label.value, accents=True)].add(concept.iri)
            for label in (*concept.synonyms, *concept.hidden_labels):
                self._by_other_label[key(label.value, accents=True)].add(concept.iri)
        if not self._labels:
            problem = "it holds no SKOS concept with an IRI and a label. Give a file of categories."
            raise InputError(str(path), problem)
        self.filed = 0

    def _parents(self, iri: str) -> set[str]:
        return {parent for parent in self._links.parents(iri) if parent in self._labels}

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
        for category in sorted(reachable(used, self._parents)):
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

    def _description(self, category: str, scheme: str) -> Iterator[Triple]:
        yield category, RDF.type, SKOS.Concept
        yield category, SKOS.inScheme, scheme
        for label in self._labels[category]:
            yield category, SKOS.prefLabel, label
