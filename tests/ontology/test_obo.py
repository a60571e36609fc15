"""What the conventions of OBO and other large ontologies mean."""

import json

from rdflib import OWL, RDF
from rdflib.compare import isomorphic

from tests import parsing
from tests.parsing import page_at, tree
from tests.support import case, client_of, run, turtle_file

OBO = """@prefix obo: <http://purl.obolibrary.org/obo/> . @prefix oio: <http://www.geneontology.org/formats/oboInOwl#> .
obo:xy.owl a owl:Ontology . obo:XY_1 a owl:Class ; rdfs:label "jug" . obo:XY_2 a owl:Class ; rdfs:label "pot" ."""


def published(file, site):
    run("publish", file, "--site", site, "--dataset", "o")
    return client_of(site)


def page_of(client, name):
    found = page_at(client, "/search", q=name)
    return page_at(client, found.all("ul[@class='results']/li/a")[0].get("href"))


def column(client, path, name):
    return [row[name]["value"] for row in client.get(path).json["results"]["bindings"]]


def test_synonyms_keep_their_scopes(tmp_path):
    client = published(case("synonym-scopes"), tmp_path)
    page = page_of(client, "SY:0000009")
    headings = ("Synonyms", "Broad synonyms", "Narrow synonyms", "Related synonyms")
    assert [page.row(heading) for heading in headings] == [
        ["ewer"],
        ["container"],
        ["milk jug"],
        ["cup"],
    ]
    assert page_of(client, "container").texts("h1") == ["jug"]
    assert column(client, "/api/o/synonyms?query=jug", "synonym") == ["jug", "ewer"]
    assert column(client, "/api/o/synonyms?query=container", "synonym") == []
    (iri,) = column(client, "/api/o/concepts?query=ewer", "concept")
    near = client.get("/api/o/near-synonyms", query_string={"concept": iri}).json["results"][
        "bindings"
    ]
    assert [row["synonym"]["value"] for row in near] == ["container", "milk jug", "cup"]
    queries = json.dumps({text: {"query": text} for text in ("ewer", "container")})
    answer = client.post("/reconcile/o", data={"queries": queries}).json
    assert [answer[text]["result"][0]["match"] for text in ("ewer", "container")] == [True, False]


def test_annotated_axioms_belong_to_their_term(tmp_path):
    client = published(case("annotated-axioms"), tmp_path)
    page = page_of(client, "jug")
    assert "DOC:111" in page.row("Definition")[0] and "DOC:222" in page.row("Synonyms")[0]
    assert "third meeting" in page.row("Subclass of")[0]
    assert "Links to this" not in page.texts("h2")
    source = parsing.source(case("annotated-axioms"))

    def axioms(graph):
        found = type(graph)()
        for node in graph.subjects(RDF.type, OWL.Axiom):
            found += graph.triples((node, None, None))
        return found

    assert isomorphic(
        axioms(parsing.parse(client.get(page.link("Turtle")).data, "ttl")), axioms(source)
    )
    above = parsing.parse(client.get(page_of(client, "vessel").link("Turtle")).data, "ttl")
    assert (None, OWL.annotatedTarget, None) not in above


def test_ids_in_texts_are_links(tmp_path):
    retired = """obo:XY_3 a owl:Class ; rdfs:label "ewer" ; owl:deprecated true ; obo:IAO_0100001 "XY:1" ;
        oio:consider "http://purl.obolibrary.org/obo/XY_2" ; oio:hasDbXref "XY:2", "OTHER:2" ."""
    client = published(turtle_file(tmp_path, OBO + retired), tmp_path)
    page = page_at(client, "/obo/XY_3")
    assert page.texts("div[@class='notice']/a") == ["jug"]
    assert page.texts("dl//a") == ["pot", "pot"] and "OTHER:2" in page.row("Cross-references")
    assert page_of(client, "ewer").texts("h1") == ["jug"]


def test_parts_are_branches_and_marked(tmp_path):
    client = published(case("part-of"), tmp_path)
    page = page_of(client, "house")
    assert page.row("Parts") == ["roof"] and page.row("Subclasses") is None
    opened = page_at(
        client, page_of(client, "rafter").link("Show in the hierarchy").partition("#")[0]
    )
    assert [one for one in opened.texts("ul[@class='tree']//a") if one] == [
        "house",
        "roof",
        "rafter",
    ]
    assert opened.texts("small[@class='part']") == ["part", "part"]


def test_hierarchy_properties_name_further_restrictions(tmp_path):
    (tmp_path / "lodserver.toml").write_text('[datasets.o]\nhierarchy_properties = ["urn:x:from"]')
    turtle = (
        "obo:XY_1 rdfs:subClassOf [ owl:onProperty <urn:x:from> ; owl:someValuesFrom obo:XY_2 ] ."
    )
    assert tree(
        published(turtle_file(tmp_path, OBO + turtle), tmp_path), "/obo/version/latest/tree"
    ) == ["pot"]


def test_declared_roots_lead(tmp_path):
    client = published(case("declared-roots"), tmp_path)
    assert tree(client, "/roots/version/latest/tree") == [
        "Machine",
        "Auto",
        "Event",
        "Place",
        "Self",
    ]


def test_an_own_definition_stands_first(tmp_path):
    page = page_of(published(case("own-definition-property"), tmp_path), "crew")
    assert page.texts("dd")[0] == "people who work a boat"
    assert page.row("Subclass of") == ["UP:27"]


def test_a_rule_can_be_read(tmp_path):
    page = page_at(published(case("swrl-rule"), tmp_path), "/rules")
    assert "Large boats: Boat(?b) → Large(?b)" in page.texts("li")
    assert not any("Individuals" in line for line in page.texts("h2") + page.texts("li"))


def test_blank_shapes_are_published(tmp_path):
    page = page_at(published(case("blank-shapes"), tmp_path), "/o")
    assert "Jug" in page.texts("h2") and "1..*" in page.texts("td")


def test_at_a_glance_stands_above_a_long_header(tmp_path):
    more = f'obo:xy.owl dct:description "{"Long. " * 200}" . obo:XY_4 a owl:ObjectProperty . obo:XY_5 a obo:XY_1 .'
    page = page_at(published(turtle_file(tmp_path, OBO + more), tmp_path), "/obo/xy.owl")
    assert page.texts("dt")[0] == "Contents"
    assert page.row("Contents") == ["Classes: 2", "Properties: 1", "Individuals: 1"]
