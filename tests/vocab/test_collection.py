"""A collection beside its thesaurus. Expected counts come from rdflib."""

import pytest
from rdflib import DCTERMS, RDFS, SKOS, Namespace, URIRef

from lodserver.sample import COLLECTION, RELEASES
from tests.parsing import Page, rdfa, source, text
from tests.support import EX, client_of, site_of

CONCEPT = Namespace("http://example.org/garden/concept/")
ITEMS = "/library/version/latest/items"


@pytest.fixture(scope="module")
def graph():
    return source(COLLECTION) + source(RELEASES[-1])


def about(graph, concept):
    below = graph.objects(concept, (SKOS.narrower | ~SKOS.broader) * "*")
    return {item for subject in below for item in graph.subjects(DCTERMS.subject, subject)}


def titles(graph, items):
    return {str(graph.value(item, DCTERMS.title)) for item in items}


def found(page):
    return set(page.texts("ul[@class='results']/li/a"))


def test_a_concept_lists_its_items_and_on_request_those_below(demo, graph):
    page = Page(demo.get("/garden/concept/1012", follow_redirects=True))
    *own, more = page.row("Garden Shed Library")
    assert set(own) == titles(graph, graph.subjects(DCTERMS.subject, CONCEPT["1012"]))
    assert (
        found(Page(demo.get(page.link(more))))
        == titles(graph, about(graph, CONCEPT["1012"]))
        > set(own)
    )


def test_the_tree_shows_counts(demo, graph):
    page = Page(demo.get(f"/garden/version/latest/tree?uri={CONCEPT['1013']}"))
    branches = [item for item in page.all("main//li") if item.find("a[@data-uri]") is not None]
    assert len(branches) > 5
    for item in branches:
        expected = len(about(graph, URIRef(item.find("a").get("data-uri"))))
        assert text(item.find("small")) == f"({expected} Items)"


@pytest.mark.parametrize("start", ["", "?period=2010", "?q=soil", f"?subject={CONCEPT['1002']}"])
def test_every_count_is_what_its_link_finds(demo, start):
    choices = Page(demo.get(ITEMS + start)).all("aside//li[small]")
    assert len(choices) >= 5
    for choice in choices:
        assert len(found(Page(demo.get(choice.find("a").get("href"))))) == int(
            choice.find("small").text
        )


def test_facets_combine_and_are_sorted_by_label(demo):
    page = Page(demo.get(ITEMS))
    assert page.texts("aside/h2") == ["Subject", "Author", "Type", "Place", "Language", "Period"]
    assert [text(a) for a in page.all("aside/ul")[2].findall("li/a")] == ["Book", "Film", "Leaflet"]
    for label in ("Film", "German", "2020–2029"):
        page = Page(demo.get(page.link(label)))
    assert found(page) == {"Obstbäume veredeln", "Tröpfchen für Tröpfchen"}
    assert found(Page(demo.get(f"{ITEMS}?q=obstbaum+gartenverein"))) == {"Obstbäume veredeln"}


def test_the_usage_page(demo, graph):
    used = len(set(graph.objects(None, DCTERMS.subject)))
    page = Page(demo.get("/garden/version/latest/usage"))
    assert page.texts("main/p")[0].startswith(f"{used} of 61 concepts")
    assert any(
        "Plants, Unused" in bar.get("aria-label") for bar in page.all("{*}svg/{*}a[@aria-label]")
    )


def test_a_link_into_an_outside_catalogue(tmp_path):
    config = (
        '[datasets.voc]\ncatalogue_url = "https://opac.example/?q={label}&id={id}&uri={uri}"\n'
        f'catalogue_property = "{EX}indexedItem"'
    )
    site = site_of(tmp_path, ':a skos:prefLabel "R & D"@en, "F & E"@de .', config=config)
    graph = rdfa(client_of(site).get("/v/version/1/a/about.de.html").data)
    link = URIRef("https://opac.example/?q=F%20%26%20E&id=a&uri=http%3A%2F%2Fexample.org%2Fv%2Fa")
    assert set(graph.predicates(URIRef(f"{EX}a"), link)) == {
        RDFS.seeAlso,
        URIRef(f"{EX}indexedItem"),
    }
