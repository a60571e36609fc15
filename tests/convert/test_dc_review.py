"""`convert dc`: keywords, near misses and the review table."""

import pytest
from rdflib import DC, DCTERMS, FOAF, RDF, Literal

from tests.convert.dc_support import BASE, TABLE, Converter, V, column
from tests.support import EX


@pytest.fixture
def dc(tmp_path):
    return Converter(tmp_path)


def test_near_misspellings_are_proposed_and_merged_only_when_accepted(dc):
    table = column("author", "Example, A.", "Example, A.", "Exmaple, A.", "Example, B.", "Sample")
    dc(table)
    assert dc.values(3, DCTERMS.creator) == {BASE["agent/a-exmaple"]}
    assert {v: row["candidates"] for v, row in dc.rows().items()} == {"Exmaple, A.": "Example, A."}
    dc.decide(**{"Exmaple, A.": "Yes"})
    dc(table)
    assert dc.values(3, DCTERMS.creator) == {BASE["agent/a-example"]}
    assert "to review" not in dc.said


def test_a_refused_pair_is_not_proposed_the_other_way_round(dc):
    dc(column("place", "Iceland", "Ireland", "Ireland"))
    dc.decide(Iceland="no")
    dc(column("place", "Iceland", "Iceland", "Ireland"))
    assert list(dc.rows()) == ["Iceland"]
    assert dc.values(1, DCTERMS.spatial) == {BASE["place/iceland"]}


def test_rows_added_to_the_review_table_rename_retype_and_drop(dc):
    dc.review.write_text(
        "Kind,Value,Decision\nname,Acme,organisation\nname,anon,drop\nname,JD,Jane Doe\n"
        "name,Roe,http://example.org/roe\n"
    )
    graph = dc(column("author", "ACME Ltd; Acme; Anon; JD; Roe"))
    assert {str(iri).removeprefix(BASE) for iri in dc.values(1, DCTERMS.creator)} == {
        *("agent/acme-ltd", "agent/acme", "agent/jane-doe", "http://example.org/roe")
    }
    assert graph.value(BASE["agent/acme"], RDF.type) == FOAF.Organization
    assert graph.value(BASE["agent/jane-doe"], FOAF.name) == Literal("Jane Doe")


@pytest.mark.parametrize(
    ("keyword", "concepts"),
    [
        ("APPLE", "apple"),
        ("Apfel", "apple"),
        ("malus", "apple"),
        ("cafes", "cafe"),
        ("Coffee-houses", "cafe"),
        ("fruit", "fruit"),
        ("compost", "xl"),
        ("Pomes", "apple"),
        ("Bank (river)", "bank1"),
        (f"<{EX}old> {EX}unknown;{EX}a;b", "old unknown a;b"),
        (f"Obst; {EX}cafe", "fruit cafe"),
    ],
)
def test_keywords_become_concepts(dc, keyword, concepts):
    dc(column("keywords", keyword), *dc.thesaurus)
    assert dc.values(1, DCTERMS.subject) == {V[name] for name in concepts.split()}
    assert not dc.review.exists()


def test_the_review_table_is_edited_and_fed_back(dc):
    table = column("keywords@en", "bank; Edge; Gift", "Compots; Gifts; misc; Rain; =1+1; Trees")
    dc(table, *dc.thesaurus)
    assert dc.values(1, DCTERMS.subject) == set()
    assert dc.values(1, DC.subject) == {Literal(t, lang="en") for t in ("bank", "Edge", "Gift")}
    rows = dc.rows()
    assert rows["bank"]["status"] == rows["Edge"]["status"] == "ambiguous"
    assert rows["bank"]["candidates"] == f"Bank (river) <{EX}bank1> | Bank (finance) <{EX}bank2>"
    assert (rows["Gift"]["status"], rows["Gift"]["candidates"]) == (
        "unmatched",
        f"Poison <{V.poison}>",
    )
    dc.decide(bank="2", Edge=V.bank1, Gift="no", Compots="yes", misc="drop", Trees="Obst | Malus")
    dc(table, *dc.thesaurus)
    assert dc.values(1, DCTERMS.subject) == {V.bank1, V.bank2}
    assert dc.values(2, DCTERMS.subject) == {V.xl, V.fruit, V.apple}
    assert {str(text) for text in dc.values(2, DC.subject)} == {"Gift", "Rain", "=1+1"}
    written = dc.output.read_bytes(), dc.review.read_bytes()
    dc(table, *dc.thesaurus)
    assert (dc.output.read_bytes(), dc.review.read_bytes()) == written
    dc(column("keywords", "fruit"), *dc.thesaurus)
    assert (dc.rows()["bank"]["decision"], dc.rows()["Rain"]["note"]) == ("2", "Rain")


def test_a_keyword_is_no_formula_in_the_review_table(dc):
    dc(column("keywords", "@SUM(A1)"), *dc.thesaurus)
    dc.decide(**{"'@SUM(A1)": "Fruit"})
    dc(column("keywords", "@SUM(A1)"), *dc.thesaurus)
    assert dc.values(1, DCTERMS.subject) == {V.fruit}
    assert list(dc.rows()) == ["'@SUM(A1)"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("keyword,bank,yes", "line 2: 'yes' does not pick one of 0 candidates"),
        ("keyword,bank,Edge", "line 2: 'Edge' is the label of several concepts"),
        ("keyword,bank,Shore", "line 2: 'Shore' is the label of no concept"),
        (f"keyword,bank,{EX}none", "line 2: the thesaurus has no concept"),
        ("keyword,bank,no\nkeyword,Banks,drop", "line 3: line 2 decides otherwise"),
        ("place,Zurich,Bern\nplace,Bern,Zurich", "line 3: the decisions lead in a circle"),
        ("plaec,Zurich,no", "line 2: 'plaec' is no kind. Did you mean 'place'?"),
    ],
)
def test_a_bad_decision_stops_the_run_and_loses_nothing(dc, rows, cause):
    text = f"kind,value,decision\n{rows}\n"
    dc.review.write_text(text)
    assert dc(TABLE, *dc.thesaurus, status=1) is None
    assert f"out-review.csv, {cause}" in dc.warned
    assert dc.review.read_text() == text
