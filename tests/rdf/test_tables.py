"""The reader of tables, and the copy that `diff --impact` makes with it."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from lodserver.errors import InputError
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import read_records, read_rows
from lodserver.rdf.writing.files import write_rows
from tests.support import EX, run, shared, vocabulary


def rows_of(folder, content, warn=pytest.fail):
    (folder / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(read_rows(folder / "table", ReadOptions(), warn))


def workbook(*rows, formats=(), change=lambda sheet: sheet):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, format_ in zip(book.active[1], formats, strict=False):
        cell.number_format = format_
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(
                name, change(source.read(name)) if "sheet1" in name else source.read(name)
            )
    return copy.getvalue()


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ('a,b\n\n"1\n2",3\n,\n4,5', [(1, ["a", "b"]), (3, ["1\n2", "3"]), (6, ["4", "5"])]),
        ("a;b\n1,5;x, y, z\n", [(1, ["a", "b"]), (2, ["1,5", "x, y, z"])]),
        ("a,b\nx;y;z,1\n", [(1, ["a", "b"]), (2, ["x;y;z", "1"])]),
        ("sep=;\r\na,b;c\r\n", [(2, ["a,b", "c"])]),
        ('a, "b, c"\n', [(1, ["a", "b, c"])]),
        ("term\nA; b\nC\n", [(1, ["term"]), (2, ["A; b"]), (3, ["C"])]),
        ("ä\tb\r1\t2".encode("utf-16"), [(1, ["ä", "b"]), (2, ["1", "2"])]),
    ],
)
def test_rows_and_their_lines(tmp_path, content, rows):
    assert rows_of(tmp_path, content) == rows


def test_unquoted_tsv_keeps_its_quotation_marks(tmp_path):
    warnings = []
    assert rows_of(tmp_path, 'a\t"New" deal\n', warnings.append) == [(1, ["a", '"New" deal'])]
    assert "read as text" in warnings[0]


def test_what_lodserver_wrote_reads_back(tmp_path):
    row = ["=1+1", "'=x", "'tis", "-5"]
    write_rows(stream := io.StringIO(), [row])
    assert rows_of(tmp_path, stream.getvalue()) == [(1, row)]


def test_records_are_found_below_a_title(tmp_path):
    (path := tmp_path / "t.csv").write_text("Review\n\n Source ;Target Label;More\na; b \n")
    records = read_records(path, ["source", "target_label"], ReadOptions(), pytest.fail)
    assert list(records) == [(4, {"source": "a", "target_label": "b", "more": ""})]
    with pytest.raises(InputError, match="no row names the columns verdict"):
        list(read_records(path, ["verdict"], ReadOptions(), pytest.fail))


def test_cells_of_a_workbook_read_as_shown(tmp_path):
    cells = [7, 1.1, 102, 12.0, 0.1 + 0.2, "007", True, datetime.date(2024, 2, 1)]
    content = workbook(cells, formats=["000", "0.00", r"00\-00"])
    shown = ["007", "1.10", "01-02", "12", "0.3", "007", "TRUE", "2024-02-01"]
    assert rows_of(tmp_path, content) == [(1, shown)]


def test_other_sheets_are_named(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("Terms").append(["a"])
    book.create_sheet("Notes").append(["b"])
    book.save(stream := io.BytesIO())
    warnings = []
    assert rows_of(tmp_path, stream.getvalue(), warnings.append) == [(1, ["a"])]
    assert "read the sheet 'Terms' and left out 'Notes'" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(["a", "=A1"]), "formula in cell B1 has no value"),
        (workbook(["a", "#N/A"]), "cell B1 shows the error #N/A"),
        (workbook(), "the workbook is empty"),
        (workbook(["a"])[:-200], "damaged or cut short"),
        (workbook(["a"], change=lambda sheet: sheet[:-40]), "the workbook is damaged"),
        (workbook(["a"], change=lambda sheet: b'<!DOCTYPE a [<!ENTITY b "c">]>' + sheet), "entities"),
        (workbook(["a"], change=lambda s: s.replace(b'row r="1"', b'row r="999999999"')), "limit of 1,048,576 rows"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "this Office file is protected"),
        ("<!DOCTYPE html><title>404</title>", "HTML page"),
        ('a,b\n"' + "x" * 1_000_001, "line 2: a cell is longer than the limit"),
    ],
    ids=range(10),
)  # fmt: skip
def test_what_cannot_be_read_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rows_of(tmp_path, content)


def impact(folder, table, status=0):
    new = ':new a skos:Concept ; skos:prefLabel "New" . :old a skos:Concept ; skos:prefLabel "Old" '
    releases = [
        vocabulary(folder, new + ".", "1"),
        vocabulary(folder, new + "; owl:deprecated true ; dct:isReplacedBy :new .", "2"),
    ]
    run("diff", *releases, "--impact", table, "-o", folder / "copy.csv", status=status)
    return (folder / "copy.csv").read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        f'id,subjects,note\n007, {EX}old ,-5\n\n,,\n"8","{EX}old","say ""hi""\nthere"\n9,{EX}older,\'=x',
        f'\ufeffsep=;\r\nBücher\r\n"1";;"a ""b"" {EX}old";+49;;\r\n',
        f'1\t"New" deal\t{EX}old\n',
        f'1, "a, b", "{EX}old"\n',
    ],
)
def test_the_updated_copy_differs_only_in_the_replaced_iris(tmp_path, text):
    (tmp_path / "docs.csv").write_bytes(text.encode())
    expected = text.replace(EX + "old", EX + "new").replace("newer", "older")
    assert impact(tmp_path, tmp_path / "docs.csv") == expected.encode()


def test_the_copy_of_a_workbook_is_csv_without_formulas(tmp_path):
    (tmp_path / "docs.xlsx").write_bytes(workbook([7, EX + "old", "+49"], formats=["000"]))
    assert impact(tmp_path, tmp_path / "docs.xlsx").decode("utf-8-sig") == f"007,{EX}new,'+49\r\n"


def test_a_real_table_of_documents_is_read_whole():
    path = shared("data/stw-indexed/econstor-stw.csv")
    records = list(read_records(path, ["id", "stw_uris"], ReadOptions(), pytest.fail))
    assert len(records) == path.read_bytes().count(b"\n") - 1
    assert all(record["stw_uris"].startswith("http://") for _, record in records)
