"""`convert table` on tables whose rows name their scheme or their collection."""

import pytest
from rdflib import URIRef
from rdflib.namespace import RDF, SKOS

from tests.convert.tables import V, attempt, converted, pairs, texts, written
from tests.support import EX

GARDEN = f"{EX}garden"


def of_type(graph, kind):
    return sorted(iri.removeprefix(EX) for iri in graph.subjects(RDF.type, kind))


def test_the_row_that_others_give_as_their_scheme_is_the_scheme(tmp_path):
    table = (
        "uri,prefLabel,inScheme,topConceptOf,broader\n"
        f"{GARDEN},Garden plants,,,\n"
        f"{EX}trees,Trees,{GARDEN},{GARDEN},\n"
        f"{EX}oaks,Oaks,{GARDEN},,{EX}trees\n"
    )
    warnings = attempt(tmp_path, table).output
    graph = written(tmp_path)
    assert of_type(graph, SKOS.Concept) == ["oaks", "trees"]
    assert of_type(graph, SKOS.ConceptScheme) == ["garden"]
    assert pairs(graph, SKOS.inScheme) == [("oaks", "garden"), ("trees", "garden")]
    assert pairs(graph, SKOS.hasTopConcept) == [("garden", "trees")]
    assert texts(graph, V.garden, SKOS.prefLabel) == ["Garden plants"]
    assert "as a concept scheme" in warnings and "unknown" not in warnings
    assert "--column 'inScheme=ignore'" in warnings


def test_each_concept_is_in_the_schemes_that_its_row_names(tmp_path):
    table = (
        "PREFIX,ex," + EX + "\nuri,type,prefLabel,skos:inScheme\n"
        "ex:plants,skos:ConceptScheme,Plants,\nex:food,skos:ConceptScheme,Food,\n"
        'ex:oaks,,Oaks,ex:plants\nex:salt,,Salt,ex:food\nex:kale,,Kale,"ex:plants, ex:food"\n'
    )
    graph = converted(tmp_path, table)
    expected = [("kale", "food"), ("kale", "plants"), ("oaks", "plants"), ("salt", "food")]
    assert pairs(graph, SKOS.inScheme) == expected


def test_the_scheme_that_all_rows_name_needs_no_row(tmp_path):
    table = f"id,prefLabel,inScheme\noaks,Oaks,{GARDEN}\nelms,Elms,{GARDEN}\n"
    assert f"took {GARDEN} as the scheme's IRI" in attempt(tmp_path, table).output
    assert of_type(written(tmp_path), SKOS.ConceptScheme) == ["garden"]
    assert pairs(written(tmp_path), SKOS.topConceptOf) == [("elms", "garden"), ("oaks", "garden")]
    graph = converted(tmp_path, table, "--scheme", f"{EX}mine")
    assert of_type(graph, SKOS.ConceptScheme) == ["mine"]


def test_a_scheme_with_a_plain_id_is_no_parent_by_its_code(tmp_path):
    rows = "".join(f"g00{number},Plant {number},g,Concept\n" for number in range(1, 6))
    graph = converted(tmp_path, f"id,label,inScheme,type\ng,Garden,,ConceptScheme\n{rows}")
    assert pairs(graph) == []
    assert len(pairs(graph, SKOS.topConceptOf)) == 5


@pytest.mark.parametrize("scheme", ["g", GARDEN])
def test_a_concept_below_the_scheme_is_a_top_concept(tmp_path, scheme):
    table = (
        f"id,label,parent,type\n{scheme},Garden,,ConceptScheme\n"
        f"trees,Trees,{scheme},\noaks,Oaks,trees,\n"
    )
    graph = converted(tmp_path, table)
    assert pairs(graph) == [("oaks", "trees")]
    assert [concept for concept, _ in pairs(graph, SKOS.topConceptOf)] == ["trees"]


def test_a_number_under_scheme_or_collection_names_no_concept(tmp_path):
    attempt(tmp_path, "id,label,inScheme,collection\n1,Oaks,1,2\n2,Elms,1,2\n")
    assert of_type(written(tmp_path), SKOS.Concept) == ["1", "2"]


def test_a_word_is_no_scheme_to_be_top_of(tmp_path):
    warnings = attempt(tmp_path, "id,label,topConceptOf\noaks,Oaks,yes\n").output
    assert "'yes' is not the IRI of a scheme" in warnings
    assert list(written(tmp_path).objects(V.oaks, SKOS.topConceptOf)) == [URIRef(EX)]


def test_the_row_that_others_give_as_their_collection_is_one(tmp_path):
    table = f"uri,prefLabel,collections\n{EX}tall,Tall plants,\n{EX}oaks,Oaks,{EX}tall\n"
    warnings = attempt(tmp_path, table).output
    graph = written(tmp_path)
    assert of_type(graph, SKOS.Collection) == ["tall"] and of_type(graph, SKOS.Concept) == ["oaks"]
    assert pairs(graph, SKOS.member) == [("tall", "oaks")]
    assert "as collections" in warnings and "has no row" not in warnings


def test_a_scheme_at_the_head_of_an_outline_is_no_parent(tmp_path):
    rows = [(GARDEN, "Garden", ""), (V.trees, "  Trees", GARDEN), (V.oaks, "    Oaks", GARDEN)]
    attempt(tmp_path, "uri,label,inScheme\n" + "".join(",".join(row) + "\n" for row in rows))
    assert pairs(written(tmp_path)) == [("oaks", "trees")]
    assert pairs(written(tmp_path), SKOS.topConceptOf) == [("trees", "garden")]
