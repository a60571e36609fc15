"""Storing the files that are dropped, under names that cannot lead out of their folder."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from lodserver.errors import UsageError
from lodserver.rdf.reading.unpacking import RDF_SUFFIXES, TABLE_SUFFIXES, Unpacker

MAX_MEGABYTES = 1000
MAX_FILES = 5000
_LONGEST_NAME = 200  # In bytes.
_DEEPEST = 10


def safe_path(name: str) -> Path:
    """The relative path that a file's name stands for, without any step upwards."""
    parts = []
    for part in re.split(r"[/\\]", name):
        part = re.sub(r"[\x00-\x1f\x7f]", "", part).strip()
        part = part.encode(errors="ignore")[-_LONGEST_NAME:].decode(errors="ignore")
        if part.strip("."):
            parts.append(part)
    return Path(*parts[-_DEEPEST:] or ["file"])


def store(uploads: Iterable[tuple[str, IO[bytes]]], folder: Path) -> None:
    """Writes each stream under its name. A zip file that holds spreadsheets is unpacked."""
    for name, stream in uploads:
        target = _free(folder, name)
        with target.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        if _holds_tables(target):
            _unpack(target)


def _free(folder: Path, name: str) -> Path:
    target = folder / safe_path(name)
    if target.exists() or any(parent.is_file() for parent in target.parents):
        raise UsageError(f"Two files are called '{target.name}'. Rename one of them.")
    target.parent.mkdir(parents=True, exist_ok=True)
    return target


def _holds_tables(path: Path) -> bool:
    if path.suffix.lower() != ".zip":
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return any(Path(name).suffix.lower() in TABLE_SUFFIXES for name in archive.namelist())
    except zipfile.BadZipFile:
        return False  # Its reader says what is wrong with it.


def _unpack(path: Path) -> None:
    """Puts a folder in the place of a zip file, since a recipe must lie beside its table."""
    suffixes = {*RDF_SUFFIXES, *TABLE_SUFFIXES, ".mrc", ".marc"}
    with tempfile.TemporaryDirectory(prefix="lodserver-") as scratch:
        files = Unpacker(Path(scratch), lambda _warning: None, suffixes).files([path])
        for file in [*files, *(file.recipe for file in files if file.recipe)]:
            name = path.stem + file.name.removeprefix(str(path))
            shutil.copyfile(file.path, _free(path.parent, name))
    path.unlink()
