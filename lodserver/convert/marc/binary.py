"""Binary MARC 21 (ISO 2709), a record at a time."""

import io
import logging
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr

from pymarc import Record
from pymarc.exceptions import PymarcException

from lodserver.convert.marc.records import Entry
from lodserver.rdf.reading.unpacking import InputFile

MAX_BYTES = 99_999  # What the five digits of a leader can say.
LEADER = re.compile(rb"\d{5}[ -~]{7}\d{5}[ -~]{7}")
_END_OF_RECORD, _END_OF_FIELD = b"\x1d", 0x1E
_PADDING = b"\xef\xbb\xbf\r\n\t \0\x1a"
# In MARC-8 these bytes are accents, and come before a letter. In code pages they are letters.
_STRAY_ACCENT = re.compile(rb"[\xe0-\xea\xf3][ ,.\x1e\x1f]|[\xe0-\xfe]{4}")
_AGAIN = "Export the record again."

# pymarc logs odd indicators, which it repairs. With no handler that would be printed.
logging.getLogger("pymarc").addHandler(logging.NullHandler())


class _FaultError(Exception):
    pass


def read_binary(
    file: InputFile, encoding: str | None, warn: Callable[[str], None]
) -> Iterator[Entry]:
    warned = False
    for number, (offset, data) in enumerate(_pieces(file), 1):
        position = f"{file.name}, record {number} (byte {offset:,})"
        try:
            _check(data)
            record, doubtful = _decode(data, encoding)
        except _FaultError as fault:
            yield Entry(position, None, str(fault))
        except (PymarcException, ValueError, IndexError):
            yield Entry(position, None, f"its directory or indicators are damaged. {_AGAIN}")
        else:
            if doubtful and not warned:
                warned = True
                warn(
                    f"{position}: it is read as MARC-8, but has bytes that make no sense in that. "
                    "If letters come out wrong, give --encoding (such as windows-1252)."
                )
            yield Entry(position, record)


def _pieces(file: InputFile) -> Iterator[tuple[int, bytes]]:
    """Cuts at the end marks. pymarc's reader trusts lengths, and stops at the first wrong one."""
    start = read = 0
    held = b""
    with file.path.open("rb") as stream:
        while chunk := stream.read(1 << 20):
            *whole, rest = chunk.split(_END_OF_RECORD)
            for piece in whole:
                read += len(piece) + 1
                if data := (held + piece).lstrip(_PADDING):
                    yield start + len(held + piece) - len(data), data + _END_OF_RECORD
                start, held = read, b""
            read += len(rest)
            held = (held + rest)[: 2 * MAX_BYTES]
    if held.strip(_PADDING):
        yield start, held.lstrip(_PADDING)


def _check(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise _FaultError(f"it is over the limit of {MAX_BYTES:,} bytes. Export it as MARCXML.")
    if not data.endswith(_END_OF_RECORD):
        raise _FaultError("the file ends in the middle of it. Export or copy the file again.")
    if not LEADER.match(data):
        raise _FaultError(f"it does not start with a leader. {_AGAIN}")
    if int(data[:5]) != len(data):
        raise _FaultError(
            f"its leader says {int(data[:5]):,} bytes, but it has {len(data):,}, as happens when "
            f"binary MARC is saved by a text editor. {_AGAIN}"
        )
    last = int(data[12:17]) - 1
    for at in range(24, last, 12):
        if data[last + int(data[at + 3 : at + 7]) + int(data[at + 7 : at + 12])] != _END_OF_FIELD:
            tag = data[at : at + 3].decode("latin-1")
            raise _FaultError(f"its directory has the wrong length for field {tag}. {_AGAIN}")


def _decode(data: bytes, encoding: str | None) -> tuple[Record, bool]:
    """The record, and whether its letters are in doubt. Leaders often name the wrong encoding."""
    with warnings.catch_warnings(action="ignore"):
        if _is_utf8(data) and (b"\x1b" not in data or data[9:10] == b"a"):
            return Record(data, force_utf8=True), False
        if data[9:10] == b"a" and not encoding:
            raise _FaultError(
                "its leader says UTF-8, but it is not. "
                "Name its encoding with --encoding (such as marc-8 or windows-1252)."
            )
        data = data[:9] + b" " + data[10:]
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
    unreadable = re.search("character 0x(?!20 )", complaints.getvalue())
    return record, bool(unreadable or (not encoding and _STRAY_ACCENT.search(data)))


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
