"""The release archive: a site's only truth, and all that a backup needs."""

import gzip
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lodserver.errors import SiteError, UsageError, suggestion
from lodserver.rdf.reading.archived import read_archived
from lodserver.rdf.storage import by_subject
from lodserver.rdf.terms import Statements
from lodserver.site.folder import Site
from lodserver.site.versions import in_order

# Format 2 added the fields that have a note to that effect. Their defaults are what format 1 meant.
FORMAT = 2
TRIPLES_FILE = "triples.nt.gz"


@dataclass
class ReleaseRecord:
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
    version_stated: bool | None = None  # False if it is merely the day of publishing.
    date_stated: bool = False  # Likewise.

    @property
    def built_name(self) -> str:
        """Its folder in a generation."""
        return self.folder


@dataclass
class DatasetRecord:
    id: str
    namespace: str
    version_base: str  # The name of the history graph, and the start of all other graph names.
    releases: list[ReleaseRecord] = field(default_factory=list)
    # Since format 2: versions, oldest first. Without it they are in natural order.
    order: list[str] = field(default_factory=list)

    def published(self, order: Sequence[str] = ()) -> list[ReleaseRecord]:
        """Oldest first. `order` is the publisher's setting, which goes before the stored one."""
        releases = {r.version: r for r in self.releases if not r.withdrawn}
        return [releases[version] for version in in_order(releases, [*order, *self.order])]

    def namespace_of(self, release: ReleaseRecord) -> str:
        return release.namespace or self.namespace

    @property
    def namespaces(self) -> list[str]:
        """The dataset's own, then those that it has moved to."""
        return list(dict.fromkeys([self.namespace, *map(self.namespace_of, self.published())]))

    def release(self, version: str) -> ReleaseRecord:
        releases = {release.version: release for release in self.published()}
        if version not in releases:
            listed = ", ".join(releases) or "none"
            raise SiteError(f"'{self.id}' has no published release {version}. It has: {listed}.")
        return releases[version]

    def graph_name(self, version: str) -> str:
        return f"{self.version_base}/{version}"


@dataclass
class Manifest:
    """Replacing this one file is what publishes: it lists the releases and names the generation."""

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
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)


def read_manifest(site: Site, missing_ok: bool = False) -> Manifest:
    restore = "Restore it from a backup, or publish the files kept beside it into a new site."
    try:
        data = json.loads(site.manifest_file.read_bytes())
        if data["format"] > FORMAT:
            raise SiteError(
                f"{site.archive} has archive format {data['format']}, and this lodserver reads "
                f"format {FORMAT}. Upgrade lodserver."
            )
        datasets = [
            DatasetRecord(**{**entry, "releases": [ReleaseRecord(**r) for r in entry["releases"]]})
            for entry in data["datasets"]
        ]
        return Manifest(data["generation"], datasets)
    except (FileNotFoundError, NotADirectoryError):
        if any(site.archive.glob(f"*/*/{TRIPLES_FILE}")):
            raise SiteError(f"{site.manifest_file} is missing. {restore}") from None
        if missing_ok:
            return Manifest()
        raise SiteError(
            f"Nothing is published from files in {site.root}. "
            "Run 'lodserver publish FILE' first, or name another folder with --site."
        ) from None
    except (ValueError, KeyError, TypeError):
        raise SiteError(f"{site.manifest_file} is damaged. {restore}") from None


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def damage(site: Site, release: ReleaseRecord, only: str | None = None) -> Iterator[str]:
    for name, expected in release.checksums.items():
        path = site.archive / release.folder / name
        if only in (None, name):
            if not path.is_file():
                yield f"{path} is missing. Restore it from a backup."
            elif checksum(path) != expected:
                yield f"{path} is damaged: its checksum has changed. Restore it from a backup."


def triples_file(site: Site, release: ReleaseRecord) -> Path:
    for problem in damage(site, release, TRIPLES_FILE):
        raise SiteError(problem)
    return site.archive / release.folder / TRIPLES_FILE


def statements(site: Site, release: ReleaseRecord) -> Statements:
    """In the order of `Sorter`."""
    with gzip.open(triples_file(site, release)) as stream:
        yield from by_subject(read_archived(stream))
