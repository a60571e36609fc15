"""What the page of a spreadsheet shows: its cells with their marks, and the tree."""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.conversion import Converter
from lodserver.convert.table.summary import Overview
from lodserver.rdf.reading.sheet import letter_of

ROWS_ON_A_PAGE = 50
_MOST_NODES = 1500
_MOST_CHILDREN = 200
_DEEPEST = 20


class Mark(NamedTuple):
    """What is to be said of a cell or a row."""

    kind: str  # "fault", "doubt", "unused" or "merged".
    text: str


class Marks:
    """The marks on one sheet, by row and letter. Those of a whole row have no letter."""

    def __init__(self, converter: Converter | None, name: str) -> None:
        self._marks: dict[tuple[int, str], Mark] = {}
        self.iris: dict[int, str] = {}  # The concept of each row.
        self.unused = converter.unused() if converter and converter.conversion else []
        if not converter:
            return
        self._mark_merged(converter, name)
        for one in self.unused:
            if one.file == name:
                self._marks[one.row, one.column] = Mark("unused", one.reason)
        problems = converter.problems
        for kind, remarks in (("doubt", problems.doubts), ("fault", problems.errors)):
            for remark in remarks:
                if remark.file == name:
                    self._marks[remark.row, remark.letter] = Mark(kind, remark.text)

    def _mark_merged(self, converter: Converter, name: str) -> None:
        rows = defaultdict(list)
        for reading in converter.readings:
            for entry in reading.entries:
                if entry.file == name and entry.iri and entry.kind != "scheme":
                    rows[entry.iri].append(entry.line)
                    self.iris[entry.line] = entry.iri
        for first, *others in rows.values():
            for row in set(others) - {first}:
                self._marks[row, ""] = Mark("merged", str(first))

    def at(self, row: int, number: int | None = None) -> Mark | None:
        """The mark of a cell, or of the row itself."""
        return self._marks.get((row, "" if number is None else letter_of(number)))


def page_of(placed: Placed, row: int) -> tuple[list[tuple[int, list[str]]], int, int]:
    """The rows from `row` on, and the rows at which the pages before and after begin, or 0."""
    rows = placed.sheet.rows
    start = next((at for at, (number, _) in enumerate(rows) if number >= row), 0)
    end = start + ROWS_ON_A_PAGE
    before = rows[max(start - ROWS_ON_A_PAGE, 0)][0] if start else 0
    return rows[start:end], before, rows[end][0] if end < len(rows) else 0


@dataclass
class Node:
    """A concept in the tree, with as many of those below it as there is room for."""

    iri: str
    name: str
    children: list["Node"] = field(default_factory=list)
    count: int = 0  # Of all its children.


def tree_of(overview: Overview) -> Node:
    """The tree below a root without a name. A large one is cut off from its lowest level up."""
    root = Node("", "")
    waiting, room, seen = deque([(root, 0)]), _MOST_NODES, set()
    while waiting:
        node, depth = waiting.popleft()
        if node is root:
            children = overview.top
        else:
            children = overview.children(node.iri) if node.iri not in seen else []
        seen.add(node.iri)
        node.count = len(children)
        shown = children[: min(room, _MOST_CHILDREN)] if depth < _DEEPEST else []
        node.children = [Node(iri, overview.name(iri)) for iri in shown]
        room -= len(shown)
        waiting.extend((child, depth + 1) for child in node.children)
    return root
