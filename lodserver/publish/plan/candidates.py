"""Reading the files of one command into the releases that they make."""

import os.path
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lodserver.convert.sources import Sources
from lodserver.errors import InputError, LodserverError, UsageError
from lodserver.progress import Progress
from lodserver.publish.plan.ids import suggested_ids
from lodserver.publish.plan.profiles import Profile
from lodserver.publish.plan.versioning import declared_version, stated_version
from lodserver.rdf.digest import content_digest
from lodserver.rdf.model.header import is_standard
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.storage import DiskGraph, Sorter, scratch_database
from lodserver.rdf.terms import Properties, Statements, Triple, add

# Files that make fewer different triples than this share of those read are probably editions.
_LEAST_DISTINCT_SHARE = 0.6


@dataclass
class Candidate:
    """The content of one or more files, which may become a release."""

    files: list[InputFile]
    graph: DiskGraph
    prefixes: dict[str, str]
    namespace: str
    root: str
    wholes: list[str]  # Its schemes, datasets and ontologies.
    survey: Survey | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """What messages call it: the name of its first file."""
        first, *others = self.files
        if others:
            return f"{first.name} and {len(others)} more"
        return first.name

    @cached_property
    def profile(self) -> Profile:
        """Its namespace, its header and what it defines."""
        return Profile(self.survey or Survey(self.graph), self.namespace)

    @cached_property
    def digest(self) -> str:
        """A fingerprint of its content, which is the same in any syntax."""
        return content_digest(self.graph)

    @property
    def triples(self) -> int:
        return self.profile.survey.triples

    @property
    def about(self) -> Properties:
        """What its header says, by role."""
        return self.profile.about

    @cached_property
    def suggested_ids(self) -> list[str]:
        """What its dataset could be called, best first."""
        names = [Path(file.name).name.partition(".")[0] for file in self.files]
        stem = os.path.commonprefix(names).strip("-_ ")  # noqa: RUF071
        return suggested_ids(self.namespace, self.about, self.prefixes, stem, self.root)

    @property
    def suggested_id(self) -> str:
        return self.suggested_ids[0]


class CandidateReader:
    """Reads files into candidates, whose graphs last until it is closed."""

    def __init__(self, scratch: Path, options: ReadOptions, progress: Progress) -> None:
        self._scratch = scratch
        self._options = options
        self._progress = progress
        self._graphs: list[DiskGraph] = []
        # For each file, the versions that it states, by subject and role.
        self._versions: dict[InputFile, dict[str, Properties]] = defaultdict(dict)
        self._triples_read = 0

    def close(self) -> None:
        for graph in self._graphs:
            graph.close()

    def candidates(self, paths: Sequence[Path], version: str | None) -> list[Candidate]:
        """A candidate for each file if each declares its own version, or else one for them all."""
        sources = Sources(paths, self._scratch, self._options, self._progress)
        files = sources.files
        with closing(Sorter()) as sorter:
            for batch, file in enumerate(files):
                triples = sources.triples(file)
                if len(files) > 1:
                    triples = self._noting_versions(triples, file)
                sorter.add(triples, batch)
            with self._progress.step("Sorting"):
                apart = self._each_a_release(sources, sorter)
                if apart and version:
                    raise UsageError(
                        "Each file declares its own version, so --version cannot apply. "
                        "Leave it out, or publish the files one at a time."
                    )
                if apart:
                    return apart
                together = self._candidate(sources, files, sorter.statements())
        if len(files) > 1:
            self._check_is_one_version(together)
            self._warn_of_merging(together)
        return [together]

    def _each_a_release(self, sources: Sources, sorter: Sorter) -> list[Candidate]:
        """A candidate for each file, if each declares a version of its own."""
        files = sources.files
        if len(files) < 2 or any(file not in self._versions for file in files):
            return []
        apart = []
        versions = set()
        for batch, file in enumerate(files):
            candidate = self._candidate(sources, [file], sorter.statements(batch))
            # There may be many candidates, so none of them stays in memory.
            candidate.graph.in_memory = None
            candidate.profile.model.flattened = candidate.profile.survey.model.flattened = {}
            stated = stated_version(candidate.about, candidate.root)
            if not stated or stated.version in versions:
                return []
            versions.add(stated.version)
            apart.append(candidate)
        return apart

    def _noting_versions(self, triples: Iterable[Triple], file: InputFile) -> Iterator[Triple]:
        """Passes the triples on, counting them and noting those that state a version."""
        schema = Schema(aliases=self._options.roles)
        telling = frozenset(schema.acting_as([Role.VERSION, Role.VERSION_IRI]))
        for subject, predicate, value in triples:
            self._triples_read += 1
            if predicate in telling:
                add(self._versions[file], subject, schema.role(predicate), value)
            yield subject, predicate, value

    def _candidate(
        self, sources: Sources, files: list[InputFile], statements: Statements
    ) -> Candidate:
        graph = DiskGraph.create(scratch_database(), statements)
        self._graphs.append(graph)
        survey = Survey(graph, Model.of(graph, self._options.roles))
        namespace = self._options.namespace or survey.namespace()
        if not namespace:
            problem = (
                "no namespace can be made out in the data. "
                "Name one with --namespace, such as https://example.org/terms/."
            )
            raise InputError(files[0].name, problem)
        prefixes, root = sources.prefixes(files), survey.root(namespace)
        return Candidate(files, graph, prefixes, namespace, root, [*survey.wholes], survey)

    def _check_is_one_version(self, candidate: Candidate) -> None:
        """Refuses to merge files that give one header different versions."""
        for header in sorted(candidate.wholes):
            declared = {}  # By version, a file that declares it.
            for file, stated in self._versions.items():
                if header not in stated:
                    continue
                version = declared_version(stated[header])
                if version:
                    declared[version] = file.name
            if len(declared) > 1:
                listed = ", ".join(f"{name} is version {v}" for v, name in declared.items())
                raise LodserverError(
                    f"These files are neither one release nor a release each: {listed}, and others "
                    "repeat a version or have none. Publish each release with a command of its own."
                )

    def _warn_of_merging(self, candidate: Candidate) -> None:
        """Warns if the merged files look like two datasets, or like editions of one."""
        base = namespace_base(candidate.namespace)
        foreign = [iri for iri in candidate.wholes if not iri.startswith(base)]
        others = [iri for iri in foreign if iri != candidate.root and not is_standard(iri)]
        if others:
            self._progress.warn(
                f"The files were merged into one release of {candidate.namespace}, but also "
                f"describe {others[0]}. For two datasets, use a command for each."
            )
        if candidate.triples < self._triples_read * _LEAST_DISTINCT_SHARE:
            self._progress.warn(
                "The files largely repeat each other, and were merged into one release. If they "
                "are editions of one vocabulary, publish each by itself with --version."
            )
