"""What publishing would do, worked out without writing to the site."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from lodserver.progress import SILENT, Progress
from lodserver.publish.indexing import IndexWriter
from lodserver.publish.intake import Candidate, Intake
from lodserver.publish.planning import Outcome, Planner, Wishes
from lodserver.publish.profiles import Profile
from lodserver.quality.checks import Inspection
from lodserver.quality.findings import Finding, deleted_concepts
from lodserver.quality.rules import apply_rules, rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.quality.shapes.validating import apply_shapes
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.storage import scratch_database
from lodserver.site.archive import Manifest, read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.paths import Paths
from lodserver.vocab.summary import Summary


@dataclass
class Preview:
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
) -> list[Preview]:
    """Takes what `publish` takes, and refuses what it refuses before it checks a release."""
    settings, manifest = load_settings(site), read_manifest(site, missing_ok=True)
    options = replace(options or ReadOptions(), roles=settings.roles_by_term)
    wishes = Wishes(dataset, version, date, options.namespace, options.strict, if_changed)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lodserver-")))
        intake = stack.enter_context(closing(Intake(scratch, options, progress)))
        planner = stack.enter_context(closing(Planner(site, manifest, settings, progress)))
        candidates = wishes.applied_to(intake.candidates(paths, version))
        outcomes = [planner.plan(candidate, wishes) for candidate in candidates]
        previews = []
        for candidate, outcome in zip(candidates, outcomes, strict=True):
            found = _by_itself(site, manifest, candidate, outcome, progress)
            shape_folders = [site.shapes, site.shapes / outcome.dataset.id]
            shapes = read_shapes(shape_files(shape_folders), progress)
            found.findings += apply_shapes(candidate.graph, shapes, settings.shapes.timeout)
            releases = outcome.dataset.published(settings.dataset(outcome.dataset.id).order)
            position = releases.index(outcome.release)
            earlier = None
            if position > 0:
                found.previous = releases[position - 1].version
                earlier = planner.profile_of(outcome.dataset, releases[position - 1])
                with progress.step("Comparing"):
                    _add_changes(found, earlier, candidate.profile)
            _add_labels(found, [candidate.profile, *filter(None, [earlier])])
            previews.append(found)
        return previews


def _by_itself(
    site: Site, manifest: Manifest, candidate: Candidate, outcome: Outcome, progress: Progress
) -> Preview:
    dataset, release, model = outcome.dataset, outcome.release, candidate.profile.model
    namespace = dataset.namespace_of(release)
    with closing(candidate.graph.copy(scratch_database())) as graph:
        writer = IndexWriter(graph, release.root, model.schema.aliases, namespace, model)
        summary = writer.write(f"{dataset.id} {release.version}", progress)
    with progress.step("Checking"):
        findings = Inspection.of(model, Paths(namespace).prefix).findings
        rules = rule_files([site.rules, site.rules / dataset.id])
        findings += apply_rules(candidate.graph, rules, release.prefixes)
    return Preview(outcome, manifest, summary, findings, {})


def _add_changes(found: Preview, earlier: Profile, profile: Profile) -> None:
    reports = profile.compared_with(earlier).reports
    found.changes = {name: len(changes) for name, changes in reports.items()}
    found.arrived_deprecated = sum(change.concept.deprecated for change in reports["added"])
    found.findings += deleted_concepts(profile.lacks_concepts_of(earlier))


def _add_labels(found: Preview, profiles: list[Profile]) -> None:
    terms = {term for finding in found.findings for term in finding.implicated}
    for iri in (term for term in terms if isinstance(term, str)):
        names = (profile.model.resource(iri).name("en") for profile in profiles)
        found.labels[iri] = next(filter(None, names), "")
