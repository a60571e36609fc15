"""Deciding where a candidate belongs, and writing it into the archive."""

import gzip
import json
import shutil
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from lodserver.errors import LodserverError, SiteError
from lodserver.publish.detection import declared_version
from lodserver.publish.intake import Candidate
from lodserver.publish.transaction import Transaction
from lodserver.rdf.digest import content_digest
from lodserver.rdf.writing import ntriples
from lodserver.site.archive import TRIPLES_FILE, DatasetRecord, Manifest, ReleaseRecord, checksum
from lodserver.site.paths import namespace_base
from lodserver.site.versions import declared_date


@dataclass(frozen=True)
class Outcome:
    dataset: DatasetRecord
    release: ReleaseRecord
    status: str  # "published", "restored", "unchanged" or "withdrawn".


def dataset_for(
    manifest: Manifest, candidate: Candidate, id_: str | None, namespace: str | None
) -> DatasetRecord:
    """The dataset that the candidate continues, or a new one added to the manifest."""
    base = namespace_base(candidate.namespace)
    sharing = [d for d in manifest.datasets if namespace_base(d.namespace) == base]
    if sharing and not id_:
        return sharing[0]
    wanted = id_ or candidate.suggested_id
    for dataset in manifest.datasets:
        if dataset.id.lower() == wanted.lower():
            if dataset in sharing or (id_ and not namespace):
                return dataset
            raise SiteError(
                f"The dataset '{dataset.id}' has the namespace {dataset.namespace}, but "
                f"{candidate.name} has {candidate.namespace}. Give another id with --dataset for a "
                f"new dataset, or '--dataset {dataset.id}' without --namespace to add to that one."
            )
    version_base = f"{base}/{wanted}/version" if sharing else f"{base}/version"
    manifest.datasets.append(DatasetRecord(wanted, candidate.namespace, version_base))
    return manifest.datasets[-1]


def archive(
    transaction: Transaction, dataset: DatasetRecord, candidate: Candidate, version: str | None
) -> Outcome:
    digest = content_digest(candidate.graph)
    version = version or declared_version(candidate.about)
    same = [r for r in dataset.releases if r.digest == digest and version in (None, r.version)]
    for release in same:
        if not release.withdrawn:
            return Outcome(dataset, release, "unchanged")
    today = date.today().isoformat()
    version = version or (same[-1].version if same else today)
    for other in dataset.published():
        if other.version.lower() == version.lower():
            raise LodserverError(
                f"{candidate.name} differs from release {other.version} of '{dataset.id}', and a "
                "release never changes. Publish it under a new version with --version, or first "
                f"run 'lodserver withdraw {other.version} --dataset {dataset.id}'."
            )
    if same:
        same[-1].withdrawn = False
        return Outcome(dataset, same[-1], "restored")
    name = f"{dataset.id}/{version}-{digest[:12]}"
    folder = transaction.new_archive_folder(name)
    triples = _write(folder, candidate)
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    release = ReleaseRecord(
        version=version,
        date=declared_date(candidate.about) or today,
        folder=name,
        digest=digest,
        triples=triples,
        root=candidate.root,
        prefixes=candidate.prefixes,
        checksums={path.relative_to(folder).as_posix(): checksum(path) for path in files},
    )
    # So that a folder explains itself, should the manifest ever be lost.
    about = {"dataset": dataset.id, "namespace": dataset.namespace, **asdict(release)}
    (folder / "release.json").write_text(json.dumps(about, indent=1))
    dataset.releases.append(release)
    transaction.graphs[name] = candidate.graph
    return Outcome(dataset, release, "published")


def _write(folder: Path, candidate: Candidate) -> int:
    (folder / "files").mkdir()
    for number, original in enumerate(dict.fromkeys(f.original for f in candidate.files), 1):
        target = folder / "files" / original.name
        shutil.copyfile(
            original, target.with_name(f"{number}-{target.name}") if target.exists() else target
        )
    triples = 0
    with gzip.open(folder / TRIPLES_FILE, "wt", 4, encoding="utf-8", newline="") as stream:
        for lines in ntriples.write(candidate.graph.items()):
            triples += lines.count("\n")
            stream.write(lines)
    return triples
