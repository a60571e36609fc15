"""Recognises MARCXML and binary MARC by their content."""

import re
from collections.abc import Iterator
from pathlib import Path

from lodserver.convert.marc.binary import LEADER, chunks, read_binary
from lodserver.convert.marc.marcxml import read_xml
from lodserver.convert.marc.records import RecordOrFault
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
) -> Iterator[RecordOrFault]:
    """An entry for each record of a file. One that holds no MARC is refused."""
    head = file.head(200_000)
    title = f"Converting {Path(file.name).name}"
    if _XML.match(head):
        xml_encoding = None if encoding == "marc-8" else encoding
        copy = as_utf8(file, scratch, ReadOptions(encoding=xml_encoding), progress.warn)
        yield from _read_xml_copy(copy, title, progress)
    elif b"\x1e" in head and LEADER.search(head):
        entries = read_binary(file, encoding, progress.warn)
        yield from progress.track(entries, title, _count(file, b"\x1d"))
    elif not head.strip():
        raise InputError(file.name, "the file is empty. Export or download it again.")
    elif b"=LDR" in head[:100]:
        raise InputError(file.name, "this is MARC as text (.mrk). Compile it to .mrc in MarcEdit.")
    else:
        raise InputError(file.name, f"this is neither MARCXML nor binary MARC. {_EXPORT}")


def _read_xml_copy(copy: InputFile, title: str, progress: Progress) -> Iterator[RecordOrFault]:
    """The entries of a scratch copy in UTF-8, which is removed afterwards."""
    leaders = _count(copy, b"leader>") // 2  # Each has a start tag and an end tag.
    is_empty = True
    for entry in progress.track(read_xml(copy), title, leaders or None):
        is_empty = False
        yield entry
    copy.path.unlink()
    if is_empty:
        raise InputError(copy.name, f"this XML holds no MARC record. {_EXPORT}")


def _count(file: InputFile, mark: bytes) -> int:
    with file.path.open("rb") as stream:
        return sum(chunk.count(mark) for chunk in chunks(stream))
