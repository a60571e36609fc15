"""What a recipe says."""

from dataclasses import dataclass, field

from lodserver.convert.table.columns import Column

FORMAT = 1
LAYOUTS = ("table", "outline", "tagged")
CONTENTS = ("concepts", "collections", "additions", "description", "prefixes")
HIERARCHY_SOURCES = ("codes", "levels", "indents")
IDENTITIES = ("id", "id or label", "notation", "label", "path", "row")
MISSING = ("refuse", "skip", "create", "link")
SPLITS = ("semicolons", "commas", "bars")
STARTS = ("notation", "id", "ignore")


@dataclass
class Table:
    """Where one table is, and what its rows and columns mean."""

    sheet: str = ""  # The first one, if none is named.
    cells: str = "A1"  # Its top left cell, and perhaps where it ends: "A3", "A3:F" or "A3:F40".
    header: bool = True  # Whether its first row has the headings.
    holds: str = "concepts"  # One of CONTENTS.
    described_above: bool = False  # The rows above it describe the scheme, or declare prefixes.
    scheme: str = ""  # A scheme of its own: an IRI, or a name that follows the base.
    title: str = ""  # Of that scheme.
    identity: str = ""  # One of IDENTITIES. Without it, the first that the columns allow.
    short_iris: bool = False  # An IRI has only the row's own name, though paths tell rows apart.
    hierarchy: str = ""  # One of HIERARCHY_SOURCES.
    sections: bool = False  # A row with only its first cell filled is the parent of those below.
    help_rows: int = 0
    skip: list[int | str] = field(default_factory=list)  # Rows, by number or by their first cell.
    skip_struck: bool = False
    empty: list[str] = field(default_factory=list)  # What cells say that have no value.
    missing: str = ""  # One of MISSING, for references to what has no row.
    split: str = ""  # One of SPLITS, for other labels.
    # By heading or letter, in the order in which their values count.
    columns: dict[str, Column] = field(default_factory=dict)
    relations: dict[str, Column] = field(default_factory=dict)  # By what a row calls them.
    remarks: dict[str, str] = field(default_factory=dict)  # What is unsure about a column.

    @property
    def has_rows(self) -> bool:
        """Whether it has rows and columns, and is not a list of names with their values."""
        return self.holds not in ("description", "prefixes")

    @property
    def told_apart_by(self) -> str:
        """The one of IDENTITIES that holds for it."""
        return self.identity or self._usual_identity()

    def _usual_identity(self) -> str:
        fields = {column.field for column in self.columns.values()}
        starts = {column.starts_with for column in self.columns.values()}
        if "id" in fields | starts or not fields:
            return "id"
        if {"notation", "levelCode"} & (fields | starts):
            return "notation"
        if {"level", "path"} & fields or self.sections or self.hierarchy:
            return "path"
        return "label"


@dataclass
class Recipe:
    """How one file becomes a thesaurus."""

    layout: str = "table"  # One of LAYOUTS.
    base: str = ""
    scheme: str = ""
    title: str = ""
    version: str = ""
    publisher: str = ""
    licence: str = ""
    language: str = ""
    separator: str = ""
    prefixes: dict[str, str] = field(default_factory=dict)
    # Names that several concepts would have in their IRIs, each with the one that needs no suffix.
    namesakes: dict[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # What the guesser is unsure of.
    is_guessed: bool = False
