"""Reading files into memory, for commands that need no site."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lodserver.convert.table.conversion import AnyReader
from lodserver.progress import Progress
from lodserver.publish.detection import Survey
from lodserver.rdf.languages import best
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.schema import Schema, names_of
from lodserver.rdf.terms import Properties, graph_of
from lodserver.site.paths import Paths


@dataclass
class Loaded:
    graph: dict[str, Properties]
    prefixes: dict[str, str]
    given_namespace: str | None = None

    @cached_property
    def schema(self) -> Schema:
        return Schema.of(self.graph.items())

    @cached_property
    def namespace(self) -> str:
        """What the vocabulary's own IRIs start with."""
        return Paths(self.given_namespace or Survey(self.graph).namespace() or "urn:x-none:").prefix

    def label(self, iri: str, language: str) -> str:
        names = names_of(self.schema.flatten(self.graph.get(iri, {}), self.graph))
        return names[best(language, names, "en")] if names else ""


def load(paths: Sequence[Path], options: ReadOptions, progress: Progress) -> Loaded:
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        files = Unpacker(Path(folder), progress.warn).files(paths)
        reader = AnyReader(files, Path(folder), options, progress.warn)
        triples = (triple for file in files for triple in reader.triples(file))
        return Loaded(
            graph_of(progress.track(triples, "Reading")), reader.prefixes, options.namespace
        )
