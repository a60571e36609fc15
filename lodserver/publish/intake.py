"""Reading the files of one command into the releases that they make."""

import os.path
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from lodserver.convert.table.conversion import AnyReader
from lodserver.errors import InputError, LodserverError, UsageError
from lodserver.progress import Progress
from lodserver.publish.detection import VERSION_PROPERTIES, Survey, declared_version, suggested_id
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile, Unpacker
from lodserver.rdf.storage import DiskGraph, Sorter, scratch_database
from lodserver.rdf.terms import Properties, Statements, Triple, add, triples_of
from lodserver.site.paths import namespace_base


@dataclass
class Candidate:
    """A would-be release."""

    files: list[InputFile]
    graph: DiskGraph
    prefixes: dict[str, str]
    namespace: str
    root: str
    wholes: list[str]  # Its schemes, datasets and ontologies.

    @property
    def name(self) -> str:
        more = f" and {len(self.files) - 1} more" if len(self.files) > 1 else ""
        return self.files[0].name + more

    @property
    def about(self) -> Properties:
        return self.graph.get(self.root, {})

    @property
    def suggested_id(self) -> str:
        names = [Path(file.name).name.partition(".")[0] for file in self.files]
        stem = os.path.commonprefix(names)  # noqa: RUF071
        return suggested_id(self.namespace, self.about, self.prefixes, stem.strip("-_ "))


class Intake:
    def __init__(self, scratch: Path, options: ReadOptions, progress: Progress) -> None:
        self._scratch = scratch
        self._options = options
        self._progress = progress
        self._graphs: list[DiskGraph] = []
        self._prefixes: dict[InputFile, dict[str, str]] = {}
        self._versions: dict[InputFile, dict[str, Properties]] = defaultdict(dict)
        self._triples_read = 0

    def close(self) -> None:
        for graph in self._graphs:
            graph.close()

    def candidates(self, paths: Sequence[Path], version: str | None) -> list[Candidate]:
        files = Unpacker(self._scratch, self._progress.warn).files(paths)
        reader = AnyReader(files, self._scratch, self._options, self._progress.warn)
        with closing(Sorter()) as sorter:
            for batch, file in enumerate(files):
                reader.prefixes = {}
                triples = self._progress.track(
                    reader.triples(file), f"Reading {Path(file.name).name}"
                )
                sorter.add(self._noting_versions(triples, file), batch)
                self._prefixes[file] = reader.prefixes
            with self._progress.step("Sorting"):
                if len(files) > 1 and all(file in self._versions for file in files):
                    apart = [
                        self._candidate([f], sorter.statements(n)) for n, f in enumerate(files)
                    ]
                    versions = {declared_version(candidate.about) for candidate in apart}
                    if None not in versions and len(versions) == len(files):
                        if version:
                            raise UsageError(
                                "Each file declares its own version, so --version cannot apply. "
                                "Leave it out, or publish the files one at a time."
                            )
                        return apart
                together = self._candidate(files, sorter.statements())
        if len(files) > 1:
            self._check_belong_together(together)
        return [together]

    def _noting_versions(self, triples: Iterable[Triple], file: InputFile) -> Iterator[Triple]:
        for triple in triples:
            self._triples_read += 1
            if triple[1] in VERSION_PROPERTIES:
                add(self._versions[file], *triple)
            yield triple

    def _candidate(self, files: list[InputFile], statements: Statements) -> Candidate:
        graph = DiskGraph.create(scratch_database(), statements)
        self._graphs.append(graph)
        survey = Survey(graph)
        namespace = self._options.namespace or survey.namespace()
        if not namespace:
            problem = "no namespace can be made out in the data. Name one with --namespace."
            raise InputError(files[0].name, problem)
        prefixes = {k: v for file in reversed(files) for k, v in self._prefixes[file].items()}
        return Candidate(
            files, graph, prefixes, namespace, survey.root(namespace), [*survey.wholes]
        )

    def _check_belong_together(self, candidate: Candidate) -> None:
        subjects = {subject for stated in self._versions.values() for subject in stated}
        for subject in sorted(subjects.intersection(candidate.wholes)):
            declared = {
                version: file.name
                for file, stated in self._versions.items()
                if (version := declared_version(stated.get(subject, {})))
            }
            if len(declared) > 1:
                listed = ", ".join(f"{name} is version {v}" for v, name in declared.items())
                raise LodserverError(
                    f"These files are neither one release nor a release each: {listed}, and others "
                    "repeat a version or have none. Publish each release with a command of its own."
                )
        base = namespace_base(candidate.namespace)
        if others := [iri for iri in candidate.wholes if not iri.startswith(base)]:
            self._progress.warn(
                f"The files were merged into one release of {candidate.namespace}, but also "
                f"describe {others[0]}. For two datasets, use a command for each."
            )
        if sum(1 for _ in triples_of(candidate.graph.items())) < self._triples_read * 0.6:
            self._progress.warn(
                "The files largely repeat each other, and were merged into one release. If they "
                "are editions of one vocabulary, publish each by itself with --version."
            )
