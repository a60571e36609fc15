"""MARCXML, alone or inside an OAI-PMH or SRU response, a record at a time."""

import mmap
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

from pymarc import Field, Indicators, Leader, Record, Subfield

from lodserver.convert.marc.records import MAX_FIELDS, Entry
from lodserver.errors import InputError
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader

_START = re.compile(rb"<!--.*?(?:-->|\Z)|(<(?:[\w.-]+:)?record[\s>/])", re.DOTALL)
_END = re.compile(rb"</(?:[\w.-]+:)?record\s*>")
_CONTENT = re.compile(rb"[<:](?:leader|controlfield|datafield)\b")


class _Parser(XmlReader):
    """Builds pymarc's records under this project's limits on XML, which pymarc's parser lacks."""

    def __init__(self, file: InputFile) -> None:
        super().__init__(file)
        self.opened = 0  # Elements named "record", including those of an envelope.
        self.settled = 0  # How many of them were open or done when the last record ended.
        self._done: list[tuple[int, Record, str]] = []
        self._record: Record | None = None
        self._subfields: list[Subfield] = []
        self._parts: list[str] = []
        self._line, self._name, self._fault = 0, "", ""

    def records(self) -> Iterator[tuple[int, Record, str]]:
        try:
            for _ in self.chunks():
                yield from self._done
                self._done.clear()
        except InputError:
            yield from self._done
            raise

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._parts = []
        name = name.rpartition(":")[2]
        if name == "subfield":
            self._name = attributes.get("code", "")
            if not self._name:
                self._fault = f"a subfield in line {self.line} has no code. Give it one."
        elif name == "record":
            self.opened += 1
            self._record, self._line, self._fault = Record(), self.line, ""
        elif name in ("datafield", "controlfield") and self._record is not None:
            tag = attributes.get("tag", "").strip()
            if not (0 < len(tag) <= 3 and tag.isascii()):
                self._fault = f"a field in line {self.line} has no valid tag. Give it one."
            elif len(self._record.fields) == MAX_FIELDS:
                self._fault = f"it has more than the limit of {MAX_FIELDS:,} fields. Split it."
            else:
                marks = Indicators(attributes.get("ind1") or " ", attributes.get("ind2") or " ")
                self._record.fields.append(field := Field(tag, marks))
                self._subfields = field.subfields

    def text(self, text: str) -> None:
        self._parts.append(text)

    def end(self, name: str) -> None:
        if (record := self._record) is None:
            return
        name = name.rpartition(":")[2]
        if name == "subfield" and not self._fault:
            self._subfields.append(Subfield(self._name, "".join(self._parts)))
        elif name == "controlfield" and not self._fault:
            record.fields[-1].data = "".join(self._parts)
        elif name == "leader":
            record.leader = Leader("".join(self._parts).strip("\n\t").ljust(24)[:24])
        elif name == "record":
            if record.fields or self._fault or str(record.leader)[:10].strip():
                self._done.append((self._line, record, self._fault))
            self._record, self.settled = None, self.opened


def read_xml(file: InputFile) -> Iterator[Entry]:
    """`file` is a scratch copy in UTF-8."""
    parser = _Parser(file)
    number = 0
    try:
        for number, (line, record, fault) in enumerate(parser.records(), 1):
            yield _entry(file, number, line, record, fault)
    except InputError as error:
        if not parser.opened:
            raise
        explained = False
        for entry in _salvage(file, parser.settled, number):
            explained = explained or bool(entry.fault)
            yield entry
        if not explained:
            yield Entry(f"{file.name}, line {error.line}", None, _problem(error))


def _entry(file: InputFile, number: int, line: int, record: Record | None, fault: str) -> Entry:
    return Entry(f"{file.name}, record {number} (line {line})", None if fault else record, fault)


def _problem(error: InputError) -> str:
    return str(error).partition(f", line {error.line}: ")[2]


def _salvage(file: InputFile, settled: int, number: int) -> Iterator[Entry]:
    """An XML parser cannot go on after a fault, so each later record is parsed by itself."""
    single = replace(file, path=file.path.with_suffix(".record"))
    with file.path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data:
        starts = [match.start() for match in _START.finditer(data) if match[1]]
        line = 1
        for index, (start, stop) in enumerate(pairwise(chain([0], starts, [len(data)]))):
            piece = data[start:stop]
            if index > settled and _CONTENT.search(piece):
                number += 1
                single.path.write_bytes(
                    piece[: end.end()] if (end := _END.search(piece)) else piece
                )
                try:
                    for _, record, fault in _Parser(single).records():
                        fault = re.sub(r" in line \d+", "", fault)
                        yield _entry(file, number, line, record, fault)
                except InputError as error:
                    yield _entry(file, number, line + (error.line or 1) - 1, None, _problem(error))
            line += piece.count(b"\n")
