"""Going through the files for the records of one kind, and accounting for the others."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pymarc import Record

from lodserver.convert.marc import kinds
from lodserver.convert.marc.reading import read_records
from lodserver.convert.marc.records import RecordOrFault
from lodserver.convert.marc.report import Report
from lodserver.errors import LodserverError
from lodserver.progress import SILENT, Progress
from lodserver.rdf.reading.unpacking import InputFile

Item = TypeVar("Item")
_MOST_OF_ANOTHER_KIND = 5  # So many records of each other kind are named in warnings.


class WithoutWarnings(Progress):
    """Shows the progress of a second reading, whose warnings were all given in the first."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def track(self, items: Iterable[Item], title: str, total: int | None = None) -> Iterable[Item]:
        return self._progress.track(items, title, total)


@dataclass(frozen=True)
class Selection:
    """The files to read. `only` is the kind of record that was asked for, or "" if they decide."""

    files: Sequence[InputFile]
    scratch: Path
    encoding: str | None
    only: str

    def kind(self) -> str:
        """The kind of record to convert.

        Unless one was asked for, it is AUTHORITY only if there are such records and no others
        that are bibliographic.
        """
        if self.only:
            return self.only
        found = kinds.BIBLIOGRAPHIC
        for entry in self._entries(SILENT):
            if not entry.record:
                continue
            kind = kinds.kind_of(entry.record)
            if kind == kinds.BIBLIOGRAPHIC:
                return kind
            if kind == kinds.AUTHORITY:
                found = kind
        return found

    def feed(
        self, wanted: str, add: Callable[[Record, str], str], report: Report, progress: Progress
    ) -> None:
        """Gives `add` each record of the wanted kind with its position, and counts them all.

        `add` returns the reason if it cannot convert the record, and otherwise "".
        """
        for position, record, fault in self._entries(progress):
            if not record:
                _skip(position, fault, report, progress)
                continue
            kind = kinds.kind_of(record)
            if kind != wanted:
                self._pass_over(position, kind, wanted, report, progress)
            elif kind == kinds.BIBLIOGRAPHIC and record.leader.record_status == "d":
                report.deleted += 1
            else:
                fault = add(record, position)
                if fault:
                    _skip(position, fault, report, progress)
                else:
                    report.count(record)
        for kind, count in sorted(report.other_kinds.items()):
            report.remarks.append(f"Left out, as they are {kind} records: {count:,}.")
        if report.converted:
            return
        if kinds.UNIMARC in report.other_kinds:
            raise LodserverError(
                f"The records are UNIMARC, and only MARC 21 is read. {kinds.UNIMARC_ADVICE}"
            )
        raise LodserverError("No record could be converted, so nothing was written.")

    def _pass_over(
        self, position: str, kind: str, wanted: str, report: Report, progress: Progress
    ) -> None:
        """Counts a record of another kind, and warns of it unless --only has left it out."""
        report.other_kinds[kind] += 1
        if self.only and kind in (kinds.AUTHORITY, kinds.BIBLIOGRAPHIC):
            return
        report.skipped += 1
        if report.other_kinds[kind] <= _MOST_OF_ANOTHER_KIND:
            progress.warn(f"{position} is skipped: {kinds.refusal(kind, wanted)}")

    def _entries(self, progress: Progress) -> Iterator[RecordOrFault]:
        for file in self.files:
            yield from read_records(file, self.scratch, self.encoding, progress)


def _skip(position: str, fault: str, report: Report, progress: Progress) -> None:
    report.skipped += 1
    progress.warn(f"{position} is skipped: {fault}")
