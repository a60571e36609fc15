"""What publishing would do, worked out without writing to the site."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from lodserver.progress import SILENT, Progress
from lodserver.publish.build.index.writer import IndexWriter
from lodserver.publish.plan.candidates import Candidate, CandidateReader
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.planner import Outcome, Planner
from lodserver.publish.plan.profiles import Profile
from lodserver.quality.checks import Inspection
from lodserver.quality.findings import Finding, deleted_concepts
from lodserver.quality.rules import apply_rules, rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.quality.shapes.validating import apply_shapes
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.storage import scratch_database
from lodserver.site.archive import Manifest, ReleaseRecord, read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.paths import Paths
from lodserver.site.settings import Settings
from lodserver.vocab.summary import Summary


@dataclass
class Preview:
    """What publishing one release would come to."""

    outcome: Outcome
    manifest: Manifest  # As it would be.
    summary: Summary
    findings: list[Finding]
    labels: dict[str, str]  # Of the resources in the findings.
    previous: str = ""  # The version of the release before it, if there is one.
    changes: dict[str, int] = field(default_factory=dict)  # Since then, by report.
    arrived_deprecated: int = 0  # Of those added.


def preview(
    site: Site,
    paths: Sequence[Path],
    *,
    dataset: str | None = None,
    version: str | None = None,
    date: str | None = None,
    options: ReadOptions | None = None,
    progress: Progress = SILENT,
    if_changed: bool = False,
    skip_faulty: bool = False,
) -> list[Preview]:
    """A preview of each release that `publish` would make with the same arguments.

    It refuses what `publish` refuses, except that findings are only returned, even if strict.
    """
    settings = load_settings(site)
    manifest = read_manifest(site, missing_ok=True)
    options = replace(options or ReadOptions(), roles=settings.roles_by_term)
    given = PublishOptions(
        dataset, version, date, options.namespace, options.strict, if_changed, skip_faulty
    )
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lodserver-")))
        reader = stack.enter_context(closing(CandidateReader(scratch, options, progress)))
        planner = stack.enter_context(closing(Planner(site, manifest, settings, progress)))
        previews = []
        for candidate, outcome in planner.plan_files(reader, paths, given):
            summary = _summary(candidate, outcome, progress)
            findings = _findings(site, settings, candidate, outcome, progress)
            found = Preview(outcome, manifest, summary, findings, labels={})
            profiles = [candidate.profile]
            previous = _release_before(outcome, settings)
            if previous:
                found.previous = previous.version
                earlier = planner.profile_of(outcome.dataset, previous)
                with progress.step("Comparing"):
                    _add_changes(found, earlier, candidate.profile)
                profiles.append(earlier)
            found.labels = _labels(found.findings, profiles)
            previews.append(found)
        return previews


def _summary(candidate: Candidate, outcome: Outcome, progress: Progress) -> Summary:
    """The release's summary, which only writing its index gives. That index is thrown away."""
    dataset, release = outcome.dataset, outcome.release
    model = candidate.profile.model
    namespace = dataset.namespace_of(release)
    with closing(candidate.graph.copy(scratch_database())) as graph:
        writer = IndexWriter(graph, release.root, model.schema.aliases, namespace, model)
        return writer.write(f"{dataset.id} {release.version}", progress)


def _findings(
    site: Site, settings: Settings, candidate: Candidate, outcome: Outcome, progress: Progress
) -> list[Finding]:
    """What the built-in checks, and the site's rules and shapes, find in the release by itself."""
    dataset, release = outcome.dataset, outcome.release
    prefix = Paths(dataset.namespace_of(release)).prefix
    rules = rule_files([site.rules, site.rules / dataset.id])
    shapes = read_shapes(shape_files([site.shapes, site.shapes / dataset.id]), progress)
    with progress.step("Checking"):
        findings = Inspection.of(candidate.profile.model, prefix).findings
        findings += apply_rules(candidate.graph, rules, release.prefixes)
        findings += apply_shapes(candidate.graph, shapes, settings.shapes.timeout)
    return findings


def _release_before(outcome: Outcome, settings: Settings) -> ReleaseRecord | None:
    releases = outcome.dataset.published(settings.dataset(outcome.dataset.id).order)
    position = releases.index(outcome.release)
    if position == 0:
        return None
    return releases[position - 1]


def _add_changes(found: Preview, earlier: Profile, profile: Profile) -> None:
    reports = profile.compared_with(earlier).reports
    found.changes = {name: len(changes) for name, changes in reports.items()}
    found.arrived_deprecated = sum(change.concept.deprecated for change in reports["added"])
    found.findings += deleted_concepts(profile.lacks_concepts_of(earlier))


def _labels(findings: list[Finding], profiles: list[Profile]) -> dict[str, str]:
    """The label of each resource in the findings, or "" where no profile has one."""
    labels = {}
    for finding in findings:
        for term in finding.implicated:
            if isinstance(term, str) and term not in labels:
                labels[term] = _first_label(term, profiles)
    return labels


def _first_label(iri: str, profiles: list[Profile]) -> str:
    for profile in profiles:
        label = profile.model.resource(iri).name("en")
        if label:
            return label
    return ""
