"""Changing a site all at once, or not at all."""

import fcntl
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from lodserver.errors import SiteError
from lodserver.progress import Progress
from lodserver.rdf.model.resources import Model
from lodserver.rdf.storage import DiskGraph
from lodserver.site.archive import DatasetRecord, Manifest, read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import hold, remove_unused
from lodserver.site.presentation import presented

_JOURNAL = "new-archive-folders"


class Transaction:
    """One change to a site. Change `manifest`, build a generation in `scratch`, then commit."""

    def __init__(self, site: Site, create: bool) -> None:
        self.site = site
        self.settings = load_settings(site)
        self.manifest = read_manifest(site, missing_ok=create)
        _discard_unfinished(site)
        site.work.mkdir()
        self.scratch = Path(tempfile.mkdtemp(dir=site.work))
        # The releases that were just read, by their folder in the archive.
        self.graphs: dict[str, DiskGraph] = {}
        self.models: dict[str, Model] = {}
        self._new_folders: list[Path] = []

    @cached_property
    def served(self) -> dict[str, DatasetRecord]:
        """The datasets as they will be served, by id. Ask only once the manifest is final."""
        return {record.id: record for record in presented(self.manifest.datasets, self.settings)}

    def new_archive_folder(self, name: str) -> Path:
        """An empty folder for a release, which is removed again unless the release is committed."""
        if not self.site.manifest_file.exists():
            self._write_manifest(Manifest())
        folder = self.site.archive / name
        self._note_in_journal(name)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        self._new_folders.append(folder)
        return folder

    def delete_release(self, dataset: DatasetRecord, version: str) -> None:
        """Takes a release out of the manifest. Its files go only once that is committed."""
        release = dataset.release(version)
        self._note_in_journal(release.folder)
        dataset.releases.remove(release)
        dataset.order = [other for other in dataset.order if other != version]

    def _note_in_journal(self, folder: str) -> None:
        """Marks a folder of the archive for removal, should the manifest not list it in the end."""
        with (self.site.work / _JOURNAL).open("a") as journal:
            journal.write(f"{folder}\n")

    def commit(self, generation: Path) -> None:
        """Publishes the generation and the manifest, once all that they need is safely on disk."""
        for folder in (*self._new_folders, generation):
            for parent, _, files in os.walk(folder):
                for name in files:
                    path = Path(parent, name)
                    if path.stat().st_nlink == 1:  # A file that was taken over is on disk already.
                        _sync(path)
                _sync(Path(parent))
            _sync(folder.parent)
        self.manifest.generation = f"{datetime.now(UTC):%Y%m%dT%H%M%S}-{os.urandom(4).hex()}"
        self.site.generations.mkdir(exist_ok=True)
        descriptor = hold(generation)
        try:
            generation.rename(self.site.generations / self.manifest.generation)
            _sync(self.site.generations)
            self._write_manifest(self.manifest)
        finally:
            os.close(descriptor)

    def _write_manifest(self, manifest: Manifest) -> None:
        self.site.archive.mkdir(exist_ok=True)
        draft = self.scratch / "manifest.json"
        draft.write_text(manifest.to_json())
        _sync(draft)
        draft.replace(self.site.manifest_file)
        _sync(self.site.archive)


@contextmanager
def changing(site: Site, progress: Progress, create: bool = False) -> Iterator[Transaction]:
    """A transaction on the site, which no other command changes meanwhile.

    What is not committed when the context ends is discarded.
    """
    if not create:
        read_manifest(site)
    try:
        site.data.mkdir(parents=True, exist_ok=True)
        with (site.data / "lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                with progress.step("Waiting for another command that is changing this site"):
                    fcntl.flock(lock, fcntl.LOCK_EX)
            transaction = Transaction(site, create)
            try:
                yield transaction
            finally:
                _discard_unfinished(site)
    except (OSError, sqlite3.OperationalError) as error:
        raise SiteError(
            f"{site.root} could not be changed, and serves what it did before: {error}. Check the "
            "permissions, and the free space there and in the folder for temporary files."
        ) from error


def _discard_unfinished(site: Site) -> None:
    """Removes the journal's folders that the manifest does not list, and all scratch files."""
    listed: set[str] = set()
    for dataset in read_manifest(site, missing_ok=True).datasets:
        listed.update(release.folder for release in dataset.releases)
    with suppress(FileNotFoundError):
        # The last line is empty, or was cut short before its folder was made.
        *noted, _last = (site.work / _JOURNAL).read_text().split("\n")
        for name in set(noted) - listed:
            shutil.rmtree(site.archive / name, ignore_errors=True)
    shutil.rmtree(site.work, ignore_errors=True)
    remove_unused(site)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
