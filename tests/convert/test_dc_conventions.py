"""What EPrints, DSpace, R and XML editors write."""

import pytest
from rdflib import DCTERMS, FOAF, RDFS, SKOS

from tests.convert.dc_support import Converter, V, column


@pytest.fixture
def dc(tmp_path):
    return Converter(tmp_path)


def names(dc, item, predicate):
    path = predicate / (FOAF.name | SKOS.prefLabel | RDFS.label)
    return sorted(set(map(str, dc.values(item, path))))


def test_a_line_break_in_xml_is_white_space(dc):
    dc(
        '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier>7</dc:identifier>'
        "<dc:creator>Alder,\n  Ann</dc:creator><dc:subject>winter\n pruning</dc:subject></dc>",
        name="in.xml",
    )
    assert names(dc, 7, DCTERMS.creator) == ["Alder, Ann"]
    assert names(dc, 7, DCTERMS.subject) == ["winter pruning"]


@pytest.mark.parametrize("repeated", ["1", ""])
def test_eprints_has_a_row_for_each_author(dc, repeated):
    table = f"""eprintid,eprint_status,title,creators_name.family,creators_name.given,creators_id,editors_name.family,editors_name.given,related_url.type,keywords
1,archive,Hedges,Alder,Ann,ann@example.org,Elm,Eli,pub,"hedges, pruning"
{repeated},,,Birch,Ben,,,,,
2,buffer,Draft,Cedar,Cora,,,,,
"""
    dc(table)
    assert dc.items() == {"1"}
    assert names(dc, 1, DCTERMS.creator) == ["Alder, Ann", "Birch, Ben"]
    assert names(dc, 1, DCTERMS.contributor) == ["Elm, Eli"]
    assert names(dc, 1, DCTERMS.subject) == ["hedges", "pruning"]
    assert not dc.values(1, DCTERMS.type)
    assert "ann@example.org" not in dc.output.read_text()
    assert "Rows joined to the record with their id (--as-is rows): 1." in dc.said
    assert "not in the live archive" in dc.warned
    dc(table, "--column", "eprint_status=omit")
    assert dc.items() == {"1", "2"}


def test_rows_that_differ_only_in_their_author_are_one_record(dc):
    table = "id,title,Author first name,Author last name\n1,Hedges,Ann,Alder\n1,Hedges,Ben,Birch\n"
    dc(table)
    assert names(dc, 1, DCTERMS.creator) == ["Alder, Ann", "Birch, Ben"]
    dc(table, "--as-is", "rows")
    assert len(dc.items()) == 2


def test_dspace_authority_keys_are_no_part_of_a_name(dc):
    table = """id,dc.contributor.author[],dc.subject[en]
1,"Alder, Ann::aaaa-bbbb::600||Birch, Ben::will be generated::-1",Science::Botany::Hedges
2,"Alder, Ann",Bees::http://example.org/a/1::500
"""
    dc(table)
    assert names(dc, 1, DCTERMS.creator) == ["Alder, Ann", "Birch, Ben"]
    assert dc.values(2, DCTERMS.creator) < dc.values(1, DCTERMS.creator)
    assert names(dc, 1, DCTERMS.subject) == ["Science::Botany::Hedges"]
    assert names(dc, 2, DCTERMS.subject) == ["Bees"]
    assert "(--as-is authority): 3." in dc.said


def test_na_is_no_value_except_among_codes_of_countries(dc):
    table = "id,title,title.1,creator,country\n1,Hedges,NA,NA,NA\n2,Oaks,NA,Ben Birch,ZA\n"
    dc(table)
    assert not dc.values(1, DCTERMS.alternative | DCTERMS.creator)
    assert names(dc, 1, DCTERMS.spatial) == ["NA"]
    assert "(--as-is na): 3." in dc.said
    dc(table, "--as-is", "na")
    assert names(dc, 1, DCTERMS.creator) == ["NA"]


@pytest.mark.parametrize(
    ("heading", "cells", "first"),
    [
        ("tags", ["hedges, pruning, frost", "Compost, Leaves"], ["frost", "hedges", "pruning"]),
        ("subject", ["Hedges, Frost", "Frost"], ["Frost", "Hedges"]),
        ("keywords", ["oaks (red, white), 2,4-D, bees"], ["2,4-D", "bees", "oaks (red, white)"]),
        ("keywords", ["World War, 1939-1945, bees"], ["World War, 1939-1945", "bees"]),
        ("subject", ["Art, Modern", "Voyages, Imaginary"], ["Art, Modern"]),
        ("subject", ["Wages, minimum", "Bees; Oaks"], ["Wages, minimum"]),
        ("keywords", ["Art, Modern; bees", "a, b, c"], ["Art, Modern", "bees"]),
    ],
)
def test_commas_part_keywords_where_the_column_lists_them_so(dc, heading, cells, first):
    dc(column(heading, *cells))
    assert names(dc, 1, DCTERMS.subject) == first
    assert "parted at commas" in dc.said or "kept whole" in dc.said


def test_a_label_of_the_thesaurus_and_a_given_separator_overrule_the_commas(dc):
    table = column("keywords", "coffee, house", "fruit, poison")
    dc(table, *dc.thesaurus)
    assert dc.values(1, DCTERMS.subject) == {V.cafe}
    assert dc.values(2, DCTERMS.subject) == {V.fruit, V.poison}
    dc(table, "--separator", ";")
    assert names(dc, 2, DCTERMS.subject) == ["fruit, poison"]


def test_rows_of_an_eprint_without_a_title_are_one_record(dc):
    dc("eprintid,title,creators_name.family\n1,,Alder\n1,,Birch\n")
    assert names(dc, 1, DCTERMS.creator) == ["Alder", "Birch"]


def test_units_totals_and_rules_are_no_documents(dc):
    table = "id,title,year\n(no.),(text),yyyy\n1,Total,2019\n2,[Oaks],2020\n---,,\nTotal,,4039\n"
    dc(table)
    assert dc.items() == {"1", "2"}
    assert "(--as-is units): 1." in dc.said
    assert "(--as-is totals): 1." in dc.said
    dc(table, "--as-is", "totals", "--as-is", "units")
    assert len(dc.items()) == 4


@pytest.mark.parametrize(
    ("ids", "items"),
    [
        (["1.00E+00", "1.20E+02", "a7"], {"1", "120", "a7"}),
        (["1.0", "20.0"], {"1", "20"}),
        (["1.0", "1.1", "2E5"], {"1.0", "1.1", "2E5"}),
    ],
)
def test_ids_that_a_spreadsheet_took_for_numbers_keep_their_iris(dc, ids, items):
    table = "id,title\n" + "".join(f"{id_},Hedges\n" for id_ in ids)
    dc(table)
    assert dc.items() == items
    assert ("--as-is numbers" in dc.said) == (items != set(ids))
    dc(table, "--as-is", "numbers")
    assert dc.items().isdisjoint(items - set(ids))


def test_numbers_that_have_lost_digits_are_named(dc):
    dc("id,title,isbn\n1.23E+11,Hedges,\n2,Oaks,9.78E+12\n", status=1)
    assert dc.items() == {"2"}
    assert "line 2 is skipped: its id 1.23E+11 has lost digits" in dc.warned
    assert "identifiers such as 9.78E+12 have lost digits" in dc.warned
