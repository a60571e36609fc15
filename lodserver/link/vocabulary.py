"""A vocabulary or label dump on disk, seen in standard terms."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.languages import best, primary
from lodserver.rdf.namespaces import RDFS, SKOS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.schema import NAMES, Schema, is_deprecated
from lodserver.rdf.storage import DiskGraph, Sorter, scratch_database
from lodserver.rdf.terms import Literal, Properties, Triple, add, is_blank, literals


def read_triples(
    paths: Sequence[Path], options: ReadOptions, progress: Progress, prefixes: dict[str, str]
) -> Iterator[Triple]:
    """Adds the files' prefixes to `prefixes` once they are read."""
    with tempfile.TemporaryDirectory(prefix="lodserver-") as scratch:
        files = Unpacker(Path(scratch), progress.warn).files(paths)
        reader = Reader(Path(scratch), options, progress.warn)
        for file in files:
            yield from progress.track(reader.triples(file), f"Reading {Path(file.name).name}")
        prefixes.update(reader.prefixes)


class Vocabulary:
    def __init__(self, name: str, triples: Iterable[Triple], prefixes: dict[str, str]) -> None:
        self.name = name
        self.prefixes = prefixes
        self._declarations: dict[str, Properties] = {}
        with closing(Sorter()) as sorter:
            sorter.add(self._noting_declarations(triples))
            self.graph = DiskGraph.create(scratch_database(), sorter.statements())
        self.schema = Schema.of(self._declarations.items())

    @classmethod
    def read(cls, paths: Sequence[Path], options: ReadOptions, progress: Progress) -> "Vocabulary":
        prefixes: dict[str, str] = {}
        return cls(str(paths[0]), read_triples(paths, options, progress, prefixes), prefixes)

    def _noting_declarations(self, triples: Iterable[Triple]) -> Iterator[Triple]:
        for triple in triples:
            if triple[1] in (RDFS.subClassOf, RDFS.subPropertyOf):
                add(self._declarations, *triple)
            yield triple

    def roles(self, subject: str) -> Properties:
        return self.schema.flatten(self.graph.get(subject, {}), self.graph)

    def in_use(self, progress: Progress, title: str) -> Iterator[tuple[str, Properties]]:
        """Every resource that has an IRI and is not deprecated."""
        for subject, properties in progress.track(self.graph.items(), title):
            roles = self.schema.flatten(properties, self.graph)
            if not is_blank(subject) and not is_deprecated(roles):
                yield subject, roles

    def concepts(self, progress: Progress) -> dict[str, Properties]:
        found = {
            subject: roles
            for subject, roles in self.in_use(progress, "Finding concepts")
            if self.schema.kind(roles) == "concept"
        }
        if not found:
            problem = "it holds no SKOS concept that is in use. Name the thesaurus first."
            raise InputError(self.name, problem)
        return found

    def close(self) -> None:
        self.graph.close()


def preferred_labels(roles: Properties) -> list[Literal]:
    """In each language, the values of the best naming property that has any."""
    # Exports with inferred triples repeat every other label as rdfs:label.
    others = literals(roles, SKOS.altLabel, SKOS.hiddenLabel)
    found: list[Literal] = []
    for name in NAMES:
        if name in roles:
            named = {label.language for label in found}
            found += [
                label
                for label in literals(roles, name)
                if label.language not in named and (name == SKOS.prefLabel or label not in others)
            ]
    return found


def label_of(roles: Properties, language: str) -> str:
    names = {label.language: label.value for label in reversed(preferred_labels(roles))}
    return " ".join(names[best(language, names, "en")].split()) if names else ""


def languages_of(concepts: Iterable[Properties]) -> set[str]:
    return {primary(label.language) for roles in concepts for label in preferred_labels(roles)}
