"""The version store in the layout of skos-history, a concept's history, Memento and the feed."""

from xml.etree import ElementTree

import pytest
from rdflib import DCTERMS, RDF, RDFS, BNode, Literal, Namespace, URIRef
from requests.utils import parse_header_links

from lodserver.sample import RELEASES
from tests.parsing import Page, parse, source
from tests.support import client_of, site_of

B = "http://example.org/garden/version"
DELTA = Namespace("http://www.w3.org/2004/delta#")
PREFIXES = """
PREFIX sh: <http://purl.org/skos-history/> PREFIX dsv: <http://purl.org/iso25964/DataSet/Versioning#>
PREFIX dc: <http://purl.org/dc/elements/1.1/> PREFIX xhv: <http://www.w3.org/1999/xhtml/vocab#>
PREFIX sd: <http://www.w3.org/ns/sparql-service-description#> PREFIX dct: <http://purl.org/dc/terms/>
"""


def rows(client, id_, query):
    response = client.get(
        f"/sparql/{id_}", query_string={"query": PREFIXES + query, "output": "csv"}
    )
    assert response.status_code == 200, response.text
    return response.text.splitlines()[1:]


def test_a_query_finds_its_graphs_through_the_history(stw):
    query = """SELECT (COUNT(DISTINCT ?concept) AS ?added) {
      GRAPH <http://zbw.eu/stw/version> {
        ?set a dsv:VersionHistorySet ; sh:isVersionHistoryOf <http://zbw.eu/stw> ; void:sparqlEndpoint [] ;
            dsv:currentVersionRecord/dc:identifier "9.18" .
        ?new a dsv:VersionHistoryRecord ; dsv:hasVersionHistorySet ?set ; dc:identifier "9.04" ; dc:date [] ;
            xhv:prev ?old ; sh:hasDelta ?delta .
        ?old sh:hasDelta ?delta ; sh:usingNamedGraph/sd:name ?before .
        ?delta a sh:SchemeDelta ; sh:deltaFrom ?old ; sh:deltaTo ?new ; dct:hasPart ?part .
        ?part a sh:SchemeDeltaInsertions ; dct:isPartOf ?delta ; sh:usingNamedGraph [ a sd:NamedGraph ; sd:name ?inserted ] .
      }
      GRAPH ?inserted { ?concept a zbwext:Descriptor ; skos:prefLabel [] }
      FILTER NOT EXISTS { GRAPH ?before { ?concept ?p [] } }
    }"""
    assert rows(stw, "stw", query) == ["299"]
    deltas = "SELECT ?a ?b { GRAPH <http://zbw.eu/stw/version> { [] sh:deltaFrom/dc:identifier ?a ; sh:deltaTo/dc:identifier ?b } }"
    assert sorted(rows(stw, "stw", deltas)) == [
        "8.12,9.04",
        "8.12,9.18",
        "9.04,9.12",
        "9.04,9.18",
        "9.12,9.18",
    ]


@pytest.mark.parametrize(("old", "new"), [(0, 1), (1, 2), (0, 2)])
def test_delta_graphs_are_the_differences(sample, old, new):
    before, after = (
        {t for t in source(RELEASES[n]) if not any(isinstance(term, BNode) for term in t)}
        for n in (old, new)
    )
    versions = ("1.0", "1.1", "2.0")
    for part, expected in (("insertions", after - before), ("deletions", before - after)):
        graph = f"{B}/{versions[old]}/delta/{versions[new]}/{part}"
        response = sample.get("/sparql/garden", query_string={"graph": graph, "output": "nt"})
        assert set(parse(response.data, "nt")) == expected


def test_every_iri_of_the_history_dereferences(sample):
    turtle = {"Accept": "text/turtle"}
    history = parse(sample.get("/garden/version", headers=turtle).data, "ttl")
    assert URIRef(f"{B}record/1.1") in set(history.subjects())
    for iri in set(history.subjects()):
        response = sample.get(iri, headers=turtle, follow_redirects=True)
        assert iri in set(parse(response.data, "ttl").subjects())
        assert sample.get(iri, follow_redirects=True).mimetype == "text/html"


def test_the_history_of_a_concept(sample):
    address = Page(sample.get("/garden/concept/1041", follow_redirects=True)).link("History")
    page = Page(sample.get(address))
    assert [heading.split()[0] for heading in page.texts("h2")] == ["2.0", "1.1", "1.0"]
    assert "Deleted: Glasshouses" in page.texts("del") and "Added: Greenhouses" in page.texts("ins")
    graph = parse(sample.get(address, headers={"Accept": "text/turtle"}).data, "ttl")
    assert Literal("Glasshouses", "en") in set(graph.objects(None, DELTA.deletion / RDF.object))


@pytest.mark.parametrize(
    ("moment", "version"),
    [
        ("01 Jan 2000", "1.0"),
        ("29 Feb 2024", "1.0"),
        ("01 Mar 2024", "1.1"),
        ("01 Jan 2030", "2.0"),
    ],
)
def test_the_stable_uri_is_a_time_gate(sample, moment, version):
    gate = sample.get(
        "/garden/concept/1023", headers={"Accept-Datetime": f"Mon, {moment} 12:00:00 GMT"}
    )
    assert gate.status_code == 302 and "Accept-Datetime" in gate.vary
    assert gate.location == f"/garden/version/{version}/concept/1023/about.en.html"
    memento = sample.get(gate.location)
    links = {link["rel"]: link["url"] for link in parse_header_links(memento.headers["Link"])}
    assert links["original timegate"] == "http://localhost/garden/concept/1023"
    listed = parse_header_links(sample.get(links["timemap"]).text.replace("\n", " "))
    dates = [link["datetime"] for link in listed if "memento" in link["rel"]]
    assert len(dates) == 3 and memento.headers["Memento-Datetime"] in dates


def test_a_date_that_is_none(sample):
    assert (
        sample.get("/garden/concept/1023", headers={"Accept-Datetime": "soon"}).status_code == 400
    )


def test_the_feed_gives_each_release_with_its_counts(stw):
    entries = ElementTree.fromstring(stw.get("/stw/version/feed.atom").data).findall("{*}entry")
    assert [entry.findtext("{*}title").split()[-1] for entry in entries] == [
        "9.18",
        "9.12",
        "9.04",
        "8.12",
    ]
    assert "357 added, 432 deprecated, 1 deleted" in entries[2].findtext("{*}summary")


def test_a_history_with_label_nodes_blank_nodes_and_a_deletion(tmp_path):
    saw = ':a a skos:Concept ; skosxl:prefLabel [ skosxl:literalForm "%s"@en ] ; dct:source [ dct:creator [ rdfs:label "%s" ] ] .'
    other = ':b a skos:Concept ; skos:prefLabel "B"@en .'
    releases = (saw % ("Saw", "Ada") + other, saw % ("Handsaw", "Bob") + other, other)
    client = client_of(site_of(tmp_path, *releases))
    address = Page(client.get("/v/version/2/a/about.en.html")).link("History")
    page = Page(client.get(address))
    assert "Deleted: Saw" in page.texts("del") and "Added: Handsaw" in page.texts("ins")
    assert "deleted" in page.texts("h2")[0].lower()
    graph = parse(client.get(address, headers={"Accept": "text/turtle"}).data, "ttl")
    deleted = set(graph.objects(None, DELTA.deletion / RDF.object / DCTERMS.creator / RDFS.label))
    assert deleted == {Literal("Ada"), Literal("Bob")}
    assert all(
        len(set(graph.objects(node, RDFS.label))) == 1
        for node in graph.objects(None, DCTERMS.creator)
    )
