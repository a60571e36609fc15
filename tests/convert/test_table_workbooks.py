"""`convert table` on xls and ods."""

import zipfile
from datetime import date

import pytest
import xlwt
from rdflib.namespace import DCTERMS, SKOS

from tests.convert.tables import V, attempt, pairs, texts, written

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Terms")
    for number, heading in enumerate(["id", "term", "created"]):
        sheet.write(0, number, heading)
    sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="000"))
    sheet.write(1, 1, "Old oaks")
    sheet.write(1, 2, date(2024, 1, 31), xlwt.easyxf(num_format_str="DD.MM.YY"))
    book.save(path)


def ods(path, more_rows="", start=""):
    def cell(text, attributes=""):
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    number = cell("007", 'office:value-type="float" office:value="7"')
    day = cell("31.01.24", 'office:value-type="date" office:date-value="2024-01-31"')
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = [cell("id") + cell("term") + cell("created"), number + cell("Old<text:s/><text:span>oaks</text:span>") + day]  # fmt: skip
    body = "".join(f"<table:table-row>{row}{padding}</table:table-row>" for row in rows)
    body += f'{more_rows}<table:table-row table:number-rows-repeated="1000000">{padding}</table:table-row>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"{start}<office:document-content {NAMESPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="Terms">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


@pytest.mark.parametrize("write", [xls, ods])
def test_cells_are_read_as_they_are_shown(tmp_path, write):
    write(tmp_path / "terms")
    attempt(tmp_path, None, name="terms")
    graph = written(tmp_path)
    assert pairs(graph, SKOS.inScheme) == [("007", "")]
    assert texts(graph, V["007"], SKOS.prefLabel) == ["Old oaks"]
    assert texts(graph, V["007"], DCTERMS.created) == ["2024-01-31"]


def test_a_small_ods_file_cannot_stand_for_a_huge_sheet(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="9999"><text:p>x</text:p></table:table-cell>'
    ods(
        tmp_path / "a.ods",
        f'<table:table-row table:number-rows-repeated="99999">{cell}</table:table-row>',
    )
    assert "beyond the limit" in attempt(tmp_path, None, name="a.ods", status=1).stderr
    ods(tmp_path / "a.ods", start='<!DOCTYPE a [<!ENTITY b "c">]>')
    assert "declares XML entities" in attempt(tmp_path, None, name="a.ods", status=1).stderr


def test_a_damaged_xls_file(tmp_path):
    xls(tmp_path / "a.xls")
    damaged = (tmp_path / "a.xls").read_bytes()[:900]
    assert "Save it as xlsx" in attempt(tmp_path, damaged, name="a.xls", status=1).stderr
