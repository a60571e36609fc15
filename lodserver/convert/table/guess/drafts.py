"""From a grid whose columns have their meanings to a table of a recipe."""

import re
from collections import Counter
from collections.abc import Collection

from lodserver.convert.table.apply.dates import order_of
from lodserver.convert.table.apply.properties import holds_dates
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.grid import Grid
from lodserver.convert.table.guess.paths import path_mark
from lodserver.convert.table.recipe.keys import keys_of
from lodserver.convert.table.recipe.model import Table

_DATE_FORMATS = {"DMY": "DD{0}MM{0}YYYY", "MDY": "MM{0}DD{0}YYYY"}


def draft_of(grid: Grid, top: int, filled: Collection[int]) -> Table:
    """The table that begins in row `top`, and is read as the grid was.

    `filled` are the columns that had any cell before the grid was tidied.
    """
    table = Table(cells=f"A{top}", header=bool(grid.line), help_rows=grid.help_rows)
    table.skip = list(dict.fromkeys(grid.skipped))
    keys = keys_of(grid.header)
    numbers = list(range(len(keys)))
    if not grid.guessed.issuperset(grid.having("prefLabel")):
        # An IRI is made from the first label, and a guessed translation must not change it.
        numbers.sort(key=lambda n: n in grid.guessed and grid.column(n).field != "ignore")
    for number in numbers:
        if not (grid.header[number].strip() or number in filled):
            continue
        table.columns[keys[number]] = _column(grid, number)
        remark = _remark(grid, number)
        if remark:
            table.remarks[keys[number]] = remark
    return table


def _column(grid: Grid, number: int) -> Column:
    column = grid.columns[number] or Column("ignore")
    if column.field not in ("property", "link"):
        column = column._replace(predicate="")
    if column.field == "path":
        column = column._replace(separator=path_mark(grid.filled(number)))
    if holds_dates(column):
        column = column._replace(date=_date_format(grid.filled(number)))
    details = grid.details.get(number, {})
    if "fills" in details:
        column = Column("ignore")
    return column._replace(**details)


def _date_format(cells: list[str]) -> str:
    """The format of a column's dates, if some of them leave no doubt of it and none disagrees."""
    telling = {cell: order_of(cell) for cell in cells if order_of(cell)}
    clear = {cell: order for cell, order in telling.items() if not _is_symmetric(cell)}
    if len(set(clear.values())) != 1:
        return ""
    cell, order = next(iter(clear.items()))
    return _DATE_FORMATS[order].format(cell.lstrip("0123456789")[0])


def _is_symmetric(cell: str) -> bool:
    first, second, *_ = re.findall(r"\d+", cell)
    return int(first) == int(second)


def _remark(grid: Grid, number: int) -> str:
    cells = grid.filled(number)
    if not cells:
        return ""
    example = " ".join(cells[0].split())[:40]
    if not grid.columns[number]:
        return f"its meaning is unknown. It has '{example}'"
    return f"guessed from cells such as '{example}'" if number in grid.guessed else ""


def guess_identity(table: Table, entries: list[Entry], options: TableOptions) -> None:
    """Says what makes two rows one concept, so that an IRI is as short as it can be."""
    usual = table.told_apart_by
    if options.merge_repeated:
        table.identity = "id or label"
    elif usual == "notation" and not _have_own_codes(entries):
        table.identity = "path"
    else:
        table.identity = usual
    table.short_iris = table.identity == "path"


def _have_own_codes(entries: list[Entry]) -> bool:
    """Whether no code is that of two rows, but for rows in several languages."""
    codes = Counter(entry.first("notation") for entry in entries if not entry.all("language"))
    del codes[""]
    return all(count == 1 for count in codes.values())
