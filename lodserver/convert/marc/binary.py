"""Binary MARC 21 (ISO 2709), a record at a time."""

import io
import logging
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from typing import BinaryIO

from pymarc import Record
from pymarc.exceptions import PymarcException

from lodserver.convert.common.text import is_utf8
from lodserver.convert.marc.records import RecordOrFault
from lodserver.rdf.reading.unpacking import InputFile

MAX_BYTES = 99_999  # What the five digits of a leader can say.
LEADER = re.compile(rb"\d{5}[ -~]{7}\d{5}[ -~]{7}")
_END_OF_RECORD = b"\x1d"
_END_OF_FIELD = 0x1E
_ESCAPE = b"\x1b"  # By which MARC-8 changes to another script.
_LEADER_LENGTH = 24
_DIRECTORY_ENTRY_LENGTH = 12
_PADDING = b"\xef\xbb\xbf\r\n\t \0\x1a"
# In MARC-8 these bytes are accents, and come before a letter. In code pages they are letters.
_STRAY_ACCENT = re.compile(rb"[\xe0-\xea\xf3][ ,.\x1e\x1f]|[\xe0-\xfe]{4}")
_AGAIN = "Export the record again."

# pymarc logs odd indicators, which it repairs. With no handler that would be printed.
logging.getLogger("pymarc").addHandler(logging.NullHandler())


class _FaultError(Exception):
    """Why a record cannot be read, and the way out."""


def read_binary(
    file: InputFile, encoding: str | None, warn: Callable[[str], None]
) -> Iterator[RecordOrFault]:
    """An entry for each record of the file, damaged or not."""
    warned = False
    for number, (offset, data) in enumerate(_pieces(file), 1):
        position = f"{file.name}, record {number} (byte {offset:,})"
        try:
            _check(data)
            record, doubtful = _decode(data, encoding)
        except _FaultError as fault:
            yield RecordOrFault(position, None, str(fault))
        except (PymarcException, ValueError, IndexError):
            yield RecordOrFault(
                position, None, f"its directory or indicators are damaged. {_AGAIN}"
            )
        else:
            if doubtful and not warned:
                warned = True
                warn(
                    f"{position}: it is read as MARC-8, but has bytes that make no sense in that. "
                    "If letters come out wrong, give --encoding (such as windows-1252)."
                )
            yield RecordOrFault(position, record)


def _pieces(file: InputFile) -> Iterator[tuple[int, bytes]]:
    """The offset and the bytes of each record, found by the marks that end them.

    pymarc's reader trusts the lengths in the leaders, and stops at the first wrong one.
    """
    start = 0
    bytes_read = 0
    held = b""  # The beginning of a record that goes on in the next chunk.
    with file.path.open("rb") as stream:
        for chunk in chunks(stream):
            *complete, rest = chunk.split(_END_OF_RECORD)
            for piece in complete:
                bytes_read += len(piece) + 1
                padded = held + piece
                data = padded.lstrip(_PADDING)
                if data:
                    yield start + len(padded) - len(data), data + _END_OF_RECORD
                start = bytes_read
                held = b""
            bytes_read += len(rest)
            held = (held + rest)[: 2 * MAX_BYTES]
    if held.strip(_PADDING):
        yield start, held.lstrip(_PADDING)


def chunks(stream: BinaryIO) -> Iterator[bytes]:
    """The content of a stream, a megabyte at a time."""
    while True:
        chunk = stream.read(1 << 20)
        if not chunk:
            return
        yield chunk


def _check(data: bytes) -> None:
    """Raises a fault if the record is cut off, or its lengths are wrong."""
    if len(data) > MAX_BYTES:
        raise _FaultError(f"it is over the limit of {MAX_BYTES:,} bytes. Export it as MARCXML.")
    if not data.endswith(_END_OF_RECORD):
        raise _FaultError("the file ends in the middle of it. Export or copy the file again.")
    if not LEADER.match(data):
        raise _FaultError(f"it does not start with a leader. {_AGAIN}")
    stated_length = int(data[:5])
    if stated_length != len(data):
        raise _FaultError(
            f"its leader says {stated_length:,} bytes, but it has {len(data):,}, as happens when "
            f"binary MARC is saved by a text editor. {_AGAIN}"
        )
    _check_directory(data)


def _check_directory(data: bytes) -> None:
    """Raises a fault unless each field ends where the directory says."""
    end_of_directory = int(data[12:17]) - 1
    for entry in range(_LEADER_LENGTH, end_of_directory, _DIRECTORY_ENTRY_LENGTH):
        length = int(data[entry + 3 : entry + 7])
        offset = int(data[entry + 7 : entry + 12])
        if data[end_of_directory + offset + length] != _END_OF_FIELD:
            tag = data[entry : entry + 3].decode("latin-1")
            raise _FaultError(f"its directory has the wrong length for field {tag}. {_AGAIN}")


def _decode(data: bytes, encoding: str | None) -> tuple[Record, bool]:
    """The record, and whether its letters are in doubt. Leaders often name the wrong encoding."""
    says_utf8 = data[9:10] == b"a"
    with warnings.catch_warnings(action="ignore"):
        if is_utf8(data) and (says_utf8 or _ESCAPE not in data):
            return Record(data, force_utf8=True), False
        if says_utf8 and not encoding:
            raise _FaultError(
                "its leader says UTF-8, but it is not. "
                "Name its encoding with --encoding (such as marc-8 or windows-1252)."
            )
        data = data[:9] + b" " + data[10:]  # So that pymarc does not try UTF-8.
        try:
            if encoding and encoding != "marc-8":
                # pymarc takes the one spelling "iso8859-1" to mean MARC-8.
                return Record(data, file_encoding=encoding.upper()), False
            with redirect_stderr(io.StringIO()) as complaints:  # pymarc has no other way to tell.
                record = Record(data)
        except UnicodeDecodeError:
            name = encoding or "MARC-8"
            raise _FaultError(f"it is not {name}. Name its encoding with --encoding.") from None
    # pymarc also complains of each space in Arabic or Hebrew, which it reads correctly.
    if re.search("character 0x(?!20 )", complaints.getvalue()):
        return record, True
    looks_like_code_page = not encoding and bool(_STRAY_ACCENT.search(data))
    return record, looks_like_code_page
