"""The sheets of an xlsx workbook."""

import re
import warnings
from contextlib import closing
from typing import Any

import openpyxl

from lodserver.errors import InputError
from lodserver.rdf.reading.sheet import Sheet, as_shown, check_size
from lodserver.rdf.reading.unpacking import InputFile

_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def xlsx_sheets(file: InputFile) -> list[Sheet]:
    """All the sheets, in their order."""
    options = {"read_only": True, "data_only": True, "keep_links": False}
    with (
        file.path.open("rb") as stream,
        warnings.catch_warnings(action="ignore"),
        closing(openpyxl.load_workbook(stream, **options)) as book,
    ):
        return [_read(file, worksheet) for worksheet in book.worksheets]


def check_formulas(file: InputFile, part: bytes) -> None:
    """Refuses a part of the file that has a formula without a value."""
    formula = b"<f" in part and _UNCALCULATED.search(part)  # The first test is much faster.
    if formula:
        raise InputError(
            file.name,
            f"the formula in cell {formula[1].decode()} has no value yet. "
            "Open the workbook in a spreadsheet program and save it.",
        )


def _read(file: InputFile, worksheet: Any) -> Sheet:
    sheet = Sheet(worksheet.title, hidden=worksheet.sheet_state != "visible")
    worksheet.reset_dimensions()  # Some programs state a size that is too small.
    count = 0
    for row, cells in enumerate(worksheet.iter_rows(), 1):
        count += len(cells)
        check_size(file.name, row, count)
        texts: list[str] = []
        for number, cell in enumerate(cells):
            if cell.value is not None:
                texts += [""] * (number - len(texts))
                texts.append(_text(file, sheet, row, number, cell))
        if texts:
            sheet.rows.append((row, texts))
    return sheet


def _text(file: InputFile, sheet: Sheet, row: int, number: int, cell: Any) -> str:
    if cell.data_type == "e":
        sheet.note_error(file.name, row, number, cell.value)
        return ""
    if not cell.has_style:
        return as_shown(cell.value)
    text = as_shown(cell.value, cell.number_format or "")
    if not text:
        return ""
    if cell.font.strike:
        sheet.struck.add((row, number))
    return "\t" * int(cell.alignment.indent) + text
