"""A hierarchy laid out in level columns: as whole paths, as a staircase, or a mixture."""

from collections.abc import Iterable

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Problems, Value


class Levels:
    def __init__(self, columns: Iterable[Column | None], language: str, problems: Problems) -> None:
        self._numbers = sorted({c.level for c in columns if c and c.field == "level"})
        self._language = language
        self._problems = problems
        self._path: list[Entry] = []
        self._known: dict[tuple[Entry | None, str], Entry] = {}

    def place(self, row: Entry) -> list[Entry]:
        """The entries that the row adds: its own, and ancestors that have no row."""
        steps = self._steps(row)
        if not steps:
            return [row]
        start = next(depth for depth, labels in enumerate(steps) if labels)
        if start > len(self._path) or not all(steps[start:]):
            problem = f"'{steps[-1][0].text}' has no term in the level above it. Fill that in."
            self._problems.error(row.file, row.line, problem)
            return []
        del self._path[start:]
        added = []
        for labels in steps[start:]:
            parent = self._path[-1] if self._path else None
            key = (parent, " ".join(labels[0].text.split()))
            entry = self._known.get(key)
            if entry is None or (labels is steps[-1] and _differ(entry, row)):
                entry = self._known[key] = Entry(row.file, row.line, parent=parent)
                added.append(entry)
            present = {(value.column, value.text) for value in entry.values}
            entry.values += [v for v in labels if (v.column, v.text) not in present]
            self._path.append(entry)
        self._path[-1].values += row.values
        return added

    def _steps(self, row: Entry) -> list[list[Value]]:
        """Takes the labels of each level out of the row, down to the last that is filled."""
        if not (cells := row.all("level")):
            return []
        steps = [
            [
                value._replace(column=Column("prefLabel", value.column.language))
                for value in cells
                if value.column.level == number
            ]
            for number in self._numbers
        ]
        while not steps[-1]:
            steps.pop()
        last = {value.column.language or self._language: value.text for value in steps[-1]}
        own = row.all("prefLabel")
        # A term column either translates the last level, or holds a term below it.
        below = any(last.get(v.column.language or self._language, v.text) != v.text for v in own)
        row.values = [v for v in row.values if v not in cells and not (below and v in own)]
        return [*steps, own] if below else steps


def _differ(entry: Entry, row: Entry) -> bool:
    pairs = ((entry.first(field), row.first(field)) for field in ("id", "notation"))
    return any(known and given and known != given for known, given in pairs)
