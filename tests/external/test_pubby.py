"""import-pubby, with data from files and from an endpoint."""

import pytest
from rdflib import DCTERMS, FOAF, OWL, RDFS, Graph, Literal, Namespace, URIRef

from tests import parsing
from tests.external.test_store import load
from tests.parsing import Page
from tests.support import client_of, run

WEB = Namespace("http://localhost:8080/pubby/resource/")
EX = Namespace("http://example.org/terms#")
DATA = """
@base <http://data.example/id/> . @prefix ex: <http://example.org/terms#> .
<Rome> ex:called "Rom"@de, "Rome"@en ; ex:abstract "Eine Stadt"@de ; ex:in <Italy> ; ex:next <hidden/x> ;
    ex:source "http://data.example/id/Italy" ; ex:picture <http://images.example/rome.png> ;
    ex:place [ ex:lat "41.9" ] ; ex:river <http://other.example/Tiber> ; ex:size "5"^^<unit> .
<Rome#centre> ex:called "Centre"@en . <find?x=1> ex:called "Found"@en . <Mercury_%28god%29> ex:called "Merkur"@de .
<hidden/x> ex:called "Hidden"@en .
""" + "".join(f"<p{n}> ex:born <Rome> ." for n in range(150))
CONFIG = """
@prefix conf: <http://richard.cyganiak.de/2007/pubby/config.rdf#> .
@prefix ex: <http://example.org/terms#> . @prefix dct: <http://purl.org/dc/terms/> .
<> a conf:Configuration ; conf:projectName "Cities" ; conf:projectHomepage <http://example.org/home> ;
    conf:webBase <http://localhost:8080/pubby/> ; conf:usePrefixesFrom <> ; conf:defaultLanguage "de" ;
    conf:labelProperty ex:called ; conf:commentProperty ex:abstract ; conf:imageProperty ex:picture ;
    conf:indexResource <http://data.example/id/Rome> ; conf:webResourcePrefix "resource/" ;
    conf:dataset [ %s ; conf:datasetBase <http://data.example/id/> ; conf:datasetURIPattern "(?!hidden).*" ;
        conf:addSameAsStatements "true" ; conf:fixUnescapedCharacters "()" ; conf:metadataTemplate "m.ttl" ;
        conf:rdfDocumentMetadata [ dct:rights "Open" ; is ex:lists of <http://example.org/home> ] ] ;
    conf:dataset [ conf:loadRDF <rivers.nt>, <http://127.0.0.1:9/more.ttl> ;
        conf:datasetBase <http://other.example/> ; conf:webResourcePrefix "river/" ] .
"""


@pytest.fixture(scope="module", params=["files", "endpoint"])
def client(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pubby")
    (folder / "data.ttl").write_text(DATA)
    (folder / "rivers.nt").write_text(f'<http://other.example/Tiber> <{EX.called}> "Tiber" .')
    source = "conf:loadRDF <data.ttl>"
    if request.param == "endpoint":
        store = request.getfixturevalue("oxigraph")
        load(store, "urn:g:pubby", DATA.encode())
        source = f"conf:sparqlEndpoint <{store.endpoint}> ; conf:sparqlDefaultGraph <urn:g:pubby>"
    (folder / "config.ttl").write_text(CONFIG % source)
    report = run("import-pubby", folder / "config.ttl", "--site", folder / "site").stdout
    client = client_of(folder / "site")
    client.report, client.folder = report, folder
    return client


def test_what_is_not_carried_over_is_listed(client):
    listed = client.report.partition("Not carried over:\n")[2].splitlines()[:-1]
    assert [line.split()[0] for line in listed] == ["metadataTemplate:", "loadRDF"]


@pytest.mark.parametrize(
    "id_", ["Rome", "Italy", "Rome%23centre", "find%3Fx=1", "Mercury_%28god%29"]
)
def test_a_resource_leads_to_its_page_or_its_data(client, id_):
    for accept, kind in (("text/html", "page"), ("application/rdf+xml", "data")):
        response = client.get(f"/pubby/resource/{id_}", headers={"Accept": accept})
        assert (response.status_code, response.location) == (303, f"/pubby/{kind}/{id_}")
        document = client.get(response.location, headers={"Accept": accept})
        assert (document.status_code, document.mimetype) == (200, accept)
    topics = parsing.parse(document.data, "rdf").subject_objects(FOAF.primaryTopic)
    assert list(topics) == [(URIRef(f"http://localhost:8080/pubby/data/{id_}"), WEB[id_])]


def test_other_addresses(client):
    assert client.get("/pubby/").location == "/pubby/resource/Rome"
    assert client.get("/pubby/river/Tiber").location == "/pubby/page/Tiber"
    assert client.get("/pubby/resource/Mercury_(god)").location == "/pubby/page/Mercury_%28god%29"
    for path in ("resource/Paris", "resource/hidden/x", "page/hidden/x", "data/Paris"):
        assert client.get(f"/pubby/{path}").status_code == 404, path


@pytest.mark.parametrize(
    ("output", "syntax"),
    [
        ("xml", "xml"),
        ("rdfxml", "xml"),
        ("nt", "nt"),
        *((name, "turtle") for name in ("ttl", "turtle", "n3", "text")),
    ],
)
def test_a_description_is_whole_and_rewritten(client, output, syntax):
    response = client.get(f"/pubby/data/Rome?output={output}")
    graph = Graph().parse(data=response.data, format=syntax)
    assert (response.mimetype == "text/plain") == (output == "text")
    assert set(graph.subjects(EX.born, WEB.Rome)) == {WEB[f"p{n}"] for n in range(150)}
    document = URIRef("http://localhost:8080/pubby/data/Rome")
    assert {
        (WEB.Rome, EX["in"], WEB.Italy),
        (WEB.Rome, EX.river, URIRef("http://localhost:8080/pubby/river/Tiber")),
        (WEB.Rome, EX.next, URIRef("http://data.example/id/hidden/x")),
        (WEB.Rome, EX.source, Literal("http://data.example/id/Italy")),
        (WEB.Rome, EX.size, Literal("5", datatype="http://data.example/id/unit")),
        (WEB.Rome, OWL.sameAs, URIRef("http://data.example/id/Rome")),
        (document, DCTERMS.rights, Literal("Open")),
        (URIRef("http://example.org/home"), EX.lists, document),
    } <= set(graph)


def test_the_page_follows_the_settings(client):
    response = client.get("/pubby/page/Rome")
    page = Page(response)
    assert page.texts("h1") == ["Rom"] and page.texts("article/dl/dd")[0] == "Eine Stadt"
    assert [image.get("src") for image in page.all("img")] == ["http://images.example/rome.png"]
    assert "img-src http: https:" in response.headers["Content-Security-Policy"]
    assert page.link("Cities") == "http://example.org/home"
    assert Page(client.get(page.link("Tiber"))).texts("h1") == ["Tiber"]
    assert (WEB.Rome, RDFS.label, None) not in parsing.rdfa(response.data)


def test_the_values_of_one_property(client):
    assert "41.9" in Page(client.get("/pubby/pathpage/ex:place/Rome")).texts("main")[0]
    assert len(Page(client.get("/pubby/pathpage/-ex:born/Rome")).all("main/ul/li")) == 150
    place = parsing.parse(client.get("/pubby/pathdata/ex:place/Rome").data, "ttl")
    assert sorted(place.predicates()) == [EX.lat, EX.place]
    assert (
        len(parsing.parse(client.get("/pubby/pathdata/-ex:born/Rome?output=nt").data, "nt")) == 150
    )
    for name in ("ex:born", "unknown:place"):
        assert client.get(f"/pubby/pathpage/{name}/Rome").status_code == 404


@pytest.mark.parametrize(
    "query",
    [
        f"SELECT ?o ?t {{ <{WEB.Rome}> ex:in ?o ; ex:source ?t }}",
        f"PREFIX r: <{WEB}> SELECT ?o ?t {{ r:Rome ex:in ?o ; ex:source ?t }}",
        f"BASE <{WEB}> SELECT ?o ?t {{ <Rome> ex:in ?o ; ex:source ?t FILTER (?t != '{WEB.Italy}') }}",
    ],
)
def test_an_iri_from_a_page_works_in_a_query(client, query):
    response = client.get("/pubby/sparql/data-1", query_string={"query": query, "output": "csv"})
    assert response.text.splitlines()[1:] == [f"{WEB.Italy},http://data.example/id/Italy"]


def test_an_existing_configuration_is_not_overwritten(client, tmp_path):
    (tmp_path / "lodserver.toml").write_text('title = "Mine"')
    assert (
        "exists"
        in run("import-pubby", client.folder / "config.ttl", "--site", tmp_path, status=1).stderr
    )
    assert "no conf:dataset" in run("import-pubby", client.folder / "data.ttl", status=1).stderr


SMALL = """@prefix conf: <http://richard.cyganiak.de/2007/pubby/config.rdf#> .
<> a conf:Configuration ; conf:webBase <http://localhost:8080/> ; conf:usePrefixesFrom <http://127.0.0.1:9/p.ttl> ;
    conf:dataset [ %s ] ."""
BASE = "conf:datasetBase <http://data.example/id/>"


@pytest.mark.parametrize(
    ("dataset", "status", "words"),
    [
        ("conf:loadRDF <data.ttl>", 1, "conf:datasetBase is missing"),
        (BASE, 1, "no conf:sparqlEndpoint or conf:loadRDF"),
        (f"{BASE} ; conf:loadRDF <data.ttl>", 0, "Add them to [prefixes]"),
        (
            rf'{BASE} ; conf:loadRDF <data.ttl> ; conf:datasetURIPattern "\\p{{L}}+"',
            0,
            "Set rewrite_pattern",
        ),
    ],
)
def test_what_is_missing_or_cannot_be_read(tmp_path, dataset, status, words):
    (tmp_path / "data.ttl").write_text(DATA)
    (tmp_path / "config.ttl").write_text(SMALL % dataset)
    result = run(
        "import-pubby", tmp_path / "config.ttl", "--site", tmp_path / "site", status=status
    )
    assert words in result.output
