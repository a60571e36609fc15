"""Reading the files of one command into the releases that they make."""

import os.path
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lodserver.convert.sources import Sources
from lodserver.errors import InputError, LodserverError, UsageError, collecting, some_of
from lodserver.progress import Progress
from lodserver.publish.plan.grouping import Outline, outline_of, vocabularies
from lodserver.publish.plan.ids import ids_of_file, suggested_ids
from lodserver.publish.plan.profiles import Profile
from lodserver.publish.plan.versioning import declared_version, stated_version
from lodserver.rdf.digest import content_digest
from lodserver.rdf.model.header import is_standard
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import RDF, namespace_base
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.storage import DiskGraph, Sorter, mentioning, scratch_database
from lodserver.rdf.terms import Properties, Statements, Triple, add, without_repeats

# Files that make fewer different triples than this share of those read are probably editions.
_LEAST_DISTINCT_SHARE = 0.6
StayTogether = Callable[[list[list[InputFile]]], bool]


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
    is_one_of_several: bool = False  # Of the vocabularies that were read together.

    @property
    def name(self) -> str:
        """What messages call it: the name of one of its files."""
        first, *others = self.files
        if self.is_one_of_several:  # The shortest name is seldom that of a mere part.
            first = min(self.files, key=lambda file: len(file.name))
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

    @property
    def stem(self) -> str:
        """What the names of its files start with."""
        names = [Path(file.name).name.partition(".")[0] for file in self.files]
        return os.path.commonprefix(names).strip("-_ ")  # noqa: RUF071

    @cached_property
    def suggested_ids(self) -> list[str]:
        """What its dataset could be called, best first."""
        ids = suggested_ids(self.namespace, self.about, self.prefixes, self.stem, self.root)
        # In a folder, its owner knows each by the name of its file. Mappings have no IRIs to go by.
        if self.is_one_of_several or self.profile.is_of_mappings:
            return without_repeats([*ids_of_file(self.stem), *ids])
        return ids

    @property
    def suggested_id(self) -> str:
        return self.suggested_ids[0]

    def let_go_of_memory(self) -> None:
        """Leaves its triples to the database, as it is one of many."""
        self.graph.in_memory = None
        self.profile.model.flattened = self.profile.survey.model.flattened = {}


@dataclass
class _Reading:
    """The files that have been read, each with its batch in the sorter."""

    sources: Sources
    sorter: Sorter
    batches: dict[InputFile, int] = field(default_factory=dict)

    def statements(self, files: Iterable[InputFile]) -> Statements:
        return self.sorter.statements_of(self.batches[file] for file in files)


class CandidateReader:
    """Reads files into candidates, whose graphs last until it is closed."""

    def __init__(self, scratch: Path, options: ReadOptions, progress: Progress) -> None:
        self.faults: list[LodserverError] = []  # Of the files that `releases` has left out.
        self._scratch = scratch
        self._options = options
        self._progress = progress
        self._graphs: list[DiskGraph] = []
        # For each file, the versions that it states, by subject and role.
        self._versions: dict[InputFile, dict[str, Properties]] = defaultdict(dict)
        self._triples_read: Counter[InputFile] = Counter()

    def close(self) -> None:
        for graph in self._graphs:
            graph.close()

    def candidates(self, paths: Sequence[Path], version: str | None) -> list[Candidate]:
        """A candidate for each file if each declares its own version, or else one for them all."""
        candidates = self.releases(paths, version, lambda _: True)
        if self.faults:
            raise self.faults[0]
        return candidates

    def releases(
        self, paths: Sequence[Path], version: str | None, stay_together: StayTogether
    ) -> list[Candidate]:
        """The candidates of each vocabulary in the files. Those with faults go to `faults`.

        `stay_together` is shown the files by vocabulary, and may have them all taken as one.
        """
        sources = Sources(paths, self._scratch, self._options, self._progress, self.faults)
        with closing(Sorter()) as sorter:
            reading = _Reading(sources, sorter)
            for batch, file in enumerate(sources.files):
                with collecting(self.faults):
                    triples = sources.triples(file)
                    if len(sources.files) > 1:
                        triples = self._noting_versions(triples, file)
                    sorter.add(triples, batch)
                    first = sources.first_of(file)
                    if first == file or first in reading.batches:
                        reading.batches[file] = batch
            candidates = []
            with self._progress.step("Sorting"):
                groups = self._vocabularies(reading, paths, stay_together)
                for files in groups:
                    with collecting(self.faults):
                        candidates += self._releases_of(reading, files, version)
        for candidate in candidates:
            candidate.is_one_of_several = len(groups) > 1
        return candidates

    def _vocabularies(
        self, reading: _Reading, named: Sequence[Path], stay_together: StayTogether
    ) -> list[list[InputFile]]:
        """The files, in a group for each vocabulary."""
        everything = list(reading.batches)
        by_first = defaultdict(list)
        for file in everything:
            by_first[reading.sources.first_of(file)].append(file)
        if len(by_first) < 2 or stay_together([]):
            return [everything] if everything else []
        outlines = {file: self._outline(reading, file) for file in by_first}
        shapes = [file for file in outlines if outlines[file].is_shapes and file.path not in named]
        if not any(outline.has_terms for outline in outlines.values()):
            shapes = []
        firsts = [file for file in outlines if file not in shapes]
        groups = []
        for positions in vocabularies([outlines[file] for file in firsts]):
            groups.append([file for at in positions for file in by_first[firsts[at]]])
        if stay_together([*groups, shapes] if shapes else groups):
            return [everything]
        if shapes:
            self._progress.warn(
                f"Left out the SHACL shapes in {some_of([file.name for file in shapes])}. To check "
                "the vocabularies with them, put them in the site's folder 'shapes'."
            )
        return groups

    def _outline(self, reading: _Reading, file: InputFile) -> Outline:
        with closing(DiskGraph.create(scratch_database(), reading.statements([file]))) as graph:
            return outline_of(Survey(graph, Model.of(graph, self._options.roles)))

    def _releases_of(
        self, reading: _Reading, files: list[InputFile], version: str | None
    ) -> list[Candidate]:
        """A candidate for each file if each declares its own version, or else one for them all."""
        apart = self._each_a_release(reading, files)
        if apart and version:
            raise UsageError(
                "Each file declares its own version, so --version cannot apply. "
                "Leave it out, or publish the files one at a time."
            )
        if apart:
            return apart
        together = self._candidate(reading, files)
        if len(files) > 1:
            self._check_is_one_version(together)
            self._warn_of_merging(together)
        if len(files) < len(reading.batches):
            together.let_go_of_memory()
        return [together]

    def _each_a_release(self, reading: _Reading, files: list[InputFile]) -> list[Candidate]:
        """A candidate for each file, if each declares a version of its own."""
        if len(files) < 2 or any(file not in self._versions for file in files):
            return []
        apart = []
        versions = set()
        for file in files:
            candidate = self._candidate(reading, [file])
            candidate.let_go_of_memory()
            stated = stated_version(candidate.about, candidate.root)
            if not stated or stated.version in versions:
                return []
            versions.add(stated.version)
            apart.append(candidate)
        first, *others = (candidate.profile for candidate in apart)
        are_modules = first.model.nature == "ontology" and all(
            other.namespace == first.namespace and not other.continues(first) for other in others
        )
        return [] if are_modules else apart

    def _noting_versions(self, triples: Iterable[Triple], file: InputFile) -> Iterator[Triple]:
        """Passes the triples on, counting them and noting those that state a version."""
        schema = Schema(aliases=self._options.roles)
        telling = frozenset(schema.acting_as([Role.VERSION, Role.VERSION_IRI]))
        for subject, predicate, value in triples:
            self._triples_read[file] += 1
            if predicate in telling:
                add(self._versions[file], subject, schema.role(predicate), value)
            yield subject, predicate, value

    def _candidate(self, reading: _Reading, files: list[InputFile]) -> Candidate:
        graph = DiskGraph.create(scratch_database(), reading.statements(files))
        self._graphs.append(graph)
        survey = Survey(graph, Model.of(graph, self._options.roles))
        namespace = self._options.namespace or survey.namespace() or _stand_in(graph, files[0])
        if not namespace:
            problem = (
                "no namespace can be made out in the data. "
                "Name one with --namespace, such as https://example.org/terms/."
            )
            raise InputError(files[0].name, problem)
        prefixes, root = reading.sources.prefixes(files), survey.root(namespace)
        return Candidate(files, graph, prefixes, namespace, root, [*survey.wholes], survey)

    def _check_is_one_version(self, candidate: Candidate) -> None:
        """Refuses to merge files that give one header different versions."""
        for header in sorted(candidate.wholes):
            declared = {}  # By version, a file that declares it.
            for file in candidate.files:
                stated = self._versions.get(file, {})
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
        read = sum(self._triples_read[file] for file in candidate.files)
        if candidate.triples < read * _LEAST_DISTINCT_SHARE:
            self._progress.warn(
                "The files largely repeat each other, and were merged into one release. If they "
                "are editions of one vocabulary, publish each by itself with --version."
            )


def _stand_in(graph: DiskGraph, file: InputFile) -> str:
    """A namespace for data that has types but no IRIs of its own, such as blank shapes, or ""."""
    if not any(mentioning(graph, [RDF.type])):
        return ""
    name, *_ = *ids_of_file(Path(file.name).name.partition(".")[0]), "data"
    return f"urn:x-lodserver:{name}:"
