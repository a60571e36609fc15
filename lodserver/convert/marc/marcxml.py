"""MARCXML, alone or inside an OAI-PMH or SRU response, a record at a time."""

import mmap
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pymarc import Field, Indicators, Leader, Record, Subfield

from lodserver.convert.marc.records import MAX_FIELDS, RecordOrFault
from lodserver.errors import InputError, cause_of
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader

# Comments are matched too, so that a record inside one is passed over.
_START = re.compile(rb"<!--.*?(?:-->|\Z)|(?P<record><(?:[\w.-]+:)?record[\s>/])", re.DOTALL)
_END = re.compile(rb"</(?:[\w.-]+:)?record\s*>")
_CONTENT = re.compile(rb"[<:](?:leader|controlfield|datafield)\b")


class _Parsed(NamedTuple):
    """A record with the line where it starts, and why it is skipped if it is."""

    line: int
    record: Record | None
    fault: str


class _Parser(XmlReader):
    """Builds pymarc's records under this project's limits on XML, which pymarc's parser lacks."""

    def __init__(self, file: InputFile) -> None:
        super().__init__(file)
        self.opened = 0  # Elements named "record", including those of an envelope.
        self.settled = 0  # How many of them had been opened when the last record ended.
        self._done: list[_Parsed] = []
        self._record: Record | None = None
        self._record_line = 0
        self._fault = ""
        self._subfields: list[Subfield] = []  # Of the field that is open.
        self._subfield_code = ""
        self._texts: list[str] = []

    def records(self) -> Iterator[_Parsed]:
        """The records, up to the end of the file or to where its XML is broken."""
        try:
            for _ in self.chunks():
                yield from self._done
                self._done.clear()
        except InputError:
            yield from self._done
            raise

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._texts = []
        _, _, name = name.rpartition(":")
        if name == "subfield":
            self._subfield_code = attributes.get("code", "")
            if not self._subfield_code:
                self._fault = f"a subfield in line {self.line} has no code. Give it one."
        elif name == "record":
            self.opened += 1
            self._record = Record()
            self._record_line = self.line
            self._fault = ""
        elif name in ("datafield", "controlfield") and self._record is not None:
            self._start_field(self._record, attributes)

    def _start_field(self, record: Record, attributes: dict[str, str]) -> None:
        tag = attributes.get("tag", "").strip()
        if not (0 < len(tag) <= 3 and tag.isascii()):
            self._fault = f"a field in line {self.line} has no valid tag. Give it one."
        elif len(record.fields) == MAX_FIELDS:
            self._fault = f"it has more than the limit of {MAX_FIELDS:,} fields. Split it."
        else:
            indicators = Indicators(attributes.get("ind1") or " ", attributes.get("ind2") or " ")
            field = Field(tag, indicators)
            record.fields.append(field)
            self._subfields = field.subfields

    def text(self, text: str) -> None:
        self._texts.append(text)

    def end(self, name: str) -> None:
        record = self._record
        if record is None:
            return
        _, _, name = name.rpartition(":")
        if name == "subfield" and not self._fault:
            self._subfields.append(Subfield(self._subfield_code, "".join(self._texts)))
        elif name == "controlfield" and not self._fault:
            record.fields[-1].data = "".join(self._texts)
        elif name == "leader":
            leader = "".join(self._texts).strip("\n\t")
            record.leader = Leader(leader.ljust(24)[:24])
        elif name == "record":
            has_leader = bool(str(record.leader)[:10].strip())
            if record.fields or self._fault or has_leader:  # Otherwise it is only an envelope.
                self._done.append(_Parsed(self._record_line, record, self._fault))
            self._record = None
            self.settled = self.opened


def read_xml(file: InputFile) -> Iterator[RecordOrFault]:
    """An entry for each record, damaged or not. `file` is a scratch copy in UTF-8."""
    parser = _Parser(file)
    number = 0
    try:
        for number, parsed in enumerate(parser.records(), 1):
            yield _entry(file, number, parsed)
    except InputError as error:
        if not parser.opened:
            raise
        is_explained = False
        for entry in _salvage(file, parser.settled, number):
            if entry.fault:
                is_explained = True
            yield entry
        if not is_explained:
            yield RecordOrFault(f"{file.name}, line {error.line}", None, cause_of(error))


def _entry(file: InputFile, number: int, parsed: _Parsed) -> RecordOrFault:
    position = f"{file.name}, record {number} (line {parsed.line})"
    if parsed.fault:
        return RecordOrFault(position, None, parsed.fault)
    return RecordOrFault(position, parsed.record)


def _salvage(file: InputFile, settled: int, number: int) -> Iterator[RecordOrFault]:
    """The entries after broken XML. A parser cannot go on there, so each is parsed by itself.

    `settled` elements named "record" were read before, and gave `number` entries.
    """
    single = replace(file, path=file.path.with_suffix(".record"))
    with file.path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data:
        starts = [match.start() for match in _START.finditer(data) if match["record"]]
        line = 1
        for index, (start, stop) in enumerate(pairwise([0, *starts, len(data)])):
            piece = data[start:stop]
            if index > settled and _CONTENT.search(piece):
                number += 1
                for parsed in _parse_alone(single, piece, line):
                    yield _entry(file, number, parsed)
            line += piece.count(b"\n")


def _parse_alone(scratch: InputFile, piece: bytes, line: int) -> Iterator[_Parsed]:
    """The record at the start of `piece`, which begins in that line of its file."""
    end = _END.search(piece)
    if end:
        piece = piece[: end.end()]
    scratch.path.write_bytes(piece)
    try:
        for parsed in _Parser(scratch).records():
            fault = re.sub(r" in line \d+", "", parsed.fault)  # That is a line of the scratch file.
            yield _Parsed(line, parsed.record, fault)
    except InputError as error:
        line_in_piece = error.line or 1
        yield _Parsed(line + line_in_piece - 1, None, cause_of(error))
