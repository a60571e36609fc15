"""Checking a vocabulary's quality."""

from dataclasses import dataclass
from pathlib import Path

from lodserver.api.arguments import LOGGED, AnyPath, Paths, Source, as_paths, files_of
from lodserver.convert.loading import Loaded, load
from lodserver.errors import UsageError
from lodserver.progress import Progress
from lodserver.publish.plan.profiles import profile_of
from lodserver.quality.checks import Inspection
from lodserver.quality.findings import Finding, count_errors, deleted_concepts, sentence_of
from lodserver.quality.rules import apply_rules, rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.quality.shapes.validating import DEFAULT_TIMEOUT, apply_shapes
from lodserver.rdf.model.header import publishers
from lodserver.rdf.reading.options import ReadOptions
from lodserver.vocab.summary import Summary


@dataclass(frozen=True)
class Checked:
    """What the checks found in one vocabulary."""

    findings: list[Finding]
    language: str  # Of the labels and messages.
    _releases: list[Loaded]  # The one that was checked, and then any previous one.

    @property
    def errors(self) -> int:
        """How many of the findings are errors. All others are warnings."""
        return count_errors(self.findings)

    @property
    def missing_metadata(self) -> list[str]:
        """Of title, description, publisher and licence, what the header does not give."""
        profile = profile_of(self._releases[0])
        summary = Summary.about(profile.about)
        summary.publishers = publishers(profile.headers)
        return summary.missing_metadata

    def label(self, iri: str) -> str:
        """The label of a resource that a finding names, or ""."""
        for release in self._releases:
            found = release.label(iri, self.language)
            if found:
                return found
        return ""

    def sentence(self, finding: Finding) -> str:
        """The finding's message, with the labels and IRIs of what it is about."""
        return sentence_of(finding, self.label)


def check(
    source: Source,
    *,
    rules: AnyPath | None = None,
    shapes: Paths = (),
    shapes_timeout: float = DEFAULT_TIMEOUT,
    previous: "Source | None" = None,
    language: str = "en",
    options: ReadOptions | None = None,
    progress: Progress = LOGGED,
) -> Checked:
    """Applies the built-in checks, the rules in a folder, and SHACL shapes in files or folders.

    With the `previous` release, it also finds concepts that were deleted.
    """
    options = options or ReadOptions()
    own_rules = [] if rules is None else _rule_files(Path(rules))
    own_shapes = read_shapes(_shape_files(as_paths(shapes)), progress, options.contexts)
    release = _load(source, options, progress)
    releases = [release]
    if previous is not None:
        releases.append(_load(previous, options, progress))
    with progress.step("Checking"):
        findings = Inspection.of(release.model, release.namespace).findings
        findings += apply_rules(release.graph, own_rules, release.prefixes)
        findings += apply_shapes(release.graph, own_shapes, shapes_timeout)
        for earlier in releases[1:]:
            findings += deleted_concepts(profile_of(release).lacks_concepts_of(profile_of(earlier)))
    return Checked([finding.in_language(language) for finding in findings], language, releases)


def _load(source: Source, options: ReadOptions, progress: Progress) -> Loaded:
    with files_of(source) as files:
        return load(files, options, progress)


def _rule_files(folder: Path) -> list[Path]:
    files = rule_files([folder])
    if not files:
        raise UsageError(f"{folder} holds no rules. They are files that end in .rq.")
    return files


def _shape_files(paths: list[Path]) -> list[Path]:
    """The files among `paths`, and those in the folders among them."""
    files = []
    for path in paths:
        found = shape_files([path]) if path.is_dir() else [path]
        if not found:
            raise UsageError(f"{path} holds no shapes. They are RDF files, such as shapes.ttl.")
        files += found
    return files
