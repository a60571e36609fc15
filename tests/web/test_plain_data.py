"""Data that is neither a thesaurus nor an ontology."""

import json

import pytest
from rdflib import URIRef

from tests import parsing
from tests.parsing import page_at
from tests.support import case, client_of, run, shared, turtle_file

FOAF = "@prefix foaf: <http://xmlns.com/foaf/0.1/> ."
RESULTS = "ul[@class='results']/li/a"
BOATS = (
    FOAF
    + " ".join(
        f""":b{n} a :Boat ; dct:identifier "B-{n:03}" ; :builder :yard{n % 2} ; :colour "{["red", "blue", "green"][n % 3]}" ;
        :launched "{1900 + n}-05-01"^^xsd:date ; :remark "Remark number {n}" ; :length {n}.5 ."""
        for n in range(120)
    )
    + """ :yard0 a :Yard ; rdfs:label "Heron Yard" ; foaf:depiction "http://example.org/yard.png"^^xsd:anyURI .
    :yard1 a :Yard ; :neighbour :yard0 . """
    + " ".join(f":b{n} :anchoredAt :yard0 ." for n in range(120))
)


def published(file, site):
    run("publish", file, "--site", site, "--dataset", "data")
    return client_of(site)


@pytest.fixture(scope="module")
def boats(tmp_path_factory):
    folder = tmp_path_factory.mktemp("boats")
    return published(turtle_file(folder, BOATS), folder)


def test_the_start_page_leads_to_each_kind(boats):
    start = page_at(boats, "/v/")
    assert start.row("Contents") == ["Boat: 120", "Yard: 2"]
    listing = page_at(boats, start.link("Boat: 120"))
    assert listing.texts(RESULTS)[:2] == ["B-000", "B-001"]
    assert page_at(boats, listing.link("Next page")).texts(RESULTS)[0] == "B-025"
    assert page_at(boats, start.link("Yard: 2")).texts(RESULTS) == ["Heron Yard", "Yard yard1"]


def test_facets_are_values_that_repeat_and_periods(boats):
    page = page_at(boats, "/v/version/latest/items")
    assert page.texts("aside/h2") == ["Builder", "Colour", "Launched"]
    for choice in ("Heron Yard", "red", "1910–1919"):
        page = page_at(boats, page.link(choice))
    assert page.texts(RESULTS) == ["B-012", "B-018"]
    assert page_at(boats, "/v/version/latest/items", q="blue b 004").texts(RESULTS) == ["B-004"]
    assert boats.get("/v/version/latest/items?kind=urn:x:none").status_code == 404


def test_search_names_the_property_that_matched(boats):
    page = page_at(boats, "/v/version/latest/search", q="number 77")
    assert page.texts(RESULTS) == ["B-077"] and "Remark: Remark number 77" in page.texts("small")
    assert "B-077" in page_at(boats, "/v/version/latest/index", letter="B").texts("a")


def test_every_group_of_links_shows_and_is_paged(boats):
    page = page_at(boats, "/v/yard0")
    assert page.row("Given as “Neighbour” by") == ["Yard yard1"]
    assert [image.get("src") for image in page.all("img")] == ["http://example.org/yard.png"]
    group = page_at(boats, page.link("More…"))
    rest = page_at(boats, group.link("Next page"))
    assert [len(one.row("Given as “Anchored at” by")) for one in (group, rest)] == [100, 20]


def test_documents_about_things_are_no_items(tmp_path):
    client = published(case("objects-and-their-documents"), tmp_path)
    assert page_at(client, "/jugs/version/latest/items").texts(RESULTS) == ["J-1", "J-2"]
    assert page_at(client, "/search", q="Otter").texts(RESULTS) == ["J-2"]


def test_one_property_makes_no_ontology_and_one_tag_no_language(tmp_path):
    page = page_at(published(case("data-with-one-property"), tmp_path), "/meeting/")
    assert page.root.get("lang") == "en" and page.texts("p[@class='kind']") == ["Dataset"]
    assert page.row("Contents") == ["Person: 4"]


def test_a_thesaurus_may_have_more_sources_than_concepts(tmp_path):
    turtle = ":a a skos:Concept ; dct:source :s, :t . :s a schema:Book . :t a schema:Book ."
    assert page_at(published(turtle_file(tmp_path, turtle), tmp_path), "/v/").row("Contents") == [
        "1 concept"
    ]


@pytest.mark.parametrize(
    "context",
    ["https://schema.org", "http://schema.org/", ["https://schema.org/", {"x": "urn:x:"}]],
)
def test_the_context_of_schema_org_needs_no_network(tmp_path, context):
    person = {
        "id": "http://example.org/p/1",
        "type": "Person",
        "name": "Ann",
        "url": "http://example.org/ann",
        "license": "All rights kept",
    }
    (tmp_path / "p.jsonld").write_text(json.dumps(person | {"@context": context}))
    graph = parsing.parse(
        published(tmp_path / "p.jsonld", tmp_path).get("/p/version/latest/1/about.nt").data, "nt"
    )
    assert (None, URIRef("http://schema.org/url"), URIRef("http://example.org/ann")) in graph
    assert (
        str(graph.value(URIRef(person["id"]), URIRef("http://schema.org/license")))
        == "All rights kept"
    )


def test_changes_are_counted_by_the_kinds_that_have_any(tmp_path):
    before = ':a a :Boat . :y a :Yard ; rdfs:comment "Alt"@de . :z a :Yard ; rdfs:label "Z"@en .'
    for number, turtle in enumerate([before, before.replace("Alt", "Neu") + ":b a :Boat ."]):
        run("publish", turtle_file(tmp_path, turtle), "--site", tmp_path, "--version", number)
    page = page_at(client_of(tmp_path), "/v/version/0/delta/1", lang="en")
    assert page.texts("thead//th") == ["Report", "Boat"]


def test_real_vases(tmp_path):
    client = published(shared("data/plain-data/vases.ttl"), tmp_path)
    assert "Physical resource: 1,640" in page_at(client, "/vase/").row("Contents")
    assert "01.1??" in page_at(client, "/search", q="Ariadne Painter").texts(RESULTS)


def test_a_data_cube_has_a_header(tmp_path):
    printed = run(
        "publish", shared("data/plain-data/life-expectancy-cube.ttl"), "--site", tmp_path
    ).stdout
    assert "Life expectancy" in printed and "2010-08-11" in printed
