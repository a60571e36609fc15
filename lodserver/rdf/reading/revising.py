"""Copying a table with some cells changed, and all else as it was written."""

from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.delimited import Delimited, Record
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import unpacked_table
from lodserver.rdf.reading.workbook import is_workbook, sheet_rows
from lodserver.rdf.writing.files import write_rows


def copy_revised(
    path: Path,
    target: TextIO,
    revise: Callable[[list[str], int], list[str]],
    options: ReadOptions,
    warn: Callable[[str], None],
) -> None:
    """Copies the table at `path` to `target`, with the cells that `revise` returns for each row.

    `revise` is given a row's cells and line. The copy is UTF-8, and that of a workbook is CSV.
    """
    with unpacked_table(path, warn) as (file, scratch):
        if is_workbook(file):
            target.write("\ufeff")  # Without it Excel does not take CSV for UTF-8.
            write_rows(target, (revise(cells, line) for line, cells in sheet_rows(file, warn)))
            return
        file = as_utf8(file, scratch, options, warn)
        if not file.plain_utf8:
            target.write("\ufeff")
        table = Delimited(file, warn)
        for record in table.records():
            text = record.source
            if record.cells:
                cells = revise(record.cells, record.line)
                if cells != record.cells:
                    text = _respelled(record, cells, table)
            if text.endswith("\n"):
                text = text.removesuffix("\n") + file.line_end
            target.write(text)


def _respelled(record: Record, cells: list[str], table: Delimited) -> str:
    """The source of a record with new cells, in the quotation marks and padding of the old."""
    rest = record.source
    pieces = []
    for old, new in zip(record.cells, cells, strict=True):
        if _starts_with_quoted_cell(rest, table):
            old = _quoted(old)
            new = _quoted(new)
        elif table.delimiter in new:
            new = _quoted(new)
        padding = ""
        if old:
            padding, _, rest = rest.partition(old)
        next_cell = rest.find(table.delimiter) + 1
        pieces += [padding, new, rest[:next_cell]]
        rest = rest[next_cell:]
    return "".join(pieces) + rest


def _starts_with_quoted_cell(source: str, table: Delimited) -> bool:
    if table.padded:
        source = source.lstrip(" ")
    return table.quoted and source.startswith('"')


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
