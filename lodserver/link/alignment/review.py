"""The review table: every pair worth a look, and what a person decided about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lodserver.errors import suggestion
from lodserver.link.alignment.outcomes import RELATIONS, Outcome
from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table, write_table
from lodserver.progress import Progress
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.reading.options import ReadOptions

COLUMNS = ("decision", "outcome", "source_label", "target_label", "evidence", "source", "target")
REJECT = "reject"
# The decisions that give a mapping, each with its relation.
ACCEPTED = {
    "exact": SKOS.exactMatch,
    "close": SKOS.closeMatch,
    "broad": SKOS.broadMatch,
    "narrow": SKOS.narrowMatch,
    "related": SKOS.relatedMatch,
}
NOT_FOUND = "not found by label"
_ACCEPT = "accept"
_PROPOSED = {outcome.value: relation for outcome, relation in RELATIONS.items()}
_OPEN_QUESTIONS = [outcome.value for outcome in Outcome if outcome not in RELATIONS]
_ORDER = [*_OPEN_QUESTIONS, NOT_FOUND, Outcome.CLOSE.value, Outcome.EXACT.value]


@dataclass
class Row:
    """One pair of a concept and a target, as the review table has it."""

    decision: str
    outcome: str
    source_label: str
    target_label: str
    evidence: str
    source: str
    target: str
    notes: dict[str, str] = field(default_factory=dict)  # The columns that people added.
    faulty: bool = False

    @property
    def pair(self) -> tuple[str, str]:
        return self.source, self.target

    @property
    def relation(self) -> str | None:
        """The relation that was decided, or else proposed, or None.

        For a rejected pair it is the one that was turned down.
        """
        if self.faulty:
            return None
        proposed = _PROPOSED.get(self.outcome)
        if self.decision == REJECT:
            return proposed or SKOS.closeMatch
        return ACCEPTED.get(self.decision, proposed)


class _Decided(NamedTuple):
    line: int
    row: Row


def read_review(path: Path, options: ReadOptions, faults: Faults, progress: Progress) -> list[Row]:
    """The rows that someone wrote in. A faulty one holds back its pair's mapping."""
    rows: list[Row] = []
    first_decisions: dict[tuple[str, str], _Decided] = {}
    for line, cells in read_table(path, ("decision", "source", "target"), options, progress):
        known: dict[str, Any] = {column: cells.pop(column, "") for column in COLUMNS}
        row = Row(**known, notes=cells)
        if row.decision or any(row.notes.values()):
            rows.append(row)
        if not row.decision:
            continue
        problem = _settle(row)
        if not problem:
            first = first_decisions.setdefault(row.pair, _Decided(line, row))
            if first.row.decision != row.decision:
                problem = f"line {first.line} decides this pair otherwise. Remove one of the two."
                first.row.faulty = True
        if problem:
            row.faulty = True
            faults.add(str(path), problem, line)
    return rows


def _settle(row: Row) -> str | None:
    """Brings the decision into its standard form, or says what is wrong with the row."""
    row.source = row.source.removeprefix("<").removesuffix(">")
    row.target = row.target.removeprefix("<").removesuffix(">")
    decision = _decision_in(row.decision)
    if not decision:
        advice = suggestion(row.decision.lower(), [_ACCEPT, REJECT, *ACCEPTED])
        return f"'{row.decision}' is no decision. {advice}"
    for iri in row.pair:
        if not full_iri(iri):
            return f"'{iri}' is no full IRI. Write source and target as in http://example.org/a."
    if decision == _ACCEPT:
        # Spelled out, so that it means the same when the labels have changed.
        decision = "exact" if row.outcome.lower() == Outcome.EXACT else "close"
    row.decision = decision
    return None


def _decision_in(cell: str) -> str | None:
    """The decision that a cell means, however it is spelt, or None."""
    spelling = "".join(cell.lower().split())
    if spelling in (_ACCEPT, "accepted", "yes", "y"):
        return _ACCEPT
    if spelling in (REJECT, "rejected", "no", "n"):
        return REJECT
    for name in ACCEPTED:
        if spelling in (name, f"{name}match", f"skos:{name}match"):
            return name
    return None


def write_review(path: Path, rows: Iterable[Row]) -> None:
    """Writes the review table: open questions first, with each concept's candidates together."""
    ordered = sorted(
        rows, key=lambda row: (_ORDER.index(row.outcome), row.source_label.casefold(), row.pair)
    )
    note_columns = ["note"]
    for row in ordered:
        for column in row.notes:
            if column not in note_columns:
                note_columns.append(column)
    table = [[*COLUMNS, *note_columns]]
    for row in ordered:
        cells = [getattr(row, column) for column in COLUMNS]
        notes = [row.notes.get(column, "") for column in note_columns]
        table.append(cells + notes)
    write_table(path, table)
