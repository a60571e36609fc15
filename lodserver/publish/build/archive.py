"""Writing a planned release into the archive."""

import gzip
import io
import json
import shutil
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from lodserver.progress import SILENT
from lodserver.publish.plan.candidates import Candidate
from lodserver.publish.plan.matching import Match, Matcher, ProfileOf
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.planner import Outcome, Planner
from lodserver.publish.plan.profiles import Profile
from lodserver.publish.transaction import Transaction
from lodserver.rdf.writing import ntriples
from lodserver.site.archive import TRIPLES_FILE, DatasetRecord, Manifest, ReleaseRecord, checksum


def dataset_for(
    manifest: Manifest, candidate: Candidate, id_: str | None, namespace: str | None
) -> DatasetRecord:
    """The dataset that the candidate continues, or a new one added to the manifest.

    This goes by ids and namespaces alone. `Planner` also compares the content of releases.
    """
    return Matcher(manifest, candidate, _as_if_alike(candidate)).match(id_, namespace).dataset


def _as_if_alike(candidate: Candidate) -> ProfileOf:
    """Stands in for reading the archive: every release is taken to have the candidate's content."""

    def profile_of(dataset: DatasetRecord, _release: ReleaseRecord) -> Profile:
        return Profile(candidate.profile.survey, dataset.namespace)

    return profile_of


def archive(
    transaction: Transaction, dataset: DatasetRecord, candidate: Candidate, version: str | None
) -> Outcome:
    """Plans a release of `dataset`, and stores it."""
    planner = Planner(transaction.site, transaction.manifest, transaction.settings, SILENT)
    with closing(planner):
        match = Match(dataset, dataset.namespace)
        outcome = planner.plan_in(match, candidate, PublishOptions(version=version))
    store(transaction, outcome, candidate)
    return outcome


def store(transaction: Transaction, outcome: Outcome, candidate: Candidate) -> None:
    """Writes the files of a release that is new."""
    if outcome.status != "published":
        return
    dataset, release = outcome.dataset, outcome.release
    folder = transaction.new_archive_folder(release.folder)
    _write(folder, candidate)
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    release.checksums = {path.relative_to(folder).as_posix(): checksum(path) for path in files}
    # So that a folder explains itself, should the manifest ever be lost.
    about = {"dataset": dataset.id, **asdict(release), "namespace": dataset.namespace_of(release)}
    (folder / "release.json").write_text(json.dumps(about, indent=1))
    transaction.graphs[release.folder] = candidate.graph
    transaction.models[release.folder] = candidate.profile.model


def _write(folder: Path, candidate: Candidate) -> None:
    """Writes copies of the publisher's files, and all their triples as one file."""
    (folder / "files").mkdir()
    # Several files may have come out of one zip file.
    recipes = [file.recipe for file in candidate.files if file.recipe]
    originals = dict.fromkeys(file.original for file in (*candidate.files, *recipes))
    for number, original in enumerate(originals, 1):
        target = folder / "files" / original.name
        if target.exists():
            target = target.with_name(f"{number}-{original.name}")
        shutil.copyfile(original, target)
    # Without the time in it, the same triples give the same file.
    compressed = gzip.GzipFile(folder / TRIPLES_FILE, "wb", 4, mtime=0)
    with io.TextIOWrapper(compressed, "utf-8", newline="") as stream:
        stream.writelines(ntriples.write(candidate.graph.items()))
