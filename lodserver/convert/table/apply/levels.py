"""A hierarchy laid out in level columns or paths: whole paths, a staircase, or a mixture."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Value, first_text
from lodserver.convert.table.problems import Problems

ARROW = re.compile(r"\s+(?:>>?|->|›|»|→)\s+")


def path_steps(path: str) -> list[str]:
    """The terms of a path such as `Plants > Trees`, from the top down."""
    return [step.strip() for step in ARROW.split(path) if step.strip()]


class Levels:
    """Places each row below the terms that its level columns or its path name."""

    def __init__(self, columns: Iterable[Column | None], language: str, problems: Problems) -> None:
        known = [column for column in columns if column]
        self._numbers = sorted({c.level for c in known if c.field in ("level", "levelCode")})
        self._language = language
        self._problems = problems
        self._root: Entry | None = None
        self._path: list[Entry] = []
        self._known: dict[tuple[Entry | None, str], Entry] = {}

    def begin_below(self, root: Entry) -> None:
        """Has the top level of the following rows stand below an entry."""
        self._root = root
        self._path.clear()

    def place(self, row: Entry) -> list[Entry]:
        """The entries that the row adds: its own, and ancestors that have no row."""
        steps = self._steps(row) if self._numbers or row.all("path") else []
        if not steps:
            return [row]
        start = 0  # The levels before the first one filled are those of the rows above.
        while not steps[start]:
            start += 1
        if start > len(self._path) or not all(steps[start:]):
            last = steps[-1][0]
            problem = f"'{last.text}' has no term in the level above it. Fill that in."
            self._problems.error(row.file, row.line, problem, last.column.letter)
            return []
        del self._path[start:]
        added = []
        for step in steps[start:]:
            parent = self._path[-1] if self._path else self._root
            key = (parent, " ".join((_code(step) or step[0].text).split()))
            entry = self._known.get(key)
            if entry is None or (step is steps[-1] and _differ(entry, row)):
                entry = self._known[key] = Entry(row.file, row.line, parent=parent)
                added.append(entry)
            present = {(value.column, value.text) for value in entry.values}
            entry.values += [value for value in step if (value.column, value.text) not in present]
            self._path.append(entry)
        self._path[-1].values += row.values
        return added

    def _steps(self, row: Entry) -> list[list[Value]]:
        """Takes the labels and code of each level out of the row, down to the last one filled."""
        steps = self._level_steps(row) or _path_steps(row)
        layout = ("level", "levelCode") if row.all("level", "levelCode") else ("path",)
        for value in row.all(*layout):
            self._problems.ledger.use(row, value)  # Also where it repeats the row above.
        row.values = [v for v in row.values if v.column.field not in ("level", "levelCode", "path")]
        if steps and self._is_below(row, steps[-1]):
            steps.append(row.all("prefLabel", "notation"))
            row.values = [value for value in row.values if value not in steps[-1]]
        return steps

    def _level_steps(self, row: Entry) -> list[list[Value]]:
        by_level: dict[int, list[Value]] = {number: [] for number in self._numbers}
        for value in row.all("level", "levelCode"):
            by_level[value.column.level].append(value._replace(column=_own_column(value.column)))
        steps = list(by_level.values())
        # A branch that ends early may repeat its code in the remaining levels.
        while steps and (not steps[-1] or _repeats_level_above(steps)):
            steps.pop()
        return steps

    def _is_below(self, row: Entry, last: list[Value]) -> bool:
        """Whether the row's term is one below the last level, and not its name or translation."""
        if row.label and _code(last) and row.first("notation"):
            return _code(last) != row.first("notation")
        labels = {}
        for value in last:
            if value.column.field == "prefLabel":
                labels[value.column.language or self._language] = value.text
        for value in row.all("prefLabel"):
            if labels.get(value.column.language or self._language, value.text) != value.text:
                return True
        return False


def _path_steps(row: Entry) -> list[list[Value]]:
    steps: list[list[Value]] = []
    for value in row.all("path"):
        column = _own_column(value.column)
        mark = value.column.separator
        for depth, term in enumerate(path_steps(value.text.replace(mark or " > ", " > "))):
            if depth == len(steps):
                steps.append([])
            steps[depth].append(Value(column, term, value.line))
    return steps


def _code(step: list[Value]) -> str:
    return first_text(step, "notation")


@lru_cache(maxsize=256)
def _own_column(column: Column) -> Column:
    """A column of a level or of paths, as one of the concept that its cell names."""
    field = "notation" if column.field == "levelCode" else "prefLabel"
    return Column(field, column.language, letter=column.letter)


def _repeats_level_above(steps: list[list[Value]]) -> bool:
    """Whether the last level has the code of the one above it, and no name of its own."""
    if len(steps) < 2 or not _code(steps[-1]) or _code(steps[-1]) != _code(steps[-2]):
        return False
    above, last = ({value.text.casefold() for value in step} for step in steps[-2:])
    return last <= above


def _differ(entry: Entry, row: Entry) -> bool:
    for field in ("id", "notation"):
        if entry.first(field) and row.first(field) and entry.first(field) != row.first(field):
            return True
    return False
