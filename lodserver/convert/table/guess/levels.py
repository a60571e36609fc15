"""A hierarchy laid out in level columns or paths: whole paths, a staircase, or a mixture."""

import re
from collections.abc import Iterable, Sequence

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Problems, Value, first_text

_ARROW = re.compile(r"\s+(?:>>?|->|›|»|→)\s+")
_OTHER_STEPS = (re.compile(r"\s*>\s*"), re.compile(r"\s+/\s+|\s*(?:::|\||\\)\s*"), re.compile("/"))


def path_steps(path: str) -> list[str]:
    """The terms of a path such as `Plants > Trees`, from the top down."""
    return [step.strip() for step in _ARROW.split(path) if step.strip()]


def with_arrows(paths: Sequence[str]) -> list[str]:
    """A column of paths with ` > ` between their terms, whichever mark the column has there."""
    for mark in (_ARROW, *_OTHER_STEPS):
        if any(map(mark.search, paths)):
            return [mark.sub(" > ", path) for path in paths]
    return list(paths)


def are_paths(texts: Sequence[str], forced: bool = False) -> bool:
    """Whether the texts are paths, and not terms such as "Age > 65" among others."""
    if forced:
        return any(len(path_steps(text)) > 1 for text in with_arrows(texts))
    if not any(map(_ARROW.search, texts)):
        texts = [text.replace(">", " > ") for text in texts if "<" not in text]  # Not HTML.
    paths = [path_steps(text) for text in texts if text.strip()]
    longer = [path for path in paths if len(path) > 1]
    tops = {path[0] for path in paths if len(path) == 1}
    are_comparisons = all(path[-1][0].isdigit() for path in longer)
    if not longer or are_comparisons:
        return False
    return len(longer) * 2 > len(paths) or all(path[0] in tops for path in longer)


class Levels:
    """Places each row below the terms that its level columns or its path name."""

    def __init__(self, columns: Iterable[Column | None], language: str, problems: Problems) -> None:
        known = [column for column in columns if column]
        self._numbers = sorted({c.level for c in known if c.field in ("level", "levelCode")})
        self._language = language
        self._problems = problems
        self._path: list[Entry] = []
        self._known: dict[tuple[Entry | None, str], Entry] = {}

    def place(self, row: Entry) -> list[Entry]:
        """The entries that the row adds: its own, and ancestors that have no row."""
        steps = self._steps(row)
        if not steps:
            return [row]
        start = 0  # The levels before the first one filled are those of the rows above.
        while not steps[start]:
            start += 1
        if start > len(self._path) or not all(steps[start:]):
            problem = f"'{steps[-1][0].text}' has no term in the level above it. Fill that in."
            self._problems.error(row.file, row.line, problem)
            return []
        del self._path[start:]
        added = []
        for step in steps[start:]:
            parent = self._path[-1] if self._path else None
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
        row.values = [v for v in row.values if v.column.field not in ("level", "levelCode", "path")]
        if steps and self._is_below(row, steps[-1]):
            steps.append(row.all("prefLabel", "notation"))
            row.values = [value for value in row.values if value not in steps[-1]]
        return steps

    def _level_steps(self, row: Entry) -> list[list[Value]]:
        by_level: dict[int, list[Value]] = {number: [] for number in self._numbers}
        for value in row.all("level", "levelCode"):
            field = "prefLabel" if value.column.field == "level" else "notation"
            step = by_level[value.column.level]
            step.append(value._replace(column=Column(field, value.column.language)))
        steps = list(by_level.values())
        # A branch that ends early may repeat its code in the remaining levels.
        while steps and (not steps[-1] or _repeats_code(steps)):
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
        column = Column("prefLabel", value.column.language)
        for depth, term in enumerate(path_steps(value.text)):
            if depth == len(steps):
                steps.append([])
            steps[depth].append(Value(column, term, value.line))
    return steps


def _code(step: list[Value]) -> str:
    return first_text(step, "notation")


def _repeats_code(steps: list[list[Value]]) -> bool:
    return len(steps) > 1 and bool(_code(steps[-1])) and _code(steps[-1]) == _code(steps[-2])


def _differ(entry: Entry, row: Entry) -> bool:
    for field in ("id", "notation"):
        if entry.first(field) and row.first(field) and entry.first(field) != row.first(field):
            return True
    return False
