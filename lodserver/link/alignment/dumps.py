"""Reading N-Triples line by line, straight from the packed file.

A dump may be too large to unpack, and one bad line in millions should not stop the work.
"""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedIOBase
from itertools import islice
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.link.faults import Faults
from lodserver.rdf.terms import Triple, from_oxigraph

MAX_LINE_BYTES = 1_000_000
_LINES_PER_BATCH = 200
_OPENERS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
_LINE_FORMAT = re.compile(r"\.(nt|nq|tql)(\.(gz|bz2|xz))?$", re.IGNORECASE)
_STATEMENT = re.compile(rb"(?:<\w+:[^>]*>|_:\S+)\s*<\w+:[^>]*>\s*[<\"_][^\r]*\.")


def is_dump(path: Path) -> bool:
    """By its name or, as dumps also come as .ttl, by a long run of one-line statements."""
    if not path.is_file():
        return False
    head = [line.strip() for line in islice(_lines(path), 1000)]
    stated = [line for line in head if line and not line.startswith(b"#")]
    share = sum(bool(_STATEMENT.fullmatch(line)) for line in stated) / max(len(stated), 1)
    if _LINE_FORMAT.search(path.name):
        return share >= 0.5
    return len(stated) >= 900 and share == 1


def read_dump(path: Path, encoding: str | None, faults: Faults) -> Iterator[Triple]:
    lines = _lines(path)
    first = 1
    while batch := list(islice(lines, _LINES_PER_BATCH)):
        try:
            yield from _parse(b"".join(batch))
        except (SyntaxError, ValueError):
            for number, line in enumerate(batch, first):
                try:
                    yield from _parse(_recoded(line, encoding))
                except (SyntaxError, ValueError) as error:
                    faults.add(str(path), _problem(line, error), number)
        first += len(batch)


def _parse(text: bytes) -> list[Triple]:
    triples: list[Any] = [
        (from_oxigraph(quad.subject), quad.predicate.value, from_oxigraph(quad.object))
        for quad in ox.parse(text, ox.RdfFormat.N_QUADS)
    ]
    return triples


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _recoded(line: bytes, encoding: str | None) -> bytes:
    return line.decode(encoding).encode() if encoding and not _is_utf8(line) else line


def _problem(line: bytes, error: Exception) -> str:
    if len(line) > MAX_LINE_BYTES:
        return f"the line is over the limit of {MAX_LINE_BYTES:,} bytes. Shorten it."
    if not _is_utf8(line):
        return "the line is not UTF-8. Name the file's encoding with --encoding."
    cause = re.sub(r"^Parser error (at|between) [^:]*: ", "", str(error.args[0])).rstrip(".")
    return f"syntax error: {cause[:200]}. Correct the line, or remove it."


def _lines(path: Path) -> Iterator[bytes]:
    with path.open("rb") as raw:
        magic = raw.read(8)
    opener = next((o for start, o in _OPENERS.items() if magic.startswith(start)), None)
    try:
        with opener(path) if opener else path.open("rb") as stream:
            while line := stream.readline(MAX_LINE_BYTES):
                if len(line) == MAX_LINE_BYTES and not line.endswith(b"\n"):
                    while (rest := stream.readline(MAX_LINE_BYTES)) and not rest.endswith(b"\n"):
                        pass
                    line += b"\0\n"  # Makes sure that no parser takes the part for the whole.
                yield line.removeprefix(codecs.BOM_UTF8)
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        problem = f"it is damaged or cut short ({error}). Copy or download it again."
        raise InputError(str(path), problem) from None
