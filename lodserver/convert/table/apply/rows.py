"""From the rows of one table to entries."""

import re

from lodserver.convert.table.apply.cells import squeezed
from lodserver.convert.table.apply.cleaning import Cells, Cleaner
from lodserver.convert.table.apply.levels import Levels
from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.keys import positions_of
from lodserver.rdf.reading.sheet import letter_of

# Such as "12 - Tools > Saws".
ID_AND_TEXT = re.compile(
    r"(?s)(?P<code>\S*\d\S*|\S+://\S+)(?: +[-–:=] +|\s*[\t,;:]\s*)(?P<text>\S.*)"
)
# Such as "1.2 Saws", "B) Saws" or "IV. Saws".
CODE_AND_TEXT = re.compile(
    r"(?s)(?P<code>[A-Z]{0,3}\d[\w.-]*?|[A-Z]|[IVXL]+)[.):]?(?: +[-–:])?\s+(?P<text>\S.*)"
)
_WORD_AND_TEXT = re.compile(r"(?s)(?P<code>\S+?)[.):]?(?: +[-–:=])?\s+(?P<text>\S.*)")


class RowReader:
    """Makes the entries of a table, with the parents that its levels and sections give them."""

    def __init__(self, placed: Placed, language: str, problems: Problems) -> None:
        self._placed = placed
        self._table = placed.table
        self._problems = problems
        self._columns = placed.columns
        self._levels = Levels(self._columns.values(), language, problems)
        self._subjects = self._subject_columns()
        self._relations = {name.casefold(): kind for name, kind in self._table.relations.items()}
        self._section: Entry | None = None
        self._sections: dict[str, Entry] = {}

    def entries(self) -> list[Entry]:
        """An entry for each row, and for each level above it that has none."""
        entries = self._section_above()
        for row, cells in Cleaner(self._placed, self._problems.ledger).rows():
            if self._table.sections and list(cells) == [self._placed.area.left]:
                entries += self._begin_section(row, cells[self._placed.area.left])
                continue
            values = self._values(row, cells)
            if any(value.column.field != "ignore" for value in values):
                entries += self._levels.place(Entry(self._placed.name, row, values))
                self._put_in_section(entries, row)
        for entry in entries:
            entry.table = self._table
        return entries

    def _values(self, row: int, cells: Cells) -> list[Value]:
        values = []
        for number, column in self._columns.items():
            text = cells.get(number)
            if not text:
                continue
            if column.field == "ignore":
                reason = "it repeats the parent's name" if column.key else "its column is ignored"
                self._problems.ledger.explain(self._placed.name, row, column.letter, reason)
                if not column.key:
                    continue
            holder = cells.get(self._subjects[number], "") if number in self._subjects else ""
            value = Value(column, text, row, holder)
            values += self._code_and_label(value) if column.starts_with else [value]
        if self._relations or any(value.column.field == "target" for value in values):
            return self._with_relations(values)
        return values

    def _code_and_label(self, value: Value) -> list[Value]:
        column = value.column
        patterns = [CODE_AND_TEXT, _WORD_AND_TEXT]
        if column.starts_with == "id":
            patterns.insert(0, ID_AND_TEXT)
        match = next(filter(None, (pattern.fullmatch(value.text) for pattern in patterns)), None)
        if not match:
            problem = f"'{value.text[:60]}' is not a code followed by a label. Add what is missing."
            self._problems.error(self._placed.name, value.line, problem, column.letter)
            return [value]
        label = value._replace(text=match["text"])
        if column.starts_with == "ignore":
            return [label]
        is_level_code = column.field == "level" and column.starts_with == "notation"
        field = "levelCode" if is_level_code else column.starts_with
        code = Column(field, level=column.level, heading=column.heading, letter=column.letter)
        return [label, Value(code, match["code"], value.line)]

    def _with_relations(self, values: list[Value]) -> list[Value]:
        """The values, with the other term in the field that the row's kind of relation gives."""
        kept = [value for value in values if value.column.field not in ("relation", "target")]
        kinds = [value for value in values if value.column.field == "relation"]
        name, ledger = self._placed.name, self._problems.ledger
        for kind in kinds:
            ledger.explain(name, kind.line, kind.column.letter, "its row gives no other term")
        for value in values:
            if value.column.field != "target":
                continue
            meaning = self._relations.get(kinds[0].text.casefold()) if kinds else None
            if not meaning:
                self._note_unknown_relation(value, kinds)
            elif meaning.field == "ignore":
                for left in (value, *kinds):
                    ledger.explain(name, left.line, left.column.letter, "its relation is ignored")
            else:
                ledger.settle(name, value.line, kinds[0].column.letter)
                kept.append(value._replace(column=_as_in_column(meaning, value.column)))
        return kept

    def _note_unknown_relation(self, target: Value, kinds: list[Value]) -> None:
        if not kinds:
            problem = f"no kind of relation stands beside '{target.text[:60]}'. Fill it in."
            self._problems.error(self._placed.name, target.line, problem, target.column.letter)
            return
        problem = (
            f"the relation '{kinds[0].text[:60]}' is not in the recipe. "
            "Say what it means, under [table.relations]."
        )
        self._problems.error(self._placed.name, target.line, problem, kinds[0].column.letter)

    def _section_above(self) -> list[Entry]:
        """The first section, if its row stands above the header."""
        left, top = self._placed.area.left, self._placed.area.top
        above = [(row, cells) for row, cells in self._placed.sheet.rows if row < top]
        if not (self._table.sections and self._table.header and above):
            return []
        row, cells = above[-1]
        first, *others = [cell.strip() for cell in cells[left : self._placed.span.stop]] or [""]
        if not first or any(others) or row in self._table.skip or first in self._table.skip:
            return []
        return self._begin_section(row, first)

    def _begin_section(self, row: int, text: str) -> list[Entry]:
        named = [c for c in self._columns.values() if c.field in ("prefLabel", "level", "path")]
        like = named[0] if named else Column("")
        letter = letter_of(self._placed.area.left)
        column = Column("prefLabel", like.language, letter=letter, starts_with=like.starts_with)
        label = Value(column, text, row)
        values = self._code_and_label(label) if column.starts_with else [label]
        section = Entry(self._placed.name, row, values)
        self._section = self._sections.setdefault(squeezed(text), section)
        self._levels.begin_below(self._section)
        if self._section is section:
            return [section]
        self._problems.ledger.use(section, label)
        return []

    def _put_in_section(self, entries: list[Entry], row: int) -> None:
        if self._section and entries and entries[-1].line == row:
            entry = entries[-1]
            if not entry.parent and not entry.all("broader"):
                entry.parent = self._section

    def _subject_columns(self) -> dict[int, int]:
        """For each column that is about the IRI in another, the number of that other."""
        subjects = {}
        for number, column in self._columns.items():
            if not column.subject or not self._placed.filled(number):
                continue
            position = position_called(self._placed.headings, column.subject)
            if position is None:
                problem = (
                    f"'{column.heading}' is about the column '{column.subject}', but there is "
                    "none. Give that column's letter or heading."
                )
                self._problems.error(self._placed.name, self._placed.area.top, problem)
            else:
                subjects[number] = self._placed.area.left + position
        return subjects


def position_called(headings: list[str], name: str) -> int | None:
    """The column that has this name as its heading, its `id` parameter or its letter."""
    id_parameter = re.compile(rf"""\bid\s*=\s*["']?{re.escape(name)}["') ]""")
    for number, heading in enumerate(headings):
        if heading.partition("(")[0].strip() == name or id_parameter.search(heading):
            return number
    return positions_of([name], headings).get(name)


def _as_in_column(meaning: Column, column: Column) -> Column:
    """A relation's meaning, with the details of the column that has the other term."""
    stated = {name: value for name, value in meaning._asdict().items() if value}
    return column._replace(**stated)
