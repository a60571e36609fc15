"""What a publisher does to a site."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from lodserver.errors import UsageError
from lodserver.progress import SILENT, Progress
from lodserver.publish.build.archive import store
from lodserver.publish.build.external_stores import load_external_stores
from lodserver.publish.build.generation import build, is_up_to_date, matches_settings
from lodserver.publish.findings import report_findings, report_stale_mappings
from lodserver.publish.plan.candidates import Candidate, CandidateReader
from lodserver.publish.plan.from_git import HistoryPlanner
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.planner import Outcome, Planner
from lodserver.publish.repository import Repository
from lodserver.publish.transaction import changing
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.archive import damage, read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation, OutdatedGenerationError, RebuildNeededError


def publish(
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
    from_git: str | None = None,
) -> list[Outcome]:
    """Adds the files to the site as one or more releases, and returns what became of each.

    The site is created if need be. It is changed all at once, or not at all. With `from_git`,
    each of the "tags" or "commits" in which the files changed makes a release.
    """
    options = options or ReadOptions()
    if from_git and (version or date or if_changed):
        raise UsageError(
            "--from-git names the releases. Leave out --version, --date and --if-changed."
        )
    repository = Repository(paths) if from_git else None
    given = PublishOptions(
        dataset, version, date, options.namespace, options.strict, if_changed, skip_faulty
    )
    with changing(site, progress, create=True) as transaction, ExitStack() as stack:
        settings = transaction.settings
        # A release is indexed with the site's roles alone, as it would be in a rebuild.
        options = replace(options, roles=settings.roles_by_term)
        reader = stack.enter_context(
            closing(CandidateReader(transaction.scratch, options, progress))
        )
        planner = Planner(site, transaction.manifest, settings, progress)
        stack.callback(planner.close)
        outcomes = []
        planned: Iterable[tuple[Candidate, Outcome]]
        if repository and from_git:
            history = HistoryPlanner(planner, given, options, progress)
            planned = history.plan(repository, from_git, transaction.scratch, stack)
        else:
            planned = planner.plan_files(reader, paths, given)
        for candidate, outcome in planned:
            with progress.step(f"Archiving {Path(candidate.name).name}"):
                store(transaction, outcome, candidate)
            for thinned in outcome.thinned:
                transaction.delete_release(outcome.dataset, thinned)
            outcomes.append(outcome)
        changed = [outcome for outcome in outcomes if outcome.status != "unchanged"]
        if changed or not is_up_to_date(transaction):
            generation = build(transaction, progress)
            if from_git:  # Nobody can correct the earlier ones any more.
                changed = list({outcome.dataset.id: outcome for outcome in changed}.values())
            for outcome in changed:
                report_findings(transaction, generation, outcome, options.strict, progress)
            transaction.commit(generation)
            if changed and len(transaction.manifest.datasets) > 1:
                report_stale_mappings(site, changed, progress)
        load_external_stores(transaction, progress)
    return outcomes


def withdraw(
    site: Site, version: str, dataset: str | None = None, progress: Progress = SILENT
) -> Outcome:
    """Stops serving a release. Its files stay in the archive."""
    with changing(site, progress) as transaction:
        record = transaction.manifest.dataset(dataset)
        release = record.release(version)
        release.withdrawn = True
        transaction.commit(build(transaction, progress))
        load_external_stores(transaction, progress)
    return Outcome(record, release, "withdrawn")


def rebuild(site: Site, progress: Progress = SILENT) -> None:
    """Builds a generation from the archive alone, using nothing of the present one."""
    with changing(site, progress) as transaction:
        transaction.commit(build(transaction, progress, afresh=True))
        load_external_stores(transaction, progress, afresh=True)


def refresh(site: Site, progress: Progress = SILENT) -> None:
    """Builds a generation if a restore, an upgrade or a changed setting calls for one."""
    settings = load_settings(site)
    try:
        with closing(Generation.current(site, settings.has_endpoints)) as generation:
            if matches_settings(generation, settings):
                return
    except OutdatedGenerationError:
        pass
    with changing(site, progress) as transaction:
        transaction.commit(build(transaction, progress))


def verify(site: Site, progress: Progress = SILENT) -> Iterator[str]:
    """A sentence on each damaged file of the site, with the way to mend it."""
    releases = []
    for dataset in read_manifest(site).datasets:
        releases += dataset.releases
    for release in progress.track(releases, "Verifying"):
        yield from damage(site, release)
    try:
        with closing(Generation.current(site)) as generation:
            for path in generation.damaged_files():
                yield str(RebuildNeededError(site, f"{path} is damaged: its checksum has changed"))
    except RebuildNeededError as error:
        yield str(error)
