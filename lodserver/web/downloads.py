"""A release's downloads. Each is stored once, as a zip, which also serves its plain form."""

import os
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
_GZIP_TRAILER = struct.Struct("<II")  # The checksum, and the decompressed size modulo 2**32.
_LOCAL_HEADER = struct.Struct("<26xHH")  # Ends in the lengths of the name and the extra field.


class Download(NamedTuple):
    """A release in one format, as a zip archive that holds one file."""

    format_name: str
    media_type: str
    archive: Path

    @property
    def name(self) -> str:
        """The name of the file that is in the archive."""
        return self.archive.stem

    @property
    def member(self) -> zipfile.ZipInfo:
        """The archive's entry for that file."""
        with zipfile.ZipFile(self.archive) as archive:
            return archive.infolist()[0]

    def plain(self) -> Iterator[bytes]:
        """The content of the file, in chunks."""
        with zipfile.ZipFile(self.archive) as archive, archive.open(self.name) as stream:
            chunk = stream.read(_CHUNK)
            while chunk:
                yield chunk
                chunk = stream.read(_CHUNK)

    @property
    def gzipped_size(self) -> int:
        """The number of bytes that `gzipped` gives."""
        return len(_GZIP_HEADER) + self.member.compress_size + _GZIP_TRAILER.size

    def gzipped(self) -> Iterator[bytes]:
        """The file as gzip, in chunks. Zip wraps the same deflated bytes, so they are reused."""
        member = self.member
        yield _GZIP_HEADER
        with self.archive.open("rb") as stream:
            stream.seek(member.header_offset)
            name_length, extra_length = _LOCAL_HEADER.unpack(stream.read(_LOCAL_HEADER.size))
            stream.seek(name_length + extra_length, os.SEEK_CUR)
            for start in range(0, member.compress_size, _CHUNK):
                yield stream.read(min(_CHUNK, member.compress_size - start))
        yield _GZIP_TRAILER.pack(member.CRC, member.file_size % 2**32)


def downloads_of(dataset: Dataset, release: Release) -> dict[str, Download]:
    """A release's downloads by extension: each RDF format that can express it, and its table."""
    if not isinstance(release, StoredRelease):
        return {}
    downloads = {}
    for extension, format_ in FORMATS.items():
        if extension not in release.summary.missing_dumps:
            archive = release.folder / dump_name(dataset.id, extension)
            downloads[extension] = Download(format_.name, format_.media_type, archive)
    if release.summary.has_table:
        archive = release.folder / dump_name(dataset.id, TABLE_EXTENSION)
        downloads[TABLE_EXTENSION] = Download("CSV", "text/csv", archive)
    return downloads
