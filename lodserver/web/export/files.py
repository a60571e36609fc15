"""The folder of an export, in which only what has changed is written."""

import errno
import filecmp
import os
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lodserver.errors import LodserverError
from lodserver.progress import Progress

SERVER_FOLDER = "_server"
_LIST = f"{SERVER_FOLDER}/files.txt"
_DRAFT = ".draft-"  # Followed by the id of the process that writes it.
_FAULTS_OF_A_NAME = (
    errno.ENAMETOOLONG,
    errno.EISDIR,
    errno.ENOTDIR,
    errno.EEXIST,
    errno.EINVAL,
    errno.EILSEQ,
)


class FileOutcome(NamedTuple):
    name: str
    state: str  # "written", "unchanged" or "failed".
    cause: str = ""  # Of a failure.


def add_file(root: Path, name: str, content: bytes) -> FileOutcome:
    """Writes one file of a first export, which no server reads yet and so needs no draft."""
    path = root / name
    try:
        try:
            path.write_bytes(content)
        except FileNotFoundError:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        if error.errno not in _FAULTS_OF_A_NAME:
            raise
        return FileOutcome(name, "failed", error.strerror or "")
    return FileOutcome(name, "written")


def put_file(root: Path, name: str, content: bytes | Path) -> FileOutcome:
    """Writes one file, unless it is there already. A server never sees half of it."""
    path = root / name
    if _holds(path, content):
        return FileOutcome(name, "unchanged")
    draft = root / f"{SERVER_FOLDER}/{_DRAFT}{os.getpid()}"
    if isinstance(content, Path):
        shutil.copyfile(content, draft)
    else:
        draft.write_bytes(content)
    try:
        _move(draft, path)
    except OSError as error:
        return FileOutcome(name, "failed", error.strerror or "")
    return FileOutcome(name, "written")


def _holds(path: Path, content: bytes | Path) -> bool:
    try:
        if isinstance(content, Path):
            return filecmp.cmp(content, path, shallow=False)
        return path.read_bytes() == content
    except OSError:
        return False


def _move(draft: Path, path: Path) -> None:
    try:
        draft.replace(path)
    except FileNotFoundError:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.replace(path)


class ExportFolder:
    """Knows which files are the export's, so that it removes those of an earlier one alone."""

    def __init__(self, root: Path, progress: Progress) -> None:
        if any(root.glob("*")) and not (root / _LIST).exists():
            raise LodserverError(f"{root} holds other files than an export. Name a new folder.")
        self.root = root
        self.counts: Counter[str] = Counter()
        self.names: set[str] = set()
        self._progress = progress
        (root / SERVER_FOLDER).mkdir(parents=True, exist_ok=True)
        (root / _LIST).open("a").close()
        self._earlier = set((root / _LIST).read_text("utf-8").split("\n")) - {""}
        self.is_new = not self._earlier

    def put(self, name: str, content: bytes | Path) -> None:
        """Writes a file, and records it."""
        self.record(put_file(self.root, name, content))

    def record(self, outcome: FileOutcome) -> None:
        """Counts a file as one of this export."""
        self.names.add(outcome.name)
        self.counts[outcome.state] += 1
        if outcome.state == "failed":
            self._progress.warn(f"{outcome.name} cannot be a file's name here: {outcome.cause}.")

    def finish(self, whole: bool) -> None:
        """Removes what an earlier export wrote and this one did not, unless it was broken off."""
        kept = self.names
        if whole:
            for name in self._earlier - self.names:
                self._remove(name)
        else:
            kept = self.names | self._earlier
        for draft in (self.root / SERVER_FOLDER).glob(f"{_DRAFT}*"):
            draft.unlink()
        listed = "\n".join(sorted(kept))
        if listed != (self.root / _LIST).read_text("utf-8"):
            (self.root / _LIST).write_text(listed, "utf-8")

    def _remove(self, name: str) -> None:
        """Removes a file within the export, and the folders that it leaves empty."""
        path = self.root / name
        with suppress(OSError):
            if path.resolve().is_relative_to(self.root.resolve()):
                path.unlink()
                self.counts["removed"] += 1
                for folder in Path(name).parents[:-1]:
                    (self.root / folder).rmdir()
