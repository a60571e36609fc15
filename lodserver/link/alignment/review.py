"""The review table: every pair worth a look, and what a person decided about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lodserver.errors import suggestion
from lodserver.link.alignment.outcomes import RELATIONS, Outcome
from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table, write_table
from lodserver.progress import Progress
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.reading.options import ReadOptions

COLUMNS = ("decision", "outcome", "source_label", "target_label", "evidence", "source", "target")
REJECT = "reject"
ACCEPTED = {
    name: f"{SKOS.iri}{name}Match" for name in ("exact", "close", "broad", "narrow", "related")
}
_SPELLINGS = {
    **dict.fromkeys(("accept", "accepted", "yes", "y"), "accept"),
    **dict.fromkeys((REJECT, "rejected", "no", "n"), REJECT),
    **{
        spelling: name
        for name in ACCEPTED
        for spelling in (name, f"{name}match", f"skos:{name}match")
    },
}
NOT_FOUND = "not found by label"
_ORDER = [
    *(outcome.value for outcome in Outcome if outcome not in RELATIONS),
    NOT_FOUND,
    Outcome.CLOSE.value,
    Outcome.EXACT.value,
]


@dataclass
class Row:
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
        """As decided or else as proposed. For a rejected pair, the one that was turned down."""
        if self.faulty:
            return None
        proposed = {outcome.value: iri for outcome, iri in RELATIONS.items()}.get(self.outcome)
        if self.decision == REJECT:
            return proposed or SKOS.closeMatch
        return ACCEPTED.get(self.decision, proposed)


def read_review(path: Path, options: ReadOptions, faults: Faults, progress: Progress) -> list[Row]:
    """The rows that someone wrote in. A faulty one holds back its pair's mapping."""
    rows: list[Row] = []
    decided: dict[tuple[str, str], tuple[int, Row]] = {}
    for line, cells in read_table(path, ("decision", "source", "target"), options, progress):
        known: dict[str, Any] = {column: cells.pop(column, "") for column in COLUMNS}
        row = Row(**known, notes=cells)
        if not row.decision and not any(cells.values()):
            continue
        rows.append(row)
        if not row.decision:
            continue
        problem = _settle(row)
        first_line, first = (line, row) if problem else decided.setdefault(row.pair, (line, row))
        if first.decision != row.decision:
            problem = f"line {first_line} decides this pair otherwise. Remove one of the two."
            first.faulty = True
        if problem:
            row.faulty = True
            faults.add(str(path), problem, line)
    return rows


def _settle(row: Row) -> str | None:
    """Brings the decision into its standard form, or says what is wrong with the row."""
    row.source, row.target = (iri.removeprefix("<").removesuffix(">") for iri in row.pair)
    decision = _SPELLINGS.get("".join(row.decision.lower().split()))
    if not decision:
        advice = suggestion(row.decision.lower(), ["accept", REJECT, *ACCEPTED])
        return f"'{row.decision}' is no decision. {advice}"
    for iri in row.pair:
        if not full_iri(iri):
            return f"'{iri}' is no full IRI. Write source and target as in http://example.org/a."
    if decision == "accept":
        # Spelled out, so that it means the same when the labels have changed.
        decision = "exact" if row.outcome.lower() == Outcome.EXACT else "close"
    row.decision = decision
    return None


def write_review(path: Path, rows: Iterable[Row]) -> None:
    """Open questions come first, with each concept's candidates together."""
    ordered = sorted(
        rows, key=lambda row: (_ORDER.index(row.outcome), row.source_label.casefold(), row.pair)
    )
    notes = list(dict.fromkeys(["note", *(column for row in ordered for column in row.notes)]))
    body = (
        [*(getattr(row, column) for column in COLUMNS), *(row.notes.get(n, "") for n in notes)]
        for row in ordered
    )
    write_table(path, [[*COLUMNS, *notes], *body])
