"""Recognises MARCXML and binary MARC by their content."""

import re
from collections.abc import Iterator
from pathlib import Path

from lodserver.convert.marc.binary import LEADER, read_binary
from lodserver.convert.marc.marcxml import read_xml
from lodserver.convert.marc.records import Entry
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile

SUFFIXES = frozenset({".mrc", ".marc", ".marc21", ".iso", ".dat", ".xml", ".marcxml"})
_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\0\s]*<")
_EXPORT = "Export the records as MARCXML or binary MARC 21."


def read_records(
    file: InputFile, scratch: Path, encoding: str | None, progress: Progress
) -> Iterator[Entry]:
    head = file.head(200_000)
    title = f"Converting {Path(file.name).name}"
    if _XML.match(head):
        options = ReadOptions(encoding=None if encoding == "marc-8" else encoding)
        file = as_utf8(file, scratch, options, progress.warn)
        empty = True
        for entry in progress.track(read_xml(file), title, _count(file, b"leader>") // 2 or None):
            empty = False
            yield entry
        file.path.unlink()
        if empty:
            raise InputError(file.name, f"this XML holds no MARC record. {_EXPORT}")
    elif b"\x1e" in head and LEADER.search(head):
        entries = read_binary(file, encoding, progress.warn)
        yield from progress.track(entries, title, _count(file, b"\x1d"))
    elif not head.strip():
        raise InputError(file.name, "the file is empty. Export or download it again.")
    elif b"=LDR" in head[:100]:
        raise InputError(file.name, "this is MARC as text (.mrk). Compile it to .mrc in MarcEdit.")
    else:
        raise InputError(file.name, f"this is neither MARCXML nor binary MARC. {_EXPORT}")


def _count(file: InputFile, mark: bytes) -> int:
    with file.path.open("rb") as stream:
        return sum(chunk.count(mark) for chunk in iter(lambda: stream.read(1 << 20), b""))
