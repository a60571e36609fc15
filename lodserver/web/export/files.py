"""The folder of an export, in which only what has changed is written."""

import filecmp
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.progress import Progress

SERVER_FOLDER = "_server"
_LIST = f"{SERVER_FOLDER}/files.txt"
_DRAFT = f"{SERVER_FOLDER}/draft"


class ExportFolder:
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

    def put(self, name: str, content: bytes | Path) -> None:
        """A server that is reading the folder never sees half a file."""
        path, draft = self.root / name, self.root / _DRAFT
        self.names.add(name)
        with suppress(OSError):
            if isinstance(content, Path):
                same = filecmp.cmp(content, path, shallow=False)
            else:
                same = path.read_bytes() == content
            if same:
                self.counts["unchanged"] += 1
                return
        if isinstance(content, Path):
            shutil.copyfile(content, draft)
        else:
            draft.write_bytes(content)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.replace(path)
            self.counts["written"] += 1
        except OSError as error:
            self._progress.warn(f"{name} cannot be a file's name here: {error.strerror}.")
            self.counts["failed"] += 1

    def finish(self, whole: bool) -> None:
        """Removes what an earlier export wrote and this one did not, unless it was broken off."""
        for name in self._earlier - self.names if whole else ():
            with suppress(OSError):
                if (path := self.root / name).resolve().is_relative_to(self.root.resolve()):
                    path.unlink()
                    self.counts["removed"] += 1
                    for folder in Path(name).parents[:-1]:
                        (self.root / folder).rmdir()
        (self.root / _DRAFT).unlink(missing_ok=True)
        listed = "\n".join(sorted(self.names if whole else self.names | self._earlier))
        if listed != (self.root / _LIST).read_text("utf-8"):
            (self.root / _LIST).write_text(listed, "utf-8")
