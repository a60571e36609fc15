"""Mending CSV whose quotation marks are missing around a cell, or enclose a whole row."""

import csv
from collections import Counter

from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.header import header_position
from lodserver.convert.table.problems import Problems
from lodserver.rdf.reading.tables import Row


def mended_rows(
    file: str, rows: list[Row], delimiter: str, options: TableOptions, problems: Problems
) -> list[Row]:
    """The rows with the cells that their author meant, where the text leaves no doubt of them."""
    if not rows:
        return rows
    inner_delimiter = _inner_delimiter(rows, options)
    if inner_delimiter:
        delimiter = inner_delimiter
        rows = [(line, _cells_in(cells[0], delimiter)) for line, cells in rows]
        problem = "each row was saved as a single cell, and was split into its columns again."
        problems.doubt("one cell", file, rows[0][0], problem)
    if delimiter not in ",;":
        return rows
    position = header_position(rows, options)
    if position is None:
        widths = Counter(len(cells) for _, cells in rows)
        width, _ = widths.most_common(1)[0]
        return _rejoined(file, rows, width, delimiter, problems)
    _, header = rows[position]
    if any(cell.startswith(" ") for cell in header):
        return rows  # A space follows every delimiter, and so says nothing.
    body = _rejoined(file, rows[position + 1 :], len(header), delimiter, problems)
    return rows[: position + 1] + body


def _inner_delimiter(rows: list[Row], options: TableOptions) -> str:
    """The delimiter within rows that are one cell each, or "".

    A spreadsheet saves CSV so after it has opened it with the wrong delimiter.
    """
    if any("".join(cells[1:]).strip() for _, cells in rows):
        return ""
    line, cells = rows[0]
    if header_position([(line, cells)], options) is not None:
        return ""
    for delimiter in ",;\t":
        header = _cells_in(cells[0], delimiter)
        if len(header) > 1 and header_position([(line, header)], options) is not None:
            return delimiter
    return ""


def _cells_in(text: str, delimiter: str) -> list[str]:
    one_line = " ".join(text.splitlines())
    return next(csv.reader([one_line], delimiter=delimiter))


def _rejoined(
    file: str, rows: list[Row], width: int, delimiter: str, problems: Problems
) -> list[Row]:
    """The rows, where those with too many cells fit once "Bread, white" is one cell again."""
    most_fit = sum(len(cells) <= width for _, cells in rows) * 2 > len(rows)
    mended = []
    for line, cells in rows:
        # Some programs end every row with a delimiter that the header lacks.
        has_slipped = len(cells) > width and (most_fit or bool(cells[-1].strip()))
        if not has_slipped:
            mended.append((line, cells))
            continue
        joined = _joined_at_spaces(cells, delimiter)
        if len(joined) != width:
            mended.append((line, cells))
            continue
        mended.append((line, joined))
        for text in joined:
            if text not in cells:
                problem = f"'{text[:60]}' was read as one cell. Put quotation marks around it."
                problems.doubt("unquoted", file, line, problem)
    return mended


def _joined_at_spaces(cells: list[str], delimiter: str) -> list[str]:
    """The cells, with each one that begins with a space joined to the one before it."""
    joined = cells[:1]
    for cell in cells[1:]:
        if cell.startswith(" ") and cell.strip() and joined[-1].strip():
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined
