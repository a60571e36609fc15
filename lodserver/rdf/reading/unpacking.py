"""From the paths that a person names to plain files: folders, archives and standard input."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from lodserver.errors import InputError, LodserverError, collecting, some_of
from lodserver.rdf.reading import options
from lodserver.rdf.reading.streams import chunks_of
from lodserver.rdf.reading.unread_formats import refuse_unread_format
from lodserver.rdf.terms import without_repeats

RDF_SUFFIXES = frozenset(
    {".ttl", ".turtle", ".rdf", ".rdfs", ".owl", ".xml", ".skos", ".nt", ".nq", ".trig", ".n3"}
    | {".jsonld", ".json"}
)
TABLE_SUFFIXES = frozenset({".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
RECIPE_ENDING = ".recipe.toml"
_MARC_SUFFIXES = (".mrc", ".marc")
# The leader of a MARC record starts with its length and status. Then "z" marks an authority record.
_AUTHORITY_LEADER = re.compile(rb"[\xef\xbb\xbf\s]*\d{5}[ -~]z")
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_ZIP_STARTS = (b"PK\3\4", b"PK\5\6")
_DAMAGE_ERRORS = (EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, OSError)
_FOLDERS_OF_TOOLS = (".git", "node_modules")
# Programs keep their own settings in XML and JSON too. Data shows one of these early on.
_SIGNS_OF_DATA = {
    ".xml": re.compile(rb"rdf-syntax-ns|<rdf:|/2002/07/owl|MARC21|<(\w+:)?(record|leader)\b"),
    ".json": re.compile(rb'"@(context|id|graph)"|"prefLabel"'),
}
_BYTES_THAT_TELL = 1 << 18  # Of a file's start, for its format.
# What opens a compressed file, by the bytes that it starts with.
_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}

_OpenMember = Callable[[str], IO[bytes]]  # Opens a member of a folder or zip file, by its name.


@dataclass(frozen=True)
class InputFile:
    """A plain file that is ready to be read, and where it came from."""

    name: str  # For messages, such as "export.zip/terms.ttl".
    path: Path  # The unpacked bytes.
    original: Path  # The file as given.
    line_end: str = "\n"  # These two say how it was saved, once `as_utf8` has seen it.
    plain_utf8: bool = True
    recipe: "InputFile | None" = None  # The file beside it that says how to read it as a table.

    @property
    def suffix(self) -> str:
        """Its ending in lower case, without those of compression: ".ttl" for "Terms.TTL.gz"."""
        return _suffix(self.name)

    def head(self, size: int = 4096) -> bytes:
        """Its first bytes."""
        with self.path.open("rb") as stream:
            return stream.read(size)


def _suffix(name: str) -> str:
    for suffix in reversed(PurePosixPath(name.lower()).suffixes):
        if suffix not in _COMPRESSED_SUFFIXES:
            return suffix
    return ""


def is_data_name(name: str) -> bool:
    """Whether a member of a folder is one that could be read, going by its name."""
    suffixes = (*RDF_SUFFIXES, *TABLE_SUFFIXES, *_MARC_SUFFIXES)
    return not _is_hidden(name) and (_suffix(name) in suffixes or name.lower().endswith(".zip"))


def recipe_name(name: str) -> str:
    """What the recipe of a table is called: "terms.recipe.toml" for "terms.csv.gz"."""
    ending = name.lower().rfind(_suffix(name))
    if is_mapping_set_name(name):  # Its metadata takes the place of a recipe.
        return f"{name[:ending]}.yml"
    return name[:ending] + RECIPE_ENDING


def is_mapping_set_name(name: str) -> bool:
    """Whether a file is named as SSSOM asks."""
    return ".sssom.tsv" in PurePosixPath(name).name.lower()


def _on_disk(path: Path) -> InputFile:
    """A file where it lies, with the recipe beside it if it may be a table."""
    recipe = None
    beside = path.with_name(recipe_name(path.name))
    if _suffix(path.name) not in RDF_SUFFIXES and beside.is_file():
        recipe = InputFile(str(beside), beside, beside)
    return InputFile(str(path), path, path, recipe=recipe)


def scratch_file(folder: Path) -> IO[bytes]:
    """A new file in `folder`, open for writing. It stays when it is closed."""
    return tempfile.NamedTemporaryFile(dir=folder, delete=False)


class Unpacker:
    """Turns paths into plain files, and unpacks into `scratch` those that are compressed.

    Of a folder or zip file it takes the members with one of `suffixes`, and warns of the rest.
    Where RDF is wanted it takes MARC authority files too, and tables that have a recipe.
    """

    def __init__(
        self, scratch: Path, warn: Callable[[str], None], suffixes: Collection[str] = RDF_SUFFIXES
    ) -> None:
        self._scratch = scratch
        self._warn = warn
        self._suffixes = suffixes
        self._allowance = 0  # How many more bytes the file at hand may unpack to.

    def files(
        self, paths: Iterable[Path], faults: list[LodserverError] | None = None
    ) -> list[InputFile]:
        """The plain files at these paths. "-" stands for standard input.

        With a list of `faults`, the error of a file is added to that, and the others are unpacked.
        """
        found: list[InputFile] = []
        for file in self._named(paths):
            size = file.path.stat().st_size
            self._allowance = options.UNPACKED_ALLOWANCE + size * options.MAX_COMPRESSION_RATIO
            with collecting(faults):
                found += self._unpack(file, 0)
        return found

    def _named(self, paths: Iterable[Path]) -> Iterator[InputFile]:
        """The files that the paths name, still compressed."""
        named = list(without_repeats(paths))
        for path in named:
            if path.is_dir():
                yield from self._in_folder(path)
            elif path.name.endswith((RECIPE_ENDING, ".sssom.yml")) and len(named) > 1:
                continue  # A pattern such as terms.* names it together with its table.
            elif path.is_file():
                yield _on_disk(path)
            elif str(path) == "-":
                yield self._drain("standard input", sys.stdin.buffer)
            elif path.exists():
                with path.open("rb") as pipe:
                    yield self._drain(str(path), pipe)
            else:
                raise InputError(str(path), "there is no such file. Check its name and folder.")

    def _in_folder(self, folder: Path) -> Iterator[InputFile]:
        names = []
        for parent, folders, files in os.walk(folder):
            within = Path(parent).relative_to(folder)
            of_tools = [name for name in folders if name in _FOLDERS_OF_TOOLS]
            names += [f"{(within / name).as_posix()}/" for name in of_tools]
            folders[:] = [name for name in folders if name not in of_tools and name[0] != "."]
            names += [(within / name).as_posix() for name in files if Path(parent, name).is_file()]
        for name in self._choose(str(folder), names, lambda name: (folder / name).open("rb")):
            yield _on_disk(folder / name)

    def _drain(self, name: str, stream: IO[bytes]) -> InputFile:
        """A copy of a stream that can be read only once."""
        copy = Path(tempfile.mkdtemp(dir=self._scratch)) / "input"
        with copy.open("wb") as target:
            shutil.copyfileobj(stream, target)
        return InputFile(name, copy, copy)

    def _choose(self, container: str, names: list[str], open_member: _OpenMember) -> list[str]:
        """The names of the members of a folder or zip file that are to be read, sorted."""
        of_tools = sorted(name for name in names if name.endswith("/"))
        visible = sorted(name for name in names if name not in of_tools and not _is_hidden(name))
        with_recipe = _with_recipes(visible)
        recipes = set(map(recipe_name, with_recipe))
        visible = [name for name in visible if name not in recipes]
        if len(visible) == 1:
            self._warn_of_left_out(container, of_tools, "as no data")
            return visible
        wanted = [name for name in visible if self._has_wanted_ending(name)]
        no_data = []
        if self._suffixes == RDF_SUFFIXES:
            wanted += filter(is_mapping_set_name, visible)
            wanted = _with_marc_files([*wanted, *with_recipe], visible, open_member)
            no_data = [name for name in wanted if _is_no_data(name, open_member)]
        if not wanted:
            endings = ", ".join(sorted(self._suffixes))
            raise InputError(container, f"it holds no file ending in {endings}. Name the files.")
        if no_data == wanted:
            no_data = []  # Their reader says what they are instead.
        self._warn_of_left_out(container, set(visible) - set(wanted), "by their endings")
        self._warn_of_left_out(container, of_tools + no_data, "as no data")
        return sorted(set(wanted) - set(no_data))

    def _warn_of_left_out(self, container: str, names: Collection[str], reason: str) -> None:
        if names:
            self._warn(f"{container}: left out {some_of(sorted(names))}, {reason}.")

    def _has_wanted_ending(self, name: str) -> bool:
        return _suffix(name) in self._suffixes or name.lower().endswith(".zip")

    def _unpack(self, file: InputFile, depth: int) -> list[InputFile]:
        """The plain files in `file`, which has itself come out of `depth` layers of compression."""
        if not file.head(8).startswith((*_OPENERS, *_ZIP_STARTS)):
            refuse_unread_format(file.name, file.head(_BYTES_THAT_TELL))
            return [file]
        if depth == options.MAX_COMPRESSION_DEPTH:
            raise InputError(
                file.name, f"it is compressed more than {depth} times. Unpack it first."
            )
        members = self._members(file)
        if members == [file]:  # An office document, which stays as it is.
            return members
        plain = []
        for member in members:
            plain += self._unpack(member, depth + 1)
        return plain

    def _members(self, file: InputFile) -> list[InputFile]:
        """The files that come out when one layer of compression is taken off."""
        head = file.head(8)
        try:
            for start, opener in _OPENERS.items():
                if head.startswith(start):
                    copy = self._copy(file.name, opener(file.path), file)
                    return [replace(copy, recipe=file.recipe)]
            return self._unzip(file)
        except _DAMAGE_ERRORS as error:
            if isinstance(error, OSError) and error.errno:
                raise  # A fault of the system, such as a full disk, and not of the file.
            problem = f"it is damaged or cut short ({error}). Copy or download it again."
            raise InputError(file.name, problem) from None
        except RuntimeError:
            problem = "it needs a password or an unusual method to unpack. Unpack it first."
            raise InputError(file.name, problem) from None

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
            chosen = set(self._choose(file.name, names, archive.open))
            with_recipe = _with_recipes(names)
            copies = []
            for member in sorted(members, key=lambda member: member.filename):
                if member.filename in chosen:
                    name = f"{file.name}/{member.filename}"
                    copy = self._copy(name, archive.open(member), file)
                    recipe = file.recipe
                    if member.filename in with_recipe:
                        stream = archive.open(recipe_name(member.filename))
                        recipe = self._copy(recipe_name(name), stream, file)
                    copies.append(replace(copy, recipe=recipe))
            return copies

    def _copy(self, name: str, stream: IO[bytes], compressed: InputFile) -> InputFile:
        """Writes what `stream` unpacks to a scratch file, as long as the allowance lasts."""
        with stream, scratch_file(self._scratch) as target:
            for chunk in chunks_of(stream, 1 << 20):
                self._allowance -= len(chunk)
                if self._allowance < 0:
                    raise _too_large(name)
                target.write(chunk)
        return InputFile(name, Path(target.name), compressed.original)


def _with_recipes(names: list[str]) -> set[str]:
    """The tables among these members that have their recipe beside them."""
    present = set(names)
    tables = [name for name in names if _suffix(name) in (*TABLE_SUFFIXES, ".txt")]
    return {name for name in tables if recipe_name(name) in present}


def _with_marc_files(chosen: list[str], visible: list[str], open_member: _OpenMember) -> list[str]:
    """The chosen members, and those of the visible ones that hold MARC authority records.

    Catalogue records cannot be published as they are, so they are left out beside files that can.
    If there is nothing else they are taken, so that their reader can say how to convert them.
    """
    marc_files = [name for name in visible if _suffix(name) in _MARC_SUFFIXES]
    authorities = [name for name in marc_files if _is_authority_file(name, open_member)]
    if not chosen and not authorities:
        return marc_files
    return sorted({*chosen, *authorities})


def _is_authority_file(name: str, open_member: _OpenMember) -> bool:
    """Whether a member, compressed or not, starts with a MARC authority record."""
    try:
        with open_member(name) as stream:
            head = stream.read(64)
        for start, opener in _OPENERS.items():
            if head.startswith(start):
                with open_member(name) as stream, opener(stream) as unpacked:
                    head = unpacked.read(64)
                break
    except (*_DAMAGE_ERRORS, RuntimeError):
        return False  # What cannot be opened is left out, with the usual warning.
    return bool(_AUTHORITY_LEADER.match(head))


def _is_no_data(name: str, open_member: _OpenMember) -> bool:
    """Whether a member is XML or JSON of another kind, such as an editor's catalogue."""
    sign = _SIGNS_OF_DATA.get(PurePosixPath(name.lower()).suffix)
    if not sign:
        return False
    try:
        with open_member(name) as stream:
            head = stream.read(_BYTES_THAT_TELL).replace(b"\0", b"")
    except (*_DAMAGE_ERRORS, RuntimeError):
        return False
    is_as_its_ending_says = head.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] in (b"<", b"{", b"[")
    return is_as_its_ending_says and b"<http" not in head[:5] and not sign.search(head)


def _is_hidden(name: str) -> bool:
    """Whether a member is a dot file or in a dot folder, or was left behind by macOS or Office."""
    parts = PurePosixPath(name).parts
    return any(part.startswith((".", "__MACOSX", "~$")) and part != ".." for part in parts)


def _too_large(name: str) -> InputError:
    return InputError(
        name,
        f"it unpacks to more than the limit of {options.MAX_COMPRESSION_RATIO} times its size plus "
        f"{options.UNPACKED_ALLOWANCE // 10**6} MB. If you trust it, unpack it first.",
    )
