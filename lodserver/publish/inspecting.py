"""Telling the publisher what the checks found in a new release."""

import json
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.publish.archiving import Outcome
from lodserver.publish.transaction import Transaction
from lodserver.quality.findings import ERROR, deleted_concepts, grouped, restored
from lodserver.site.generation import FINDINGS_FILE, INDEX_FILE, release_folder
from lodserver.site.presentation import presented
from lodserver.vocab.local import LocalIndex


def report_findings(
    transaction: Transaction, generation: Path, outcome: Outcome, strict: bool, progress: Progress
) -> None:
    """Warns of findings, or under `strict` refuses a release with errors."""
    served = presented(transaction.manifest.datasets, transaction.settings)
    dataset = next(record for record in served if record.id == outcome.dataset.id)
    release = dataset.release(outcome.release.version)
    releases = dataset.published(transaction.settings.dataset(dataset.id).order)
    folder = release_folder(generation, release)
    findings = [restored(*found) for found in json.loads((folder / FINDINGS_FILE).read_bytes())]
    for previous in releases[: releases.index(release)][-1:]:
        before = LocalIndex(release_folder(generation, previous) / INDEX_FILE)
        findings += deleted_concepts(before.concepts_missing_from(LocalIndex(folder / INDEX_FILE)))
    groups = grouped(findings)
    lines = "".join(f"\n  {g.severity}: {g.title}: {len(g.findings):,}" for g in groups)
    name = f"{dataset.id} {release.version}"
    if strict and any(group.severity == ERROR for group in groups):
        raise LodserverError(
            f"{name} was not published, since the checks found errors:{lines}\n"
            "'lodserver check FILE' lists them. Correct them, or leave out --strict."
        )
    if groups:
        progress.warn(
            f"In {name} the checks found what follows. Its quality page has the details.{lines}"
        )
