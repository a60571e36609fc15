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
    """`revise` is given a row's cells and line. The copy is UTF-8, and that of a workbook CSV."""
    with unpacked_table(path, warn) as (file, scratch):
        if is_workbook(file):
            target.write("\ufeff")  # Without it Excel does not take CSV for UTF-8.
            write_rows(target, (revise(cells, line) for line, cells in sheet_rows(file, warn)))
            return
        file = as_utf8(file, scratch, options, warn)
        target.write("" if file.plain_utf8 else "\ufeff")
        table = Delimited(file, warn)
        for record in table.records():
            cells = revise(record.cells, record.line) if record.cells else []
            text = record.source if cells == record.cells else _respelled(record, cells, table)
            target.write(text[:-1] + file.line_end if text.endswith("\n") else text)


def _respelled(record: Record, cells: list[str], table: Delimited) -> str:
    rest, pieces = record.source, []
    for old, new in zip(record.cells, cells, strict=True):
        if table.quoted and (rest.lstrip(" ") if table.padded else rest).startswith('"'):
            old, new = _quoted(old), _quoted(new)
        elif table.delimiter in new:
            new = _quoted(new)
        padding, _, rest = rest.partition(old) if old else ("", "", rest)
        end = rest.find(table.delimiter) + 1
        pieces += [padding, new, rest[:end]]
        rest = rest[end:]
    return "".join(pieces) + rest


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
