"""The one reader of tables: CSV, TSV and workbooks, in any encoding, compressed or not."""

import re
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from lodserver.errors import InputError
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.delimited import Delimited
from lodserver.rdf.reading.options import MAX_TITLE_ROWS, ReadOptions
from lodserver.rdf.reading.unpacking import TABLE_SUFFIXES as TABLE_SUFFIXES
from lodserver.rdf.reading.unpacking import InputFile, Unpacker
from lodserver.rdf.reading.workbook import is_workbook, sheet_rows
from lodserver.rdf.writing.files import from_text

_FENCE = re.compile(r"\s*`{3,}\s*\w*\s*")

Row = tuple[int, list[str]]  # The line on which it starts, and its cells.


def read_rows(path: Path, options: ReadOptions, warn: Callable[[str], None]) -> Iterator[Row]:
    """The line on which each row starts, and its cells untrimmed. Empty rows are skipped."""
    with unpacked_table(path, warn) as (file, scratch):
        if is_workbook(file):
            yield from workbook_rows(file, warn)
        else:
            yield from text_rows(as_utf8(file, scratch, options, warn), warn)


def read_records(
    path: Path, columns: Collection[str], options: ReadOptions, warn: Callable[[str], None]
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the trimmed cells of each row below the header that has all of `columns`.

    Their case and spacing in the header do not matter. Any other column goes by its `column_key`.
    """
    expected = {column_key(name): name for name in columns}
    rows = read_rows(path, options, warn)
    for line, header in islice(rows, MAX_TITLE_ROWS + 1):
        keys = [column_key(cell) for cell in header]
        if expected.keys() <= set(keys):
            twice = [name for key, name in expected.items() if keys.count(key) > 1]
            if twice:
                raise InputError(str(path), f"two columns are named {twice[0]}. Rename one.", line)
            break
    else:
        problem = f"no row names the columns {', '.join(columns)}. Put them in the first row."
        raise InputError(str(path), problem)
    names = [expected.get(key, key) for key in keys]
    for line, cells in fitted(str(path), rows, len(header)):
        yield line, {name: cell for name, cell in zip(names, cells, strict=True) if name}


def column_key(name: str) -> str:
    """A heading in the form in which it is compared: `target_label` for `Target label`."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def fitted(name: str, rows: Iterable[Row], width: int) -> Iterator[Row]:
    """The rows with `width` trimmed cells each. One that has more has slipped."""
    for line, cells in rows:
        extra = [cell.strip() for cell in cells[width:] if cell.strip()]
        if extra:
            raise InputError(
                name,
                f"'{extra[0][:60]}' stands beyond the last column of the header. Name its column, "
                "or put quotation marks around a cell that has a comma or semicolon in it.",
                line,
            )
        yield line, [cell.strip() for cell in cells[:width]] + [""] * (width - len(cells))


@contextmanager
def unpacked_table(path: Path, warn: Callable[[str], None]) -> Iterator[tuple[InputFile, Path]]:
    """The one table at `path`, and a scratch folder."""
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        file, *others = Unpacker(Path(folder), warn, TABLE_SUFFIXES).files([path])
        if others:
            raise InputError(str(path), f"it holds {len(others) + 1} tables. Give one of them.")
        yield file, Path(folder)


def workbook_rows(file: InputFile, warn: Callable[[str], None]) -> Iterator[Row]:
    """The rows of a workbook's first sheet, without empty ones."""
    return filled_rows(sheet_rows(file, warn))


def text_rows(decoded: InputFile, warn: Callable[[str], None]) -> Iterator[Row]:
    """The rows of a CSV or TSV file in UTF-8, without empty ones."""
    return delimited_rows(decoded.name, Delimited(decoded, warn), warn)


def delimited_rows(name: str, table: Delimited, warn: Callable[[str], None]) -> Iterator[Row]:
    """The rows of `text_rows`, for a caller that needs the table's delimiter too."""
    rows = filled_rows((record.line, record.cells) for record in table.records())
    return without_fences(name, rows, warn)


def without_fences(name: str, rows: Iterable[Row], warn: Callable[[str], None]) -> Iterator[Row]:
    """The rows without Markdown's code fences, and without the text that follows a pair of them."""
    fences = 0
    for line, cells in rows:
        if _FENCE.fullmatch(cells[0]) and not any(map(str.strip, cells[1:])):
            fences += 1
            warn(f"{name}, line {line}: left out the Markdown fence {cells[0].strip()}.")
        elif fences and fences % 2 == 0:
            warn(f"{name}, line {line}: left out this line, which is outside the Markdown fences.")
        else:
            yield line, cells


def filled_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that are not empty, without the apostrophes that keep a cell from being run."""
    for line, cells in rows:
        if any(map(str.strip, cells)):
            yield line, [from_text(cell) for cell in cells]
