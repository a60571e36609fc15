"""The release archive: a site's only truth, and all that a backup needs."""

import gzip
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from lodserver.errors import SiteError, UsageError, suggestion
from lodserver.rdf.reading.archived import read_archived
from lodserver.rdf.storage import by_subject
from lodserver.rdf.terms import Statements, without_repeats
from lodserver.site.folder import Site
from lodserver.site.versions import in_order

# Format 2 added the fields that have a note to that effect. Their defaults are what format 1 meant.
FORMAT = 2
TRIPLES_FILE = "triples.nt.gz"


@dataclass
class ReleaseRecord:
    """What the manifest says of one release."""

    version: str
    date: str
    folder: str  # Below the archive.
    digest: str
    triples: int
    root: str  # The resource that stands for the whole, if the data has one.
    prefixes: dict[str, str]
    checksums: dict[str, str]
    withdrawn: bool = False
    # Since format 2:
    namespace: str = ""  # Where it is not the dataset's, because the vocabulary has moved.
    version_stated: bool | None = None  # False if lodserver named it by a date.
    date_stated: bool = False  # False if the date is merely the day of publishing.

    @property
    def built_name(self) -> str:
        """The name of the release's folder in a generation."""
        return self.folder


@dataclass
class DatasetRecord:
    """What the manifest says of one dataset, with all its releases, withdrawn ones too."""

    id: str
    namespace: str
    version_base: str  # The name of the history graph, and the start of all other graph names.
    releases: list[ReleaseRecord] = field(default_factory=list)
    # Since format 2: versions, oldest first. Without it they are in natural order.
    order: list[str] = field(default_factory=list)

    def published(self, order: Sequence[str] = ()) -> list[ReleaseRecord]:
        """The releases that are not withdrawn, oldest first.

        `order` is the publisher's setting, which goes before the stored one.
        """
        releases = {release.version: release for release in self.releases if not release.withdrawn}
        return [releases[version] for version in in_order(releases, [*order, *self.order])]

    def namespace_of(self, release: ReleaseRecord) -> str:
        """The namespace of a release: the dataset's, unless the vocabulary has moved."""
        return release.namespace or self.namespace

    @property
    def namespaces(self) -> list[str]:
        """The dataset's own namespace, then those that it has moved to."""
        of_releases = [self.namespace_of(release) for release in self.published()]
        return without_repeats([self.namespace, *of_releases])

    def release(self, version: str) -> ReleaseRecord:
        """The published release of that version. Raises a `SiteError` if there is none."""
        releases = {release.version: release for release in self.published()}
        if version not in releases:
            listed = ", ".join(releases) or "none"
            raise SiteError(f"'{self.id}' has no published release {version}. It has: {listed}.")
        return releases[version]

    def graph_name(self, version: str) -> str:
        """The IRI of a release's named graph."""
        return f"{self.version_base}/{version}"


@dataclass
class Manifest:
    """The list of a site's releases, and the name of its generation. Replacing it publishes."""

    generation: str = ""
    datasets: list[DatasetRecord] = field(default_factory=list)

    def dataset(self, id_: str | None) -> DatasetRecord:
        """The dataset of that id, or the only one."""
        by_id = {dataset.id: dataset for dataset in self.datasets}
        if id_ is None and len(by_id) == 1:
            return self.datasets[0]
        if id_ is None:
            raise UsageError(f"Say which dataset with --dataset. {suggestion('', by_id)}")
        if id_ not in by_id:
            raise SiteError(f"There is no dataset '{id_}'. {suggestion(id_, by_id)}")
        return by_id[id_]

    def to_json(self) -> str:
        """The text of manifest.json."""
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)


def read_manifest(site: Site, missing_ok: bool = False) -> Manifest:
    """The site's manifest. With `missing_ok` it is an empty one if nothing is published yet."""
    restore = "Restore it from a backup, or publish the files kept beside it into a new site."
    try:
        data = json.loads(site.manifest_file.read_bytes())
        if data["format"] > FORMAT:
            raise SiteError(
                f"{site.archive} has archive format {data['format']}, and this lodserver reads "
                f"format {FORMAT}. Upgrade lodserver."
            )
        datasets = [_dataset_record(entry) for entry in data["datasets"]]
        return Manifest(data["generation"], datasets)
    except (FileNotFoundError, NotADirectoryError):
        if any(site.archive.glob(f"*/*/{TRIPLES_FILE}")):
            raise SiteError(f"{site.manifest_file} is missing. {restore}") from None
        if missing_ok:
            return Manifest()
        raise SiteError(
            f"Nothing is published from files in {site.root.absolute()}. "
            "Run 'lodserver publish FILE' first, or name another folder with --site."
        ) from None
    except (ValueError, KeyError, TypeError):
        raise SiteError(f"{site.manifest_file} is damaged. {restore}") from None


def _dataset_record(entry: dict[str, Any]) -> DatasetRecord:
    releases = [ReleaseRecord(**release) for release in entry["releases"]]
    return DatasetRecord(**{**entry, "releases": releases})


def checksum(path: Path) -> str:
    """The SHA-256 of a file, in hexadecimal."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def damage(site: Site, release: ReleaseRecord, only: str | None = None) -> Iterator[str]:
    """A message for each archived file of a release that is missing or has changed.

    `only` names the one file to look at, if not all are meant.
    """
    for name, expected in release.checksums.items():
        if only is not None and name != only:
            continue
        path = site.archive / release.folder / name
        if not path.is_file():
            yield f"{path} is missing. Restore it from a backup."
        elif checksum(path) != expected:
            yield f"{path} is damaged: its checksum has changed. Restore it from a backup."


def triples_file(site: Site, release: ReleaseRecord) -> Path:
    """The path of a release's archived triples. Raises a `SiteError` if they are damaged."""
    problems = list(damage(site, release, TRIPLES_FILE))
    if problems:
        raise SiteError(problems[0])
    return site.archive / release.folder / TRIPLES_FILE


def statements(site: Site, release: ReleaseRecord) -> Statements:
    """The statements of a release as they were published, in the order of `Sorter`."""
    with gzip.open(triples_file(site, release)) as stream:
        yield from by_subject(read_archived(stream))
