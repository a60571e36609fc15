"""Rows of a workbook in xlsx, xls or ods, as the text that the spreadsheet shows."""

import zipfile
from collections.abc import Callable

from lodserver.errors import InputError, LodserverError
from lodserver.rdf.reading.ods import ods_sheets
from lodserver.rdf.reading.sheet import SAVE_AS, Sheet
from lodserver.rdf.reading.unpacking import InputFile

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(file: InputFile) -> bool:
    """Whether the file begins as a ZIP archive or an old Office file does."""
    return file.head(4) in (b"PK\3\4", _OLD_OFFICE)


def sheet_rows(file: InputFile, warn: Callable[[str], None]) -> list[tuple[int, list[str]]]:
    """The rows of the first visible sheet that has any."""
    first, *others = all_sheets(file)
    if others:
        names = ", ".join(f"'{sheet.title}'" for sheet in others)
        warn(
            f"{file.name}: read the sheet '{first.title}' and left out {names}. "
            "To read another, move it to the front or save it as a file of its own."
        )
    for fault in first.faults.values():
        raise fault
    return [(row, [cell.lstrip("\t") for cell in cells]) for row, cells in first.rows]


def all_sheets(file: InputFile) -> list[Sheet]:
    """The sheets that have content, the visible ones first. An indented cell begins with tabs."""
    try:
        sheets = [sheet for sheet in _sheets(file) if sheet.rows]
    except LodserverError:
        raise
    except Exception as error:  # The libraries pass on whatever a damaged part provokes.
        problem = f"the workbook is damaged ({type(error).__name__}). {SAVE_AS}"
        raise InputError(file.name, problem) from None
    if not sheets:
        raise InputError(file.name, "the workbook is empty. Export it again.")
    return sorted(sheets, key=lambda sheet: sheet.hidden)


def _sheets(file: InputFile) -> list[Sheet]:
    # The libraries take a fifth of a second to import, which CSV files need not pay.
    from lodserver.rdf.reading.xls import xls_sheets
    from lodserver.rdf.reading.xlsx import check_formulas, xlsx_sheets

    if file.head(4) == _OLD_OFFICE:
        return xls_sheets(file)
    with zipfile.ZipFile(file.path) as archive:
        names = archive.namelist()
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return ods_sheets(file.name, _part(file, archive, "content.xml"))
        if "xl/workbook.xml" not in names:
            raise InputError(file.name, f"this office document is no spreadsheet. {SAVE_AS}")
        for name in names:
            if name.endswith((".xml", ".rels")):
                check_formulas(file, _part(file, archive, name))
    return xlsx_sheets(file)


def _part(file: InputFile, archive: zipfile.ZipFile, name: str) -> bytes:
    """A part of the file, unless it declares XML entities."""
    part = archive.read(name)
    if b"<!ENTITY" in part.replace(b"\0", b""):
        raise InputError(file.name, f"the workbook declares XML entities. {SAVE_AS}")
    return part
