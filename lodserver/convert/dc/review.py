"""The table of doubtful values, which a person edits and the next run reads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from lodserver.convert.common.text import tidy
from lodserver.convert.dc.records import language_tag
from lodserver.errors import InputError, UsageError, suggestion
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import read_records
from lodserver.rdf.writing.files import replacing, write_rows

KEYWORD, NAME, PLACE, TYPE = KINDS = ("keyword", "name", "place", "type")
KEEP, DROP = "no", "drop"
_COLUMNS = ("kind", "value", "language", "records", "status", "candidates", "decision")
_BETWEEN = " | "
_LONGEST_CHOICE = 2  # Digits in the number of a candidate.


@dataclass
class Row:
    """A doubtful value, its candidates, and what a person has decided."""

    kind: str
    value: str
    language: str = ""
    records: int = 0
    status: str = ""
    candidates: list[str] = field(default_factory=list)
    decision: str = ""
    own: dict[str, str] = field(default_factory=dict)  # The cells of columns that a person added.
    line: int = 0


class Review:
    """The decisions in the table at `path`, and the `doubts` that this run adds to it."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        if path.suffix.lower() not in (".csv", ".tsv"):
            raise UsageError(f"The review table {path} must end in .csv or .tsv. Save it as CSV.")
        self.path = path
        self._earlier: list[Row] = []
        if path.exists():
            self._earlier = list(self._read(warn))
        self.doubts: list[Row] = []

    def _read(self, warn: Callable[[str], None]) -> Iterator[Row]:
        required = ("kind", "value", "decision")
        for line, cells in read_records(self.path, required, ReadOptions(), warn):
            candidates = map(tidy, cells.get("candidates", "").split("|"))
            row = Row(
                cells["kind"].lower(),
                tidy(cells["value"]),
                language_tag(cells.get("language", "")),
                status=cells.get("status", ""),
                candidates=[candidate for candidate in candidates if candidate],
                decision=tidy(cells["decision"]),
                own={name: cell for name, cell in cells.items() if name not in _COLUMNS},
                line=line,
            )
            if row.kind not in KINDS:
                raise self.error(row, f"'{row.kind}' is no kind. {suggestion(row.kind, KINDS)}")
            yield row

    def error(self, row: Row, problem: str) -> InputError:
        """An error that names the row's line in the table."""
        return InputError(str(self.path), problem, row.line)

    def decisions(self, kind: str, key_of: Callable[[str], str]) -> dict[tuple[str, str], Row]:
        """The decided rows of one kind, by the key and language of their value."""
        found: dict[tuple[str, str], Row] = {}
        for row in self._earlier:
            if row.kind == kind and row.decision:
                first = found.setdefault((key_of(row.value), row.language), row)
                if first.decision != row.decision:
                    problem = f"line {first.line} decides otherwise on '{row.value}'. Delete one."
                    raise self.error(row, problem)
        return found

    def choice(self, row: Row) -> str:
        """What a row's decision means: KEEP, DROP, or the text of what was chosen."""
        word = row.decision.lower()
        if word in (KEEP, DROP):
            return word
        if word == "yes" and len(row.candidates) == 1:
            return row.candidates[0]
        is_number = (
            word.isdecimal() and len(word) <= _LONGEST_CHOICE
        )  # A longer one may be a label.
        if is_number and 0 < int(word) <= len(row.candidates):
            return row.candidates[int(word) - 1]
        if word == "yes" or is_number:
            raise self.error(
                row,
                f"'{row.decision}' does not pick one of {len(row.candidates)} candidates. "
                "Write a candidate's number, or the text that is meant.",
            )
        return row.decision

    def write(self) -> None:
        """Writes the table again, if there is anything to decide or there was before."""
        if not self.doubts and not self._earlier:
            return
        own_columns = list(self._earlier[0].own) if self._earlier else []
        table = [_cells(row, own_columns) for row in self._rows_to_write()]
        delimiter = "\t" if self.path.suffix.lower() == ".tsv" else ","
        with replacing(self.path) as stream:
            stream.write("\ufeff")  # Without it, Excel takes the file for a code page.
            write_rows(stream, [[*_COLUMNS, *own_columns], *table], delimiter)

    def _rows_to_write(self) -> list[Row]:
        """The open rows, and then every decision and note, even if its value has left the data."""
        edited = {}
        for row in self._earlier:
            if row.decision or any(row.own.values()):
                edited[row.kind, row.value, row.language] = row
        rows = []
        for row in self.doubts:
            earlier = edited.pop((row.kind, row.value, row.language), None)
            if earlier:
                row = replace(row, own=earlier.own)
            rows.append(row)
        rows.sort(key=lambda row: (row.kind, row.status, -row.records, row.value, row.language))
        return rows + list(edited.values())


def _cells(row: Row, own_columns: list[str]) -> list[str | int]:
    candidates = _BETWEEN.join(row.candidates)
    own = [row.own.get(name, "") for name in own_columns]
    return [
        row.kind,
        row.value,
        row.language,
        row.records,
        row.status,
        candidates,
        row.decision,
        *own,
    ]
