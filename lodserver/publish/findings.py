"""Telling the publisher what the checks found in a new release."""

from contextlib import closing
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.publish.plan.planner import Outcome
from lodserver.publish.transaction import Transaction
from lodserver.quality.findings import (
    Finding,
    count_errors,
    deleted_concepts,
    grouped,
    read_findings,
    sentence_of,
)
from lodserver.rdf.terms import without_repeats
from lodserver.site.folder import Site
from lodserver.site.generation import FINDINGS_FILE, INDEX_FILE, release_folder
from lodserver.site.moves import move_between
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.local import LocalIndex
from lodserver.vocab.stale_mappings import stale_mappings

_MOST_STALE_SHOWN = 10


def report_findings(
    transaction: Transaction, generation: Path, outcome: Outcome, strict: bool, progress: Progress
) -> None:
    """Warns of findings, or under `strict` refuses a release with errors."""
    dataset = transaction.served[outcome.dataset.id]
    release = dataset.release(outcome.release.version)
    releases = dataset.published(transaction.settings.dataset(dataset.id).order)
    folder = release_folder(generation, release)
    findings = read_findings(folder / FINDINGS_FILE)
    position = releases.index(release)
    if position > 0:
        previous = releases[position - 1]
        before = LocalIndex(release_folder(generation, previous) / INDEX_FILE)
        move = move_between(dataset, previous, release)
        missing = before.concepts_missing_from(LocalIndex(folder / INDEX_FILE), move)
        findings += deleted_concepts(missing)
    name = f"{dataset.id} {release.version}"
    if strict:
        refuse_errors(name, findings)
    if findings:
        progress.warn(
            f"In {name} the checks found what follows. Its quality page has the details."
            + _listed(findings)
        )


def refuse_errors(name: str, findings: list[Finding]) -> None:
    """Refuses the release called `name` if any finding is an error, as --strict asks."""
    if count_errors(findings):
        raise LodserverError(
            f"{name} was not published, since the checks found errors:{_listed(findings)}\n"
            "'lodserver check FILE' lists them. Correct them, or leave out --strict."
        )


def _listed(findings: list[Finding]) -> str:
    """A line for each check, with the number of its findings. Each starts with a line break."""
    lines = ""
    for group in grouped(findings):
        lines += f"\n  {group.severity}: {group.title}: {len(group.findings):,}"
    return lines


def report_stale_mappings(site: Site, changed: list[Outcome], progress: Progress) -> None:
    """Warns of the mappings that a published release has left, or has, without their concept."""
    catalog = Catalog.of(site)
    with closing(catalog.generation):
        sentences = []
        for outcome in changed:
            dataset = catalog.datasets[outcome.dataset.id]
            if dataset.stored and outcome.release.version == dataset.latest.version:
                stale = stale_mappings(catalog, dataset, dataset.stored[-1])
                sentences += [sentence_of(found, lambda _iri: "") for found in stale]
    sentences = without_repeats(sentences)
    if sentences:
        listed = "".join(f"\n  {sentence}" for sentence in sentences[:_MOST_STALE_SHOWN])
        progress.warn(
            f"Stale mappings: {len(sentences):,}. The quality page has them all, and 'lodserver "
            f"diff OLD NEW --impact FILE' mends a file of mappings.{listed}"
        )
