"""What publishing would do, worked out without writing to the site."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from lodserver.history.reports import ReportRow, entries
from lodserver.progress import SILENT, Progress
from lodserver.publish.build.index.writer import IndexWriter
from lodserver.publish.plan.candidates import Candidate, CandidateReader
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.planner import Outcome, Planner
from lodserver.publish.plan.profiles import Profile
from lodserver.publish.plan.versioning import stated_version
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
from lodserver.site.versions import declared_date
from lodserver.vocab.summary import Summary

_CHANGES_SHOWN = 20
_EXAMPLES_SHOWN = 3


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
    first_changes: dict[str, list[ReportRow]] = field(default_factory=dict)  # A few of each.
    # Of "dataset", "title", "version", "date" and "namespace", what neither data nor options state.
    guessed: set[str] = field(default_factory=set)
    examples: list[str] = field(default_factory=list)  # A few of its own IRIs.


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
            found.guessed = _guessed(candidate, outcome, given, settings)
            found.examples = _examples(candidate, outcome)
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


def _guessed(
    candidate: Candidate, outcome: Outcome, given: PublishOptions, settings: Settings
) -> set[str]:
    release, own = outcome.release, settings.dataset(outcome.dataset.id)
    is_known = len(outcome.dataset.releases) > 1
    version = stated_version(candidate.about, candidate.root)
    stated = {
        "dataset": given.dataset or is_known,
        "title": candidate.profile.titles or own.title or own.titles,
        "version": given.version or (version and version.source == release.version),
        "date": given.date or declared_date(candidate.about) == release.date,
        "namespace": given.namespace or is_known or candidate.profile.survey.declared_namespace(),
    }
    return {name for name, is_stated in stated.items() if not is_stated}


def _examples(candidate: Candidate, outcome: Outcome) -> list[str]:
    prefix = Paths(outcome.dataset.namespace_of(outcome.release)).prefix
    own = (iri for iri in candidate.graph if iri.startswith(prefix) and iri != prefix)
    return list(islice((iri for iri in own if iri != candidate.root), _EXAMPLES_SHOWN))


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
    comparison = profile.compared_with(earlier)
    reports = comparison.reports
    firsts = {name: changes[:_CHANGES_SHOWN] for name, changes in reports.items()}
    found.first_changes = entries(comparison, firsts, "")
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
