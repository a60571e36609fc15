"""From the paths that a person names to plain files: folders, archives and standard input."""

import bz2
import gzip
import lzma
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from lodserver.errors import InputError
from lodserver.rdf.reading import options

RDF_SUFFIXES = frozenset(
    {".ttl", ".turtle", ".rdf", ".rdfs", ".owl", ".xml", ".skos", ".nt", ".nq", ".trig", ".n3"}
    | {".jsonld", ".json"}
)
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_OPENERS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True)
class InputFile:
    name: str  # For messages, such as "export.zip/terms.ttl".
    path: Path  # The unpacked bytes.
    original: Path  # The file as given.
    line_end: str = "\n"  # These two say how it was saved, once `as_utf8` has seen it.
    plain_utf8: bool = True

    @property
    def suffix(self) -> str:
        return _suffix(self.name)

    def head(self, size: int = 4096) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(size)


def _suffix(name: str) -> str:
    suffixes = [s for s in PurePosixPath(name.lower()).suffixes if s not in _PACKED_SUFFIXES]
    return suffixes[-1] if suffixes else ""


def scratch_file(folder: Path) -> IO[bytes]:
    return tempfile.NamedTemporaryFile(dir=folder, delete=False)


class Unpacker:
    """Of a folder or zip file it takes the members with one of `suffixes`, and names the rest."""

    def __init__(
        self, scratch: Path, warn: Callable[[str], None], suffixes: Collection[str] = RDF_SUFFIXES
    ) -> None:
        self._scratch = scratch
        self._warn = warn
        self._suffixes = suffixes
        self._allowance = 0

    def files(self, paths: Iterable[Path]) -> list[InputFile]:
        found: list[InputFile] = []
        for file in self._named(paths):
            size = file.path.stat().st_size
            self._allowance = options.UNPACKED_ALLOWANCE + size * options.MAX_PACKING_RATIO
            found += self._unpack(file, 0)
        return found

    def _named(self, paths: Iterable[Path]) -> Iterator[InputFile]:
        for path in dict.fromkeys(paths):
            if path.is_dir():
                names = [p.relative_to(path).as_posix() for p in path.rglob("*") if p.is_file()]
                for name in self._choose(str(path), names):
                    yield InputFile(str(path / name), path / name, path / name)
            elif path.is_file():
                yield InputFile(str(path), path, path)
            elif str(path) == "-":
                yield self._drain("standard input", sys.stdin.buffer)
            elif path.exists():
                with path.open("rb") as pipe:
                    yield self._drain(str(path), pipe)
            else:
                raise InputError(str(path), "there is no such file. Check its name and folder.")

    def _drain(self, name: str, stream: IO[bytes]) -> InputFile:
        copy = Path(tempfile.mkdtemp(dir=self._scratch)) / "input"
        with copy.open("wb") as target:
            shutil.copyfileobj(stream, target)
        return InputFile(name, copy, copy)

    def _choose(self, container: str, names: list[str]) -> list[str]:
        visible = sorted(
            name
            for name in names
            if not any(
                part.startswith((".", "__MACOSX", "~$")) and part != ".."
                for part in PurePosixPath(name).parts
            )
        )
        chosen = [
            name
            for name in visible
            if len(visible) == 1 or _suffix(name) in self._suffixes or name.lower().endswith(".zip")
        ]
        if not chosen:
            endings = ", ".join(sorted(self._suffixes))
            raise InputError(container, f"it holds no file ending in {endings}. Name the files.")
        if skipped := sorted(set(visible) - set(chosen)):
            more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
            self._warn(f"{container}: left out {', '.join(skipped[:5])}{more}, by their endings.")
        return chosen

    def _unpack(self, file: InputFile, depth: int) -> list[InputFile]:
        head = file.head(8)
        opener = next((o for magic, o in _OPENERS.items() if head.startswith(magic)), None)
        if not opener and not (head.startswith(b"PK") and head[2:4] in (b"\3\4", b"\5\6")):
            return [file]
        if depth == options.MAX_PACKING_DEPTH:
            raise InputError(file.name, f"it is packed more than {depth} times. Unpack it first.")
        try:
            members = (
                [self._copy(file.name, opener(file.path), file)] if opener else self._unzip(file)
            )
        except (
            EOFError,
            ValueError,
            zlib.error,
            lzma.LZMAError,
            zipfile.BadZipFile,
            OSError,
        ) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            problem = f"it is damaged or cut short ({error}). Copy or download it again."
            raise InputError(file.name, problem) from None
        except RuntimeError:
            problem = "it needs a password or an unusual method to unpack. Unpack it first."
            raise InputError(file.name, problem) from None
        if members == [file]:
            return members
        return [plain for member in members for plain in self._unpack(member, depth + 1)]

    def _unzip(self, file: InputFile) -> list[InputFile]:
        with zipfile.ZipFile(file.path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            names = [member.filename for member in members]
            if len(names) > options.MAX_ZIP_MEMBERS:
                limit = f"{options.MAX_ZIP_MEMBERS:,}"
                raise InputError(file.name, f"it holds over {limit} files. Unpack it first.")
            if sum(member.file_size for member in archive.infolist()) > self._allowance:
                raise _too_large(file.name)
            if "[Content_Types].xml" in names or "mimetype" in names:
                return [file]  # An office document.
            chosen = set(self._choose(file.name, names))
            return [
                self._copy(f"{file.name}/{member.filename}", archive.open(member), file)
                for member in sorted(members, key=lambda member: member.filename)
                if member.filename in chosen
            ]

    def _copy(self, name: str, stream: IO[bytes], packed: InputFile) -> InputFile:
        with stream, scratch_file(self._scratch) as target:
            while chunk := stream.read(1 << 20):
                self._allowance -= len(chunk)
                if self._allowance < 0:
                    raise _too_large(name)
                target.write(chunk)
        return InputFile(name, Path(target.name), packed.original)


def _too_large(name: str) -> InputError:
    return InputError(
        name,
        f"it unpacks to more than the limit of {options.MAX_PACKING_RATIO} times its size plus "
        f"{options.UNPACKED_ALLOWANCE // 10**6} MB. If you trust it, unpack it first.",
    )
