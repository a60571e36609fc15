"""Reading and overriding the mapping table."""

import pytest
from rdflib.namespace import DCTERMS as DCT

from tests.convert.marc_support import BASE, TERM, B, convert, labels, record, texts
from tests.support import run

HEADER = "fields,subfields,property,value,unless\n"
RECORDS = [
    record(
        1, "020 ## $a123", "590 ## $aRebound.", "591 ## $aMotto", "650 #4 $aLocal", "650 #0 $aBees"
    )
]


def mapped(folder, table, status=0):
    (folder / "mapping.csv").write_bytes(table.encode() if isinstance(table, str) else table)
    return convert(folder, RECORDS, "--mapping", folder / "mapping.csv", status=status)


def test_rows_replace_those_for_their_fields_only(tmp_path):
    rows = "59X,a,dct:description,note,\n590,a,term:copyNote,note,\n650,a,dct:subject,topic,ind2=4\n20,,,omit,"
    graph = mapped(tmp_path, HEADER + rows).graph
    assert texts(graph, B["item/1"], TERM.copyNote) == ["Rebound."]
    assert texts(graph, B["item/1"], DCT.description) == ["Motto"]
    assert labels(graph, B["item/1"], DCT.subject) == ["Bees"]
    assert texts(graph, B["item/1"], DCT.title) == ["A tale"]
    assert "123" not in map(str, graph.objects())


def test_a_table_saved_by_a_spreadsheet_reads_the_same(tmp_path):
    plain = mapped(tmp_path, HEADER + "590,a,term:copyNote,note,\n").data
    saved = "Our mapping\r\nFields;Subfields;Property;Value;Unless\r\n590;$a;term:copyNote; Note ;\r\n;;;;\r\n"
    assert mapped(tmp_path, saved.encode("utf-16")).data == plain


def test_the_written_mapping_is_the_one_in_use_and_is_never_overwritten(tmp_path):
    run("convert", "marc", "--write-mapping", tmp_path / "all.csv")
    assert (
        mapped(tmp_path, (tmp_path / "all.csv").read_text()).data == convert(tmp_path, RECORDS).data
    )
    assert (
        "exists" in run("convert", "marc", "--write-mapping", tmp_path / "all.csv", status=2).stderr
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("650,a,dct:subject,topik,", "Did you mean 'topic'?"),
        ("6500,a,dct:subject,topic,", "'6500' is not a field"),
        (",a,dct:subject,topic,", "is not a field"),
        ("245/1-2,,dct:title,text,", "no positions of a control field"),
        ("650,a-z,dct:subject,topic,", "not subfield codes"),
        ("650,a,dtc:subject,topic,", "no prefix 'dtc'"),
        ("650,a,subject,topic,", "'subject' is not a property"),
        ("650,a,dct:subject,topic,Tuesday", "'Tuesday' is no condition"),
        ("655,a,rdf:type,text,", "needs a class"),
        ("100,d,term:birth,birth,", "no row makes one of field 100"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_written(tmp_path, row, message):
    result = mapped(tmp_path, HEADER + row, status=1)
    assert "mapping.csv, line 2: " in result.err
    assert message in result.err
    assert not result.data


def test_edited_queries_are_kept(tmp_path):
    (tmp_path / "events.rq").write_text("ASK {}")
    result = run("convert", "marc", "--base", BASE, "--write-queries", tmp_path)
    assert "events.rq differs, and is kept" in result.stderr
    assert (tmp_path / "events.rq").read_text() == "ASK {}"
    assert f"<{BASE}term/>" in (tmp_path / "life-dates.rq").read_text()
