"""Generations: what the server reads. Each is built once from the archive and never changed."""

import fcntl
import json
import os
import shutil
import weakref
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyoxigraph

from lodserver.errors import SiteError
from lodserver.site.archive import Manifest, ReleaseRecord, checksum, read_manifest
from lodserver.site.folder import Site
from lodserver.site.presentation import Presentation

# Raise the number when the layout of anything in a generation changes. That costs a rebuild.
BUILD = f"16/oxigraph-{pyoxigraph.__version__.rpartition('.')[0]}"
CONTENTS_FILE = "contents.json"
STORE_FOLDER = "store"
INDEX_FILE = "index.sqlite"
SITE_INDEX_FILE = "site.sqlite"  # Only a site with several datasets has one.
FINDINGS_FILE = "findings.json"
SUMMARY_FILE = "summary.json"
TABLE_EXTENSION = "csv"


class RebuildNeededError(SiteError):
    """The generation cannot be used, and must be built again from the archive."""

    def __init__(self, site: Site, cause: str) -> None:
        super().__init__(f"{cause}. Nothing is lost: run 'lodserver rebuild --site {site.root}'.")


class OutdatedGenerationError(RebuildNeededError):
    """The generation is missing or outdated: the site was restored, or lodserver upgraded."""


@dataclass
class Contents:
    """What a generation holds, as its contents.json says."""

    build: str = BUILD
    versions: dict[str, list[str]] = field(default_factory=dict)  # By dataset, oldest first.
    presentations: dict[str, Any] = field(default_factory=dict)  # By dataset.
    named_graphs: dict[str, list[str]] = field(default_factory=dict)  # By dataset.
    default_graphs: list[str] = field(default_factory=list)  # One that unites the latest releases.
    # Every graph in the store, also those no longer offered: its content's key, and its size.
    stored: dict[str, tuple[str, int]] = field(default_factory=dict)
    file_sizes: dict[str, int] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)  # Of the same files.
    # By the name of a release's graph, the graph of what follows from it and is not in it.
    inferred: dict[str, str] = field(default_factory=dict)
    inferred_default: str = ""  # The graph of what follows from `default_graphs` together.
    united: dict[str, str] = field(default_factory=dict)  # The graphs in that one, with their keys.


def release_folder(generation: Path, release: ReleaseRecord) -> Path:
    """The folder of a release's index, downloads and findings within a generation."""
    return generation / "releases" / release.built_name


def dump_name(dataset_id: str, extension: str) -> str:
    """The file name of a release's download in one format."""
    return f"{dataset_id}.{extension}.zip"


def hold(folder: Path, mode: int = fcntl.LOCK_SH) -> int:
    """Locks a generation against removal until the descriptor is closed or the process ends."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, mode)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


class Generation:
    """An open generation. Its folder stays on disk until this object is closed or gone."""

    def __init__(self, site: Site, manifest: Manifest) -> None:
        self.site = site
        self.manifest = manifest
        self.path = site.generations / (manifest.generation or "none")
        self.close: Callable[[], object] = lambda: None
        self.contents = Contents()
        self.store: Path | None = None
        # With nothing published there is nothing to build: all is read from external stores.
        if manifest.datasets:
            self.contents = self._open()
            self.store = self.path / STORE_FOLDER
        self.presentations = {
            id_: Presentation.from_json(data) for id_, data in self.contents.presentations.items()
        }
        self.datasets = [self.presentations[record.id].of(record) for record in manifest.datasets]

    def _open(self) -> Contents:
        """Locks the folder, and returns its contents if every file is there in its full size."""
        site = self.site
        try:
            self.close = weakref.finalize(self, os.close, hold(self.path))
            data = json.loads((self.path / CONTENTS_FILE).read_bytes())
            if data["build"] != BUILD:
                raise OutdatedGenerationError(site, "Another version of lodserver built this site")
            contents = Contents(**data)
        except FileNotFoundError:
            raise OutdatedGenerationError(site, f"The generation {self.path} is missing") from None
        except (ValueError, KeyError, TypeError):
            raise RebuildNeededError(site, f"{self.path / CONTENTS_FILE} is damaged") from None
        for name, size in contents.file_sizes.items():
            if _size_of(f"{self.path}/{name}") != size:
                raise RebuildNeededError(site, f"{self.path / name} is missing or cut short")
        return contents

    def checksum_of(self, path: Path) -> str:
        """The SHA-256 that one of its files had when it was built."""
        return self.contents.checksums[path.relative_to(self.path).as_posix()]

    def damaged_files(self) -> Iterator[Path]:
        """The files that have changed since the generation was built."""
        for name, expected in self.contents.checksums.items():
            if checksum(self.path / name) != expected:
                yield self.path / name

    @classmethod
    def current(cls, site: Site, missing_ok: bool = False) -> "Generation":
        """Opens the generation that the site's manifest names."""
        while True:
            manifest = read_manifest(site, missing_ok)
            try:
                return cls(site, manifest)
            except RebuildNeededError:
                # A publish may have replaced it just now. Then the new one is tried.
                if read_manifest(site).generation == manifest.generation:
                    raise


def _size_of(path: str) -> int | None:
    """A file's size, or None if it is missing. There may be too many files for `Path`."""
    try:
        return os.stat(path).st_size  # noqa: PTH116
    except OSError:
        return None


def remove_unused(site: Site, only: Collection[str] | None = None) -> None:
    """Removes the generations that are not current and that no process has open.

    `only` limits this to some names. A process that may not write to the site removes nothing.
    """
    for folder in site.generations.glob("*"):
        if only is not None and folder.name not in only:
            continue
        with suppress(OSError, SiteError):
            descriptor = hold(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            try:
                if folder.name != read_manifest(site).generation:
                    shutil.rmtree(folder)
            finally:
                os.close(descriptor)
