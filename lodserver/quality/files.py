"""Finding the files that hold a publisher's own rules and shapes."""

from collections.abc import Collection, Iterable
from pathlib import Path


def files_in(folders: Iterable[Path], endings: Collection[str]) -> list[Path]:
    """The files with these endings that lie directly in the folders, without hidden ones."""
    files = []
    for folder in folders:
        for path in sorted(folder.glob("[!.]*")):
            if path.suffix.lower() in endings and not path.is_dir():
                files.append(path)
    return files
