"""A vocabulary or label dump on disk, seen in standard terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path

from lodserver.convert.sources import read_triples
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.languages import best, primary
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema, is_deprecated, names_of, preferred_labels
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import RDFS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.storage import DiskGraph, Sorter, scratch_database
from lodserver.rdf.terms import Properties, Triple, add, is_blank


class Vocabulary:
    """Triples in a temporary database, with the schema that gives their terms roles.

    `aliases` are the roles that the publisher has given to terms.
    """

    def __init__(
        self,
        name: str,
        triples: Iterable[Triple],
        prefixes: dict[str, str],
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.name = name
        self.prefixes = prefixes
        self._declarations: dict[str, Properties] = {}
        with closing(Sorter()) as sorter:
            sorter.add(self._noting_declarations(triples))
            self.graph = DiskGraph.create(scratch_database(), sorter.statements())
        self.schema = Schema.of(self._declarations.items(), aliases)

    @classmethod
    def read(cls, paths: Sequence[Path], options: ReadOptions, progress: Progress) -> "Vocabulary":
        """The vocabulary in these files. Messages call it by the first one."""
        prefixes: dict[str, str] = {}
        triples = read_triples(paths, options, progress, prefixes)
        return cls(str(paths[0]), triples, prefixes, options.roles)

    def _noting_declarations(self, triples: Iterable[Triple]) -> Iterator[Triple]:
        """Passes the triples on, and keeps those that the schema is made from."""
        for triple in triples:
            _, predicate, _ = triple
            if predicate in (RDFS.subClassOf, RDFS.subPropertyOf):
                add(self._declarations, *triple)
            yield triple

    @cached_property
    def model(self) -> Model:
        """The model that tells what kind of thing each resource is."""
        return Survey(self.graph, Model.under(self.schema, self.graph)).own_model()

    def roles(self, subject: str) -> Properties:
        """A resource's values, by role."""
        return self.schema.flatten(self.graph.get(subject, {}), self.graph)

    def in_use(self, progress: Progress, title: str) -> Iterator[tuple[str, Properties]]:
        """Every resource that has an IRI and is not deprecated."""
        for subject, properties in progress.track(self.graph.items(), title):
            roles = self.schema.flatten(properties, self.graph)
            if not is_blank(subject) and not is_deprecated(roles):
                yield subject, roles

    def concepts(self, progress: Progress) -> dict[str, Properties]:
        """Its own concepts in use, each with its values by role, and with all its parents."""
        found = {}
        for concept in progress.track(self.model.concepts(), "Finding concepts"):
            if not concept.deprecated:
                found[concept.iri] = dict(concept.roles)
                found[concept.iri][Role.PARENT] = list(self.model.links.parents(concept.iri))
        if not found:
            problem = "it holds no SKOS concept that is in use. Name the thesaurus first."
            raise InputError(self.name, problem)
        return found

    def close(self) -> None:
        self.graph.close()


def label_of(roles: Properties, language: str) -> str:
    """A resource's label for a reader of `language`, on one line, or "" if it has none."""
    names = names_of(roles)
    if not names:
        return ""
    label = names[best(language, names, "en")]
    return " ".join(label.split())


def languages_of(concepts: Iterable[Properties]) -> set[str]:
    """The languages of the concepts' preferred labels, without region or script."""
    languages = set()
    for roles in concepts:
        for label in preferred_labels(roles):
            languages.add(primary(label.language))
    return languages
