"""The sheets of an OpenDocument spreadsheet.

Libraries for it give a number without its format, so that the code 007 would become 7. The file
itself has the text that each cell shows.
"""

import re
from xml.etree.ElementTree import Element, fromstring

from lodserver.rdf.reading.options import MAX_CELL_LENGTH
from lodserver.rdf.reading.sheet import Sheet, as_shown, check_size

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_CODE = re.compile(r"\d+([-. ]\d+)*")


def ods_sheets(file: str, content: bytes) -> list[Sheet]:
    """All the sheets in a file's `content.xml`, in their order."""
    document = fromstring(content)
    hidden, struck = set(), set()
    for style in document.iter(f"{_STYLE}style"):
        for properties in style:
            if properties.get(f"{_TABLE}display") == "false":
                hidden.add(style.get(f"{_STYLE}name", ""))
            if properties.get(f"{_STYLE}text-line-through-style", "none") != "none":
                struck.add(style.get(f"{_STYLE}name", ""))
    sheets = []
    for table in document.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        sheet = Sheet(table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name") in hidden)
        _fill(file, sheet, table, struck)
        sheets.append(sheet)
    return sheets


def _fill(file: str, sheet: Sheet, table: Element, struck_styles: set[str]) -> None:
    row, count = 1, 0
    for element in table.iter(f"{_TABLE}table-row"):
        times = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        texts = _texts(file, sheet, row, element, struck_styles)
        if texts:
            count += times * len(texts)
            check_size(file, row + times - 1, count)
            sheet.rows += [(row + offset, list(texts)) for offset in range(times)]
        row += times


def _texts(file: str, sheet: Sheet, row: int, element: Element, struck: set[str]) -> list[str]:
    """The cells of a row, up to the last that is filled."""
    texts: list[str] = []
    number = 0
    for cell in element:
        if cell.tag not in _CELLS:
            continue
        times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        text = _shown(cell)
        if cell.get(_KIND) == "error":
            sheet.note_error(file, row, number, text)
        elif text:
            check_size(file, row, number + times)
            texts += [""] * (number - len(texts)) + [text] * times
            if cell.get(f"{_TABLE}style-name") in struck:
                sheet.struck.update((row, number + offset) for offset in range(times))
        number += times
    return texts


def _shown(cell: Element) -> str:
    text = "\n".join(map(_text_in, cell.iterfind(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", text).removesuffix("T00:00:00")
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", text).upper()
    if kind == "float" and not _CODE.fullmatch(text):  # As 1,5 is in German.
        return as_shown(float(cell.get(f"{_OFFICE}value", 0)))
    return text


def _text_in(element: Element) -> str:
    if element.tag in _SPACES:
        return _SPACES[element.tag] * min(int(element.get(f"{_TEXT}c", 1)), MAX_CELL_LENGTH // 1000)
    parts = [element.text or ""]
    for child in element:
        parts += [_text_in(child), child.tail or ""]
    return "".join(parts)
