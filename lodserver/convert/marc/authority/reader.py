"""Authority records among the files that `publish` and other commands are given."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lodserver.convert.marc.authority.thesaurus import Options, Thesaurus
from lodserver.convert.marc.binary import LEADER
from lodserver.convert.marc.kinds import AUTHORITY, BIBLIOGRAPHIC, kind_of, refusal
from lodserver.convert.marc.reading import read_records
from lodserver.convert.marc.records import RecordOrFault
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.reading.decoding import glimpse
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Triple, triples_of

_FIRST_TELLING_TAG = re.compile(r"<(?:[\w.-]+:)?(RDF|html|leader|controlfield|datafield)[\s>]")
_XML = re.compile(r"\s*<(?:[?!]|[\w.:-]+(?:\s+[\w.:-]+\s*=|>\s*<[\w.:-]+[\s>]))")
_CATALOGUE = (
    "it is a catalogue record, and only authority records are read directly. "
    "Convert the catalogue with 'lodserver convert marc' first."
)


def is_marc(file: InputFile) -> bool:
    """Whether a file holds MARC records, binary or in XML."""
    head = file.head(200_000).lstrip(b"\xef\xbb\xbf\r\n\t ")
    if LEADER.match(head) and b"\x1e" in head:
        return True
    text = glimpse(file)
    if text.startswith("=LDR"):
        return True
    if not _XML.match(text):
        return False
    tag = _FIRST_TELLING_TAG.search(text)
    return tag is not None and tag[1] not in ("RDF", "html")


def authority_triples(
    files: Sequence[InputFile], scratch: Path, options: ReadOptions, progress: Progress
) -> Iterator[Triple]:
    """The triples of one thesaurus from all the files. What was guessed is told as warnings."""
    settings = Options(options.base, title="", base_option="--namespace", command="convert marc ")
    thesaurus = Thesaurus(settings, progress.warn)
    for file in files:
        entries = read_records(file, scratch, options.encoding, progress)
        _add_all(entries, thesaurus, options.strict, progress)
    graph = thesaurus.graph()
    for remark in thesaurus.remarks:
        progress.warn(remark)
    yield from triples_of(graph.items())


def _add_all(
    entries: Iterator[RecordOrFault], thesaurus: Thesaurus, strict: bool, progress: Progress
) -> None:
    """Adds the records of one file. Bad ones are skipped, unless `strict` or all are bad."""
    faults: list[tuple[str, str]] = []
    is_usable = False
    for entry in entries:
        fault = _add(entry, thesaurus)
        if not fault:
            is_usable = True
        elif strict:
            raise InputError(entry.position, fault)
        else:
            faults.append((entry.position, fault))
    if not is_usable:
        raise InputError(*faults[0])
    for position, fault in faults:
        progress.warn(f"{position} is skipped: {fault}")


def _add(entry: RecordOrFault, thesaurus: Thesaurus) -> str:
    """Adds one record. Returns the reason if it cannot be used, or else ""."""
    if not entry.record:
        return entry.fault
    kind = kind_of(entry.record)
    if kind == AUTHORITY:
        return thesaurus.add(entry.record, entry.position)
    if kind == BIBLIOGRAPHIC:
        return _CATALOGUE
    return refusal(kind, AUTHORITY)
