"""Resolving an entry's references, and saying why one cannot be resolved."""

import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches

from lodserver.convert.table.apply.cells import squeezed
from lodserver.convert.table.apply.iris import local_name_for
from lodserver.convert.table.apply.references import Index
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.headings import REFERENCES
from lodserver.convert.table.prefixed_iris import absolute, prefix_of, undeclared
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.model import Table
from lodserver.rdf.terms import is_iri

_USE = re.compile(r"[,:]? (?=(?:use|benutze):? (.+))", re.IGNORECASE)
_FOR = re.compile(r"(?:for|für) ", re.IGNORECASE)


def implied_entries(entries: list[Entry], index: Index, problems: Problems) -> list[Entry]:
    """Terms without a row that are to be created, and categories or collections where none is."""
    implied: dict[tuple[str, str], Entry] = {}
    for entry, value in _implying(entries):
        field = value.column.field
        if field not in ("category", "memberOf"):
            field = ""  # Every other reference is to a term.
        parts = index.parts if entry.tagged or field else index.parts_with_faults
        for text in map(squeezed, parts(value.text, value.column)):
            key = (text.casefold(), field)
            if key in implied or absolute(text) or index.find(text, value.column):
                continue
            values = _implied_values(entry, value._replace(text=text), problems)
            implied[key] = Entry(entry.file, value.line, values, category=field == "category")
            implied[key].scheme = entry.scheme if entry.table.scheme else None
            implied[key].table = Table(scheme=entry.table.scheme, identity="id")
            if field == "memberOf":
                # With an id of its own it cannot contest the IRI of a concept of that name.
                implied[key].values.append(
                    Value(Column("id"), f"collection-{local_name_for(text)}", value.line)
                )
                implied[key].kind = "collection"
            elif entry.tagged and not field:
                problem = f"'{text}' has no entry of its own, and was added. Check its spelling."
                problems.doubt("implied", entry.file, value.line, problem)
    return list(implied.values())


def _implied_values(entry: Entry, reference: Value, problems: Problems) -> list[Value]:
    """The label of what a reference leads to, and its key if the row has its name beside that."""
    column = Column("prefLabel", reference.column.language)
    problems.ledger.use(entry, reference)
    names = entry.all("ignore")
    if reference.column.field not in ("broader", "use") or not names:
        return [Value(column, reference.text, reference.line)]
    problems.ledger.use(entry, names[0])
    key = Column("id" if entry.all("id") else "notation")
    return [Value(column, names[0].text, reference.line), reference._replace(column=key)]


def _implying(entries: list[Entry]) -> Iterator[tuple[Entry, Value]]:
    """The references that need no entry to lead to."""
    open_fields = set()
    if not any(entry.category for entry in entries):
        open_fields.add("category")
    if not any(entry.kind == "collection" for entry in entries):
        open_fields.add("memberOf")
    for entry in entries:
        for value in entry.all(*REFERENCES, "memberOf"):
            field = value.column.field
            is_term = field not in ("category", "memberOf")
            if (
                field in open_fields
                or value.column.missing == "create"
                or (entry.tagged and is_term)
            ):
                yield entry, value


class Linker:
    """Finds the IRIs that references mean.

    With `any_iri`, one that has no row is taken as it stands even under the base.
    """

    def __init__(self, index: Index, problems: Problems, any_iri: bool = False) -> None:
        self._index = index
        self._problems = problems
        self._any_iri = any_iri

    def targets(self, entry: Entry, value: Value) -> list[str]:
        """The IRIs that the references in a cell lead to."""
        iris = []
        for part in self._index.parts_with_faults(value.text, value.column):
            iri = self._target(entry, value._replace(text=part))
            if iri:
                iris.append(iri)
                self._problems.ledger.use(entry, value)
        return iris

    def use_instead(self, entry: Entry, value: Value) -> tuple[str, list[str]] | None:
        """Of "For X use Y", "For X" and the IRIs of Y, if Y names concepts."""
        text = squeezed(value.text)
        if value.column.field != "useInstead" and not _FOR.match(text):
            return None
        for use in _USE.finditer(text[:1000]):
            rest = text[use.start(1) :]
            for named in (rest, rest.rstrip(".")):
                parts = self._index.parts(named, value.column)
                if parts and all(self._is_known(part, value.column) for part in parts):
                    return text[: use.start()], self.targets(entry, value._replace(text=named))
        return None

    def _is_known(self, text: str, column: Column) -> bool:
        return bool(self._index.find(text, column) or self._index.outside(text))

    def _target(self, entry: Entry, value: Value) -> str | None:
        source = None if value.holder else entry
        found = self._index.find(value.text, value.column, source)
        if len(found) == 1 and found[0] is not entry:
            return found[0].iri
        if len(found) > 1:
            self._fail(entry, value, "it fits several concepts", lambda: self._which(value, found))
        elif found:
            self._refers_to_itself(entry, value)
        else:
            return self._without_row(entry, value)
        return None

    def _fail(self, entry: Entry, value: Value, reason: str, problem: Callable[[], str]) -> None:
        """Skips a reference that leads nowhere if the recipe says so, and else notes an error."""
        if value.column.missing == "skip":
            self._problems.ledger.leave(entry, value, reason)
        else:
            self._problems.error(entry.file, value.line, problem(), value.column.letter)

    def _refers_to_itself(self, entry: Entry, value: Value) -> None:
        field, reason = value.column.field, "it refers to its own row"
        problem = f"'{value.text}' refers to itself as '{field}'"
        if field == "broader" and value.text in (entry.first("id"), entry.first("notation")):
            # That is how some databases mark the top of a tree.
            self._problems.ledger.leave(entry, value, reason)
            if value.column.missing != "skip":
                reading = f"{problem}, which was left out."
                self._problems.assume("top", entry.file, value.line, reading)
        else:
            self._fail(entry, value, reason, lambda: f"{problem}. Take that out.")

    def _without_row(self, entry: Entry, value: Value) -> str | None:
        field, missing = value.column.field, value.column.missing
        iri = absolute(value.text)
        if iri and is_iri(iri) and field != "use":
            if self._index.outside(value.text):
                return iri
            if missing == "link" or (self._any_iri and missing not in ("skip", "refuse")):
                problem = f"{iri}, given as '{field}', has no row. Check its spelling, or add one."
                self._problems.doubt("no row", entry.file, value.line, problem, value.column.letter)
                return iri
        reason = "it refers to what has no row"
        self._fail(entry, value, reason, lambda: self._unknown(entry, value.text, field))
        return None

    def _unknown(self, entry: Entry, text: str, field: str) -> str:
        prefix = prefix_of(text)
        if prefix and not entry.first("id").startswith(f"{prefix}:"):
            return undeclared(prefix, text)
        kind = {"category": "category", "memberOf": "collection"}.get(field, "term")
        problem = f"'{text}', given as '{field}', is not the id, notation or label of any {kind}. "
        if self._problems.room_for_more:
            for close in get_close_matches(text, self._index.labels, 1, 0.8):
                problem += f"Did you mean '{close}'? "
        return f'{problem}Correct it, add a row for it, or say missing = "skip" in a recipe.'

    def _which(self, value: Value, found: list[Entry]) -> str:
        field = value.column.field
        meanings = " or ".join(
            f"'{entry.label}' ({self._problems.where(entry.file, entry.line)})"
            for entry in found[:5]
        )
        return (
            f"'{value.text}' may mean {meanings}. Refer to it by an id. If ids and notations look "
            f"alike, name the column '{field} id' or '{field} notation'."
        )
