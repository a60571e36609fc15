"""Reading N-Triples line by line, straight from the compressed file.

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
_LINES_SAMPLED = 1000
_LONG_RUN = 900  # Statements among those lines.
_OPENERS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
_LINE_FORMAT = re.compile(r"\.(nt|nq|tql)(\.(gz|bz2|xz))?$", re.IGNORECASE)
_STATEMENT = re.compile(rb"(?:<\w+:[^>]*>|_:\S+)\s*<\w+:[^>]*>\s*[<\"_][^\r]*\.")


def is_dump(path: Path) -> bool:
    """Whether a file has one statement on each line.

    Dumps also come as .ttl, so a long run of such lines counts whatever the file is called.
    """
    if not path.is_file():
        return False
    head = [line.strip() for line in islice(_lines(path), _LINES_SAMPLED)]
    stated = [line for line in head if line and not line.startswith(b"#")]
    if not stated:
        return False
    whole = [line for line in stated if _STATEMENT.fullmatch(line)]
    if _LINE_FORMAT.search(path.name):
        return len(whole) >= len(stated) / 2
    return len(whole) == len(stated) and len(stated) >= _LONG_RUN


def read_dump(path: Path, encoding: str | None, faults: Faults) -> Iterator[Triple]:
    """The triples of a dump. Lines that cannot be read go to `faults`."""
    lines = _lines(path)
    first_number = 1
    while True:
        batch = list(islice(lines, _LINES_PER_BATCH))
        if not batch:
            return
        try:
            yield from _parse(b"".join(batch))
        except (SyntaxError, ValueError):
            # Only a batch with a fault is worth the time of going line by line.
            for number, line in enumerate(batch, first_number):
                try:
                    yield from _parse(_recoded(line, encoding))
                except (SyntaxError, ValueError) as error:
                    faults.add(str(path), _problem(line, error), number)
        first_number += len(batch)


def _parse(text: bytes) -> list[Triple]:
    triples: list[Any] = [
        (from_oxigraph(quad.subject), quad.predicate.value, from_oxigraph(quad.object))
        for quad in ox.parse(text, ox.RdfFormat.N_QUADS)
    ]
    return triples


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _recoded(line: bytes, encoding: str | None) -> bytes:
    """The line in UTF-8, if it is not and its encoding is known."""
    if encoding and not _is_utf8(line):
        return line.decode(encoding).encode()
    return line


def _problem(line: bytes, error: Exception) -> str:
    """What is wrong with a line that could not be parsed, and the way out."""
    if len(line) > MAX_LINE_BYTES:
        return f"the line is over the limit of {MAX_LINE_BYTES:,} bytes. Shorten it."
    if not _is_utf8(line):
        return "the line is not UTF-8. Name the file's encoding with --encoding."
    cause = re.sub(r"^Parser error (at|between) [^:]*: ", "", str(error.args[0])).rstrip(".")
    return f"syntax error: {cause[:200]}. Correct the line, or remove it."


def _open_unpacked(path: Path) -> BufferedIOBase:
    """Opens a file, which its first bytes may show to be compressed."""
    with path.open("rb") as raw:
        magic = raw.read(8)
    for start, opener in _OPENERS.items():
        if magic.startswith(start):
            return opener(path)
    return path.open("rb")


def _lines(path: Path) -> Iterator[bytes]:
    """The lines of a file. One that is too long is cut off, and made unreadable."""
    try:
        with _open_unpacked(path) as stream:
            while True:
                line = stream.readline(MAX_LINE_BYTES)
                if not line:
                    return
                if len(line) == MAX_LINE_BYTES and not line.endswith(b"\n"):
                    _skip_rest_of_line(stream)
                    line += b"\0\n"  # Makes sure that no parser takes the part for the whole.
                yield line.removeprefix(codecs.BOM_UTF8)
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        if isinstance(error, OSError) and error.errno:
            raise  # A fault of the system, not of the compressed data.
        problem = f"it is damaged or cut short ({error}). Copy or download it again."
        raise InputError(str(path), problem) from None


def _skip_rest_of_line(stream: BufferedIOBase) -> None:
    while True:
        part = stream.readline(MAX_LINE_BYTES)
        if not part or part.endswith(b"\n"):
            return
