"""Resolving an entry's references, and saying why one cannot be resolved."""

import re
from difflib import get_close_matches

from lodserver.convert.table.cells import squeezed
from lodserver.convert.table.columns import REFERENCES, Column
from lodserver.convert.table.entries import Entry, Problems, Value
from lodserver.convert.table.iris import absolute
from lodserver.convert.table.references import Index

_USE = re.compile(r"[,:]? (?=(?:use|benutze):? (.+))", re.IGNORECASE)
_FOR = re.compile(r"(?:for|für) ", re.IGNORECASE)


def implied_entries(entries: list[Entry], index: Index, problems: Problems) -> list[Entry]:
    """Terms that tagged text only mentions, and categories where no row is one."""
    has_categories = any(entry.category for entry in entries)
    implied: dict[tuple[str, bool], Entry] = {}
    for entry in entries:
        for value in entry.all(*REFERENCES):
            category = value.column.field == "category"
            if has_categories if category else not entry.tagged:
                continue
            for text in map(squeezed, index.parts(value.text, value.column)):
                key = (text.casefold(), category)
                if key in implied or absolute(text) or index.find(text, value.column):
                    continue
                label = Value(Column("prefLabel", value.column.language), text, value.line)
                implied[key] = Entry(entry.file, value.line, [label], category=category)
                if not category:
                    problem = (
                        f"'{text}' has no entry of its own, and was added. Check its spelling."
                    )
                    problems.doubt("implied", entry.file, value.line, problem)
    return list(implied.values())


class Linker:
    def __init__(self, index: Index, problems: Problems) -> None:
        self._index = index
        self._problems = problems

    def targets(self, entry: Entry, value: Value) -> list[str]:
        parts = self._index.parts(value.text, value.column)
        return [iri for part in parts if (iri := self._target(entry, value, part))]

    def use_instead(self, entry: Entry, value: Value) -> tuple[str, list[str]] | None:
        """Of "For X use Y", "For X" and the IRIs of Y, if Y names concepts."""
        text = squeezed(value.text)
        if value.column.field != "useInstead" and not _FOR.match(text):
            return None
        for use in _USE.finditer(text[:1000]):
            rest = text[use.start(1) :]
            for named in (rest, rest.rstrip(".")):
                parts = self._index.parts(named, value.column)
                if parts and all(
                    self._index.find(part, value.column) or self._index.outside(part)
                    for part in parts
                ):
                    return text[: use.start()], self.targets(entry, value._replace(text=named))
        return None

    def _target(self, entry: Entry, value: Value, text: str) -> str | None:
        found = self._index.find(text, value.column, None if value.holder else entry)
        if len(found) == 1 and found[0] is not entry:
            return found[0].iri
        if len(found) > 1:
            meanings = " or ".join(f"'{e.label}' (line {e.line})" for e in found[:5])
            problem = (
                f"'{text}' may mean {meanings}. Refer to it by an id. If ids and notations look "
                f"alike, name the column '{value.column.field} id' or "
                f"'{value.column.field} notation'."
            )
        elif found:
            problem = f"'{text}' refers to itself as '{value.column.field}'. Take that out."
        elif (iri := self._index.outside(text)) and value.column.field != "use":
            return iri
        else:
            labels = self._index.labels if self._problems.room_for_more else []
            close = "".join(
                f"Did you mean '{c}'? " for c in get_close_matches(text, labels, 1, 0.8)
            )
            problem = (
                f"'{text}', given as '{value.column.field}', is not the id, notation or label of "
                f"any {'category' if value.column.field == 'category' else 'term'}. "
                f"{close}Correct it, or add a row for it."
            )
        self._problems.error(entry.file, value.line, problem)
        return None
