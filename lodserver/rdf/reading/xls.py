"""The sheets of an xls workbook, as Excel wrote them until 2003."""

import io
from typing import Any

import xlrd

from lodserver.errors import InputError
from lodserver.rdf.reading.sheet import SAVE_AS, Sheet, as_shown
from lodserver.rdf.reading.unpacking import InputFile


def xls_sheets(file: InputFile) -> list[Sheet]:
    """All the sheets, in their order."""
    try:
        book = xlrd.open_workbook(
            file_contents=file.path.read_bytes(), formatting_info=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError:
        problem = f"this Office file is protected, or no workbook. {SAVE_AS}"
        raise InputError(file.name, problem) from None
    return [_read(file, book, worksheet) for worksheet in book.sheets()]


def _read(file: InputFile, book: Any, worksheet: Any) -> Sheet:
    sheet = Sheet(worksheet.name, hidden=bool(worksheet.visibility))
    for row, cells in enumerate(worksheet.get_rows(), 1):
        texts = []
        for number, cell in enumerate(cells):
            text = ""
            if cell.ctype == xlrd.XL_CELL_ERROR:
                sheet.note_error(file.name, row, number, xlrd.error_text_from_code[cell.value])
            elif cell.value != "":
                style = book.xf_list[cell.xf_index]
                text = "\t" * style.alignment.indent_level + _shown(book, cell, style)
                if book.font_list[style.font_index].struck_out:
                    sheet.struck.add((row, number))
            texts.append(text)
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            sheet.rows.append((row, texts))
    return sheet


def _shown(book: Any, cell: Any, style: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return as_shown(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return as_shown(bool(cell.value))
    return as_shown(cell.value, book.format_map[style.format_key].format_str or "")
