"""What a row of a table, or a term in tagged text, says before references are resolved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.convert.table.columns import Column
from lodserver.errors import InputError, LodserverError

_PROBLEMS_SHOWN = 20
_DOUBTS_SHOWN = 5


@dataclass(frozen=True)
class TableOptions:
    language: str = ""  # Of columns that name none.
    separator: str = ""  # Between the values in a cell, in place of the usual ones.
    columns: Mapping[str, Column] = field(default_factory=dict)  # By heading.
    title: str = ""
    version: str = ""
    publisher: str = ""
    licence: str = ""


class Value(NamedTuple):
    column: Column
    text: str
    line: int
    holder: str = ""  # The term that it is said of, if not the entry's own: NT2 under NT1.


@dataclass(eq=False)
class Entry:
    file: str
    line: int
    values: list[Value] = field(default_factory=list)
    parent: "Entry | None" = None  # In level columns.
    tagged: bool = False
    category: bool = False
    deprecated: bool = False
    iri: str = ""

    def all(self, *fields: str) -> list[Value]:
        return [value for value in self.values if value.column.field in fields]

    def first(self, field: str) -> str:
        return next((value.text for value in self.values if value.column.field == field), "")

    @property
    def label(self) -> str:
        return self.first("prefLabel")


class Problems:
    """Collects faults, so that a person can correct them all in one go."""

    def __init__(self, warn: Callable[[str], None], strict: bool) -> None:
        self._warn = warn
        self._strict = strict
        self._errors: list[str] = []
        self._doubts: dict[str, list[str]] = {}

    def error(self, file: str, line: int, problem: str) -> None:
        self._errors.append(str(InputError(file, problem, line)))

    def doubt(self, kind: str, file: str, line: int, problem: str) -> None:
        """A warning, of which the first few of a kind are shown. An error under --strict."""
        found = self._errors if self._strict else self._doubts.setdefault(kind, [])
        found.append(str(InputError(file, problem, line)))

    @property
    def room_for_more(self) -> bool:
        return len(self._errors) < _PROBLEMS_SHOWN

    def report(self) -> None:
        for doubts in self._doubts.values():
            if (hidden := len(doubts) - _DOUBTS_SHOWN) > 0:
                doubts[_DOUBTS_SHOWN - 1] += f" ({hidden:,} more like this.)"
            for doubt in doubts[:_DOUBTS_SHOWN]:
                self._warn(doubt)
        self._doubts.clear()
        if errors := list(dict.fromkeys(self._errors)):
            hidden = len(errors) - _PROBLEMS_SHOWN
            more = [f"And {hidden:,} more."] if hidden > 0 else []
            raise LodserverError("\n".join(errors[:_PROBLEMS_SHOWN] + more))
