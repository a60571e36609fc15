"""What a row of a table, or a term in tagged text, says before references are resolved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.convert.table.columns import Column
from lodserver.convert.table.recipe.model import Table

HIERARCHIES = ("codes", "levels", "indents", "paths", "none")

_NO_TABLE = Table(identity="id")


@dataclass(frozen=True)
class TableOptions:
    """What a person may say about a table, in place of what would be guessed."""

    language: str = ""  # Of columns that name none.
    separator: str = ""  # Between the values in a cell, in place of the usual ones.
    columns: Mapping[str, Column] = field(default_factory=dict)  # By heading.
    title: str = ""
    version: str = ""
    publisher: str = ""
    licence: str = ""
    sheets: Sequence[str] = ()
    prefixes: Mapping[str, str] = field(default_factory=dict)
    scheme: str = ""  # Its IRI.
    hierarchy: str = ""  # One of HIERARCHIES.
    help_rows: int | None = None
    merge_repeated: bool = False  # A term under two parents is one concept.


class Value(NamedTuple):
    """The text of a cell, or one of several values in it."""

    column: Column
    text: str
    line: int
    holder: str = ""  # The term that it is said of, if not the entry's own: NT2 under NT1.
    position: int = 0  # In an ordered collection.


def first_text(values: Sequence[Value], field: str) -> str:
    """The text of the first of the values that is in this field, or ""."""
    for value in values:
        if value.column.field == field:
            return value.text
    return ""


@dataclass(eq=False)
class Entry:
    """A concept, or something else that a file describes. Several may be about the same one."""

    file: str
    line: int
    values: list[Value] = field(default_factory=list)
    parent: "Entry | None" = None  # Where the layout shows it, and no reference.
    tagged: bool = False
    category: bool = False
    deprecated: bool = False
    iri: str = ""
    kind: str = "concept"  # Or "collection", "scheme" or "other".
    scheme: "Entry | None" = None  # The one that is described above the entry's table.
    prefixes: Mapping[str, str] = field(default_factory=dict)  # Those that its file declares.
    supplement: bool = False  # It only adds to a concept of another sheet.
    one_language: bool = False  # Other rows may give the same concept in other languages.
    table: Table = field(default_factory=lambda: _NO_TABLE)  # What its recipe says of its table.

    def all(self, *fields: str) -> list[Value]:
        """The values in any of these fields."""
        return [value for value in self.values if value.column.field in fields]

    def first(self, field: str) -> str:
        """The text of the first value in a field, or ""."""
        return first_text(self.values, field)

    @property
    def label(self) -> str:
        """The first preferred label, or ""."""
        return self.first("prefLabel")
