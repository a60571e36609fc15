"""Finding a recipe's tables and their columns in a file."""

import re
from dataclasses import dataclass, field

from lodserver.convert.table.columns import Column
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.recipe.area import Area, area_of
from lodserver.convert.table.recipe.keys import comparable, keys_of, lettered, positions_of
from lodserver.convert.table.recipe.model import Table
from lodserver.rdf.reading.sheet import Sheet, letter_of
from lodserver.rdf.reading.tables import Row

_WHOLE = Area(0, 1, None, None)


@dataclass(eq=False)
class Placed:
    """A table where it was found. Columns are counted from the sheet's first, which is 0."""

    table: Table
    sheet: Sheet
    name: str  # Of the sheet, for messages.
    area: Area
    headings: list[str] = field(default_factory=list)  # One for each column of the area.
    body: list[Row] = field(default_factory=list)  # Whole rows of the sheet.
    numbers: dict[str, int] = field(default_factory=dict)  # Of the recipe's columns, by key.
    new: dict[int, str] = field(default_factory=dict)  # The columns that the recipe lacks.
    is_as_described: bool = True

    @property
    def span(self) -> range:
        """The numbers of its columns."""
        return range(self.area.left, self.area.left + len(self.headings))

    @property
    def columns(self) -> dict[int, Column]:
        """Its columns by their numbers, in the order in which their values count."""
        columns = {}
        for key, column in self.table.columns.items():
            if key in self.numbers:
                number = self.numbers[key]
                heading = " ".join(self.headings[number - self.area.left].split())
                columns[number] = column._replace(
                    heading=heading or f"column {number + 1}",
                    letter=letter_of(number),
                    name=key,
                    missing=column.missing or self.table.missing,
                    split=column.split or self.table.split,
                )
        return columns

    def filled(self, number: int) -> list[str]:
        """The cells of a column that are not empty."""
        cells = [cells[number].strip() for _, cells in self.body if number < len(cells)]
        return [cell for cell in cells if cell]


def place_tables(source: Source, tables: list[Table], problems: Problems) -> list[Placed]:
    """Each table in its place. A column that is new or gone is noted as an error."""
    found: list[Placed] = []
    for table in tables:
        sheet = source.sheet(table.sheet)
        placed = Placed(table, sheet, source.name_of(sheet), area_of(table.cells) or _WHOLE)
        if table.has_rows and table.header:
            _find_header(placed, [other for other in found if other.sheet is sheet])
        found.append(placed)
    for placed in found:
        others = [o for o in found if o.sheet is placed.sheet and o is not placed]
        _take_cells(placed, [other.area for other in others if other.table.has_rows])
        if placed.table.has_rows:
            if not source.is_workbook and placed.table.header:
                _check_slips(placed, problems)
            _match_columns(placed, problems)
    return found


def _find_header(placed: Placed, earlier: list[Placed]) -> None:
    """Moves the area to the row that has most of the recipe's headings, the nearest of those."""
    area = placed.area
    wanted = set(map(comparable, placed.table.columns))
    taken = {other.area.top for other in earlier if other.area.left == area.left}
    rows = [(row, cells) for row, cells in placed.sheet.rows if row not in taken]
    best, most = area.top, 0
    for row, cells in sorted(rows, key=lambda row: abs(row[0] - area.top)):
        cells = cells[area.left : None if area.right is None else area.right + 1]
        count = len(wanted.intersection(comparable(cell) for cell in cells if cell))
        is_whole = len(positions_of(list(placed.table.columns), cells, area.left)) == len(wanted)
        if count > most:
            best, most = row, count
        if is_whole and (count == len(wanted) or row == area.top):
            break
    if not most:
        best = min((row for row, _ in rows if row >= area.top), default=area.top)
    bottom = area.bottom and area.bottom + best - area.top
    placed.area = area._replace(top=best, bottom=bottom)


def _take_cells(placed: Placed, others: list[Area]) -> None:
    """Gives a table its headings and rows. Where it is open, it ends at the next table."""
    left, top, right, bottom = placed.area
    rows = [(row, cells) for row, cells in placed.sheet.rows if top <= row <= (bottom or row)]
    width = max((len(cells) for _, cells in rows), default=0)
    beside = [other.left for other in others if other.left > left and other.top <= top + 1]
    limit = min(beside, default=width)
    header = rows[0][1] if rows and rows[0][0] == top and placed.table.header else []
    end = limit if right is None else right + 1
    while end < min(limit, len(header)) and header[end].strip():
        end += 1  # A column that was added at the right belongs to the table.
    below = [other.top for other in others if other.top > top and left <= other.left < end]
    next_top = min(below, default=None)
    placed.headings = (header + [""] * end)[left:end]
    first = top + 1 if placed.table.header and placed.table.has_rows else top
    placed.body = [(row, cells) for row, cells in rows if first <= row < (next_top or row + 1)]


def _match_columns(placed: Placed, problems: Problems) -> None:
    left, top = placed.area.left, placed.area.top
    positions = positions_of(list(placed.table.columns), placed.headings, left)
    placed.numbers = {key: left + position for key, position in positions.items()}
    new = {}
    for number, key in enumerate(keys_of(placed.headings, left), left):
        has_content = placed.headings[number - left].strip() or placed.filled(number)
        if number not in placed.numbers.values() and has_content:
            new[number] = key
    # A column without a heading is not seen while it is empty.
    gone = [key for key in placed.table.columns if key not in positions]
    gone = [key for key in gone if not _may_be_unseen(key, placed)]
    for key in gone:
        problem = f"the recipe's column '{key}' is missing."
        if len(gone) == len(new) == 1:
            problem += f" Is it now called '{next(iter(new.values()))}'?"
        problems.error(placed.name, top, f"{problem} Restore it, or correct the recipe.")
    for number, key in new.items():
        problem = (
            f"the column '{key}' is not in the recipe. "
            "Say what it holds: above the column in the workbench, "
            f'or with a line under [table.columns], such as "{key}" = "ignore".'
        )
        problems.error(placed.name, top, problem, letter_of(number))
    placed.new = new
    placed.is_as_described = not gone and not new


def _may_be_unseen(key: str, placed: Placed) -> bool:
    is_unread = placed.table.columns[key].field == "ignore"
    return is_unread and lettered(key) is not None and not re.fullmatch("[A-Z]{2}", key)


def _check_slips(placed: Placed, problems: Problems) -> None:
    """Notes the cells of CSV that stand beyond the header, where a comma has pushed them."""
    width = len(dict(placed.sheet.rows).get(placed.area.top, []))
    if not width or placed.area.right is not None:
        return
    del placed.headings[max(width - placed.area.left, 0) :]
    for row, cells in placed.body:
        extra = [cell.strip() for cell in cells[width:] if cell.strip()]
        if extra:
            problem = (
                f"'{extra[0][:60]}' stands beyond the last column of the header. Name its column, "
                "or put quotation marks around a cell that has a comma or semicolon in it."
            )
            problems.error(placed.name, row, problem)
