"""A release's downloads. Each is stored once, as a zip, which also serves its plain form."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lodserver.rdf.formats import FORMATS
from lodserver.site.generation import TABLE_EXTENSION, dump_name
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release, StoredRelease

_CHUNK = 1 << 16
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LOCAL_HEADER = struct.Struct("<26xHH")  # Ends in the lengths of the name and the extra field.


class Download(NamedTuple):
    format_name: str
    media_type: str
    archive: Path

    @property
    def name(self) -> str:
        """The name of the file that is in the archive."""
        return self.archive.stem

    @property
    def member(self) -> zipfile.ZipInfo:
        with zipfile.ZipFile(self.archive) as archive:
            return archive.infolist()[0]

    def plain(self) -> Iterator[bytes]:
        with zipfile.ZipFile(self.archive) as archive, archive.open(self.name) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    @property
    def gzipped_size(self) -> int:
        return len(_GZIP_HEADER) + self.member.compress_size + 8

    def gzipped(self) -> Iterator[bytes]:
        """Zip and gzip wrap the same deflated bytes, so nothing is packed anew."""
        member = self.member
        yield _GZIP_HEADER
        with self.archive.open("rb") as stream:
            stream.seek(member.header_offset)
            stream.seek(sum(_LOCAL_HEADER.unpack(stream.read(_LOCAL_HEADER.size))), 1)
            for start in range(0, member.compress_size, _CHUNK):
                yield stream.read(min(_CHUNK, member.compress_size - start))
        yield struct.pack("<II", member.CRC, member.file_size % (1 << 32))


def downloads_of(dataset: Dataset, release: Release) -> dict[str, Download]:
    """By extension: each RDF format that can express the release, and a thesaurus's table."""
    if not isinstance(release, StoredRelease):
        return {}
    offered = {
        extension: (format_.name, format_.media_type)
        for extension, format_ in FORMATS.items()
        if extension not in release.summary.missing_dumps
    }
    if release.summary.has_table:
        offered[TABLE_EXTENSION] = ("CSV", "text/csv")
    return {
        extension: Download(*names, release.folder / dump_name(dataset.id, extension))
        for extension, names in offered.items()
    }
