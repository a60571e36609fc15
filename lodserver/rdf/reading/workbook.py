"""Rows of an xlsx workbook, as the text that the spreadsheet shows."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from lodserver.errors import InputError, LodserverError
from lodserver.rdf.reading.options import MAX_SHEET_CELLS, MAX_SHEET_ROWS
from lodserver.rdf.reading.unpacking import InputFile

_SAVE_AS = "Save it as xlsx without a password, or as CSV."
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_DIGITS_FORMAT = re.compile(r"(0+)(?:\.(0+))?")
_PATTERN_FORMAT = re.compile(r'0+(?:(?:\\[^0]|"[^"0]+"|[- ])0+)+')


@dataclass
class Sheet:
    """One sheet of a workbook: the line and the cells of each row."""

    title: str
    hidden: bool = False
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)  # Line and column of each such cell.
    # By column. They are kept for later, since they matter only where a column is used.
    faults: dict[int, InputError] = field(default_factory=dict)


def is_workbook(file: InputFile) -> bool:
    """Whether the file begins as a ZIP archive or an old Office file does."""
    return file.head(4) in (b"PK\3\4", b"\xd0\xcf\x11\xe0")


def sheet_rows(file: InputFile, warn: Callable[[str], None]) -> list[tuple[int, list[str]]]:
    """The rows of the first visible sheet that has any."""
    with _filled_sheets(file) as (first, *others):
        if others:
            names = ", ".join(f"'{sheet.title}'" for sheet in others)
            warn(
                f"{file.name}: read the sheet '{first.title}' and left out {names}. "
                "To read another, move it to the front or save it as a file of its own."
            )
        rows = []
        for line, cells in _cells(file, first):
            rows.append((line, [_shown(file, cell) for cell in cells]))
        return rows


def all_sheets(file: InputFile) -> list[Sheet]:
    """The sheets that have content, the visible ones first. An indented cell begins with tabs."""
    with _filled_sheets(file) as sheets:
        return [_read(file, sheet) for sheet in sheets]


def _read(file: InputFile, worksheet: Any) -> Sheet:
    sheet = Sheet(worksheet.title, hidden=worksheet.sheet_state != "visible")
    for line, row in _cells(file, worksheet):
        texts = []
        for number, cell in enumerate(row):
            try:
                text = _shown(file, cell)
            except InputError as error:
                sheet.faults.setdefault(number, error)
                text = ""
            if text and cell.has_style:
                text = "\t" * int(cell.alignment.indent) + text
                if cell.font.strike:
                    sheet.struck.add((line, number))
            texts.append(text)
        sheet.rows.append((line, texts))
    return sheet


@contextmanager
def _filled_sheets(file: InputFile) -> Iterator[list[Any]]:
    import openpyxl  # Takes a fifth of a second, which CSV files need not pay.

    options = {"read_only": True, "data_only": True, "keep_links": False}
    try:
        _check(file)
        with (
            file.path.open("rb") as stream,
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(stream, **options)) as book,
        ):
            sheets = [sheet for sheet in book.worksheets if any(_cells(file, sheet))]
            if not sheets:
                raise InputError(file.name, "the workbook is empty. Export it again.")
            yield sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible")
    except LodserverError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part provokes.
        problem = f"the workbook is damaged ({type(error).__name__}). {_SAVE_AS}"
        raise InputError(file.name, problem) from None


def _check(file: InputFile) -> None:
    """Refuses what is no xlsx file, declares XML entities, or has a formula without a value."""
    if file.head(2) != b"PK":
        raise InputError(file.name, f"this is an old or protected Office file. {_SAVE_AS}")
    with zipfile.ZipFile(file.path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(file.name, f"this office document is not in xlsx format. {_SAVE_AS}")
        for name in archive.namelist():
            if not name.endswith((".xml", ".rels")):
                continue
            part = archive.read(name)
            if b"<!ENTITY" in part.replace(b"\0", b""):
                raise InputError(file.name, f"the workbook declares XML entities. {_SAVE_AS}")
            if b"<f" not in part:
                continue  # Much faster than the pattern.
            formula = _UNCALCULATED.search(part)
            if formula:
                raise InputError(
                    file.name,
                    f"the formula in cell {formula[1].decode()} has no value yet. "
                    "Open the workbook in a spreadsheet program and save it.",
                )


def _cells(file: InputFile, sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """The line and the cells of each row that has values, up to the last of these."""
    sheet.reset_dimensions()  # Some programs state a size that is too small.
    count = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        if line > MAX_SHEET_ROWS or count > MAX_SHEET_CELLS:
            raise InputError(
                file.name,
                f"the sheet is beyond the limit of {MAX_SHEET_ROWS:,} rows or "
                f"{MAX_SHEET_CELLS:,} cells. Save it as CSV.",
            )
        filled = [number for number, cell in enumerate(row) if cell.value is not None]
        if filled:
            yield line, row[: filled[-1] + 1]


def _shown(file: InputFile, cell: Any) -> str:
    """The text that the spreadsheet shows in a cell."""
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        problem = f"cell {cell.coordinate} shows the error {value}. Correct its formula."
        raise InputError(file.name, problem, cell.row)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return re.sub(r"(?:_x000D_|\r)\n?", "\n", str(value))


def _number(value: float, format_: str) -> str:
    """A number with the zeros that the cell's format adds, as in 007, 1.10 or 01-02."""
    whole, _, fraction = _in_digits(value).partition(".")
    places = format_.count("0")
    digits = _DIGITS_FORMAT.fullmatch(format_)
    if digits:
        leading, trailing = digits.groups("")
        width = len(leading)
        if value < 0:
            width += 1  # For the sign.
        whole = whole.zfill(width)
        fraction = fraction.ljust(len(trailing), "0")
    elif _PATTERN_FORMAT.fullmatch(format_) and not fraction and 0 <= value < 10**places:
        template = re.sub(r'[\\"{}]', "", format_).replace("0", "{}")
        return template.format(*whole.zfill(places))
    if fraction:
        return f"{whole}.{fraction}"
    return whole


def _in_digits(value: float) -> str:
    """A number without an exponent, and to the 15 digits that a spreadsheet keeps of a fraction."""
    if value % 1:
        return format(Decimal(f"{value:.15g}"), "f")
    return str(int(value))
