"""One set of expectations for the embedded store, Oxigraph's server and Virtuoso."""

import random

import pytest
from rdflib import SKOS, BNode, Literal, URIRef

from lodserver.sample import RELEASES
from tests import parsing
from tests.parsing import Page
from tests.parsing import page_at as page
from tests.servers import VIRTUOSO_LOGIN, VIRTUOSO_ROW_CAP
from tests.support import EX, INPUTS, client_of, run, vocabulary

GARDEN = "http://example.org/garden"
ODD = "http://vocab.example/odd/"
MANY = 3 * VIRTUOSO_ROW_CAP + 7
WIDE = ':top skos:prefLabel "Top"@en ; skos:narrower ' + ", ".join(f":c{n}" for n in range(MANY))
WIDE += " . " + " ".join(f':c{n} skos:prefLabel "Child {n}"@en ; :sees :top .' for n in range(MANY))
NAMESPACES = {"garden": GARDEN, "odd": ODD, "voc": EX}


@pytest.fixture(scope="module", params=["embedded", "oxigraph", "virtuoso"])
def client(request, tmp_path_factory):
    """For an external store, a replica that has nothing but its configuration."""
    publisher, replica = tmp_path_factory.mktemp("publisher"), tmp_path_factory.mktemp("replica")
    files = {
        "garden": RELEASES,
        "odd": [(INPUTS / "awkward.ttl")],
        "voc": [vocabulary(tmp_path_factory.mktemp("wide"), WIDE)],
    }
    with pytest.MonkeyPatch.context() as patch:
        if request.param != "embedded":
            store = request.getfixturevalue(request.param)
            (publisher / "lodserver.toml").write_text(
                "".join(f'[datasets.{id_}]\ngraph_store = "{store.graph_store}"\n' for id_ in files)
            )
            (replica / "lodserver.toml").write_text(
                'prefixes.dbr = "http://dbpedia.org/resource/"\n'
                + "".join(
                    f'[datasets.{id_}]\nendpoint = "{store.endpoint}"\nnamespace = "{NAMESPACES[id_]}"\nversioned = true\n'
                    for id_ in files
                )
            )
        for id_, paths in files.items():
            patch.setenv(f"LODSERVER_{id_.upper()}_USER", VIRTUOSO_LOGIN[0])
            patch.setenv(f"LODSERVER_{id_.upper()}_PASSWORD", VIRTUOSO_LOGIN[1])
            run("publish", *paths, "--site", publisher, "--dataset", id_)
    client = client_of(publisher if request.param == "embedded" else replica)
    client.store = request.param
    return client


def column(response, name):
    assert response.status_code == 200, response.text
    return [row[name]["value"] for row in response.json["results"]["bindings"]]


def test_releases_are_found_in_their_order(client):
    assert client.get("/healthz").json["latest"] == {"garden": "2.0", "odd": "1", "voc": "1"}
    assert page(client, "/garden/version").texts("tbody/tr/th/a") == ["2.0", "1.1", "1.0"]
    assert "Kitchen Garden Thesaurus" in page(client, "/").texts("h2")


@pytest.mark.parametrize(("file", "version"), [(RELEASES[0], "1.0"), (RELEASES[2], "latest")])
def test_documents_hold_the_source(client, file, version):
    source = parsing.source(file)
    subjects = sorted(s for s in set(source.subjects()) if s.startswith(f"{GARDEN}/"))
    for subject in random.Random(7).sample(subjects, 25):
        base = f"/garden/version/{version}{subject.removeprefix(GARDEN)}/about"
        turtle = parsing.parse(client.get(f"{base}.ttl").data, "ttl")
        assert parsing.facts(turtle, subject) == parsing.facts(source, subject)
        assert set(source.subjects(SKOS.broader, subject)) <= set(turtle.subjects())
        rdfa = parsing.rdfa(client.get(f"{base}.de.html").data)
        assert {
            t for t in source.triples((subject, None, None)) if not isinstance(t[2], BNode)
        } <= set(rdfa)


def test_pages_read_as_from_the_embedded_store(client, sample):
    for number in range(1020, 1050):
        path = f"/garden/concept/{number}"
        expected = sample.get(path, follow_redirects=True)
        if expected.status_code == 200:
            assert page(client, path).texts("article//li") == Page(expected).texts("article//li")
        else:
            assert client.get(path).status_code == 404


def test_every_shape_of_iri_has_its_page(client):
    source = parsing.source(INPUTS / "awkward.ttl")
    for subject in (s for s in set(source.subjects()) if isinstance(s, URIRef)):
        assert page(client, "/lookup", uri=str(subject)).texts("code")[0] == str(subject)
    for path, label in (
        ("caf%C3%A9", "Escaped café"),
        ("smørrebrød", "Open sandwich"),
        ("item?id=7", "Query string"),
    ):
        assert page(client, f"/odd/{path}").texts("h1") == [label]
    assert {"Hash one", "Hash two"} <= set(page(client, "/odd/terms").texts("li"))
    assert client.get("/odd/nothing%3E%20%7D").status_code == 404


def test_blank_nodes_and_lists(client):
    assert "Handbook" in page(client, "/odd/notes").texts("article")[0]
    assert page(client, "/odd/steps").texts("dd//ol/li") == ["Zink", "Éclair", "Öl"]
    assert page(client, "/odd/zink").row("Referred to by") == ["Notes"]


def test_more_rows_than_the_store_gives_at_once(client):
    children = [f"Child {n}" for n in range(MANY)]
    assert page(client, "/v/top").row("Narrower") == children
    assert column(client.get("/api/voc/narrower?concept=top"), "prefLabel") == children
    linking = set()
    for number in (1, 2):
        graph = parsing.parse(client.get(f"/v/version/1/top/about.nt?page={number}").data, "nt")
        linking |= set(graph.subjects(URIRef(f"{EX}sees")))
    assert len(linking) == MANY


def test_tree(client, sample):
    for query in ("", f"?uri={GARDEN}/concept/1023"):
        path = f"/garden/version/latest/tree{query}"
        assert page(client, path).texts("main") == Page(sample.get(path)).texts("main")
    assert page(client, "/odd/version/1/collections", branch=f"{ODD}steps").texts("main/ul/li") == [
        "Zink",
        "Éclair",
        "Öl",
    ]


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("eclair", "eclair"),
        ("OEL", "oel"),
        ("sandwiches", "smørrebrød"),
        ("図書", "図書館"),
        ("مكتبه", "図書館"),
        ("Spelter", "zink"),
        ("c++", "C++"),
        ('"x" & y', "markup"),
    ],
)
def test_search(client, typed, found):
    response = client.get("/api/odd/concepts", query_string={"query": typed})
    assert column(response, "concept")[0] == ODD + found


@pytest.mark.parametrize(
    "request_",
    [
        "concepts?query=compost",
        "suggest?query=ko&lang=de",
        "synonyms?query=compost",
        "labels?concept=concept/1023",
        "broader?concept=concept/1023&transitive=true",
        "narrower?concept=concept/1023&version=1.0",
        "related?concept=concept/1023",
        "mappings?query=tomato",
        "expand?query=compost+for+tomatoes",
    ],
)
def test_the_terminology_service(client, sample, request_):
    path = f"/api/garden/{request_}&output=tsv"
    assert sorted(client.get(path).text.split("\n")) == sorted(sample.get(path).text.split("\n"))


def test_every_link_of_these_pages_works(client):
    starts = ("/", "/garden", "/garden/version", "/garden/version/1.0", "/garden/concept/1025")
    for start in (*starts, "/api/garden/", "/garden/version/latest/search?q=soil"):
        for address in {a.get("href") for a in page(client, start).all("a")}:
            if address.startswith("/"):
                assert (
                    client.get(address, follow_redirects=True, buffered=True).status_code == 200
                ), address
    sitemap = client.get("/garden/version/latest/sitemap-1.xml").text
    assert sitemap.count("<loc>") == 2 * 67
    assert "void:triples" in client.get("/.well-known/void").text


def ask(client, query, id_="garden", **parameters):
    return client.get(
        f"/sparql/{id_}", query_string={"query": query, "output": "json", **parameters}
    )


def test_queries_see_one_release_or_the_graphs_asked_for(client):
    version = "SELECT ?v %s { ?s owl:versionInfo ?v } ORDER BY ?v"
    assert column(ask(client, version % ""), "v") == ["2.0"]
    assert column(ask(client, version % "", version="1.1"), "v") == ["1.1"]
    assert column(ask(client, version % f"FROM <{GARDEN}/version/1.0>"), "v") == ["1.0"]
    assert column(ask(client, version % f"FROM <{ODD}version/1>"), "v") == []
    graphs = column(ask(client, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }"), "g")
    assert f"{GARDEN}/version/1.1/delta/2.0/insertions" in graphs
    assert all(graph.startswith(GARDEN) for graph in graphs)


def test_each_form_of_query(client):
    assert ask(client, "ASK { ?s skos:broader ?o }").json["boolean"] is True
    assert ask(client, "ASK { ?s skos:nothing ?o }").json["boolean"] is False
    built = ask(client, f"CONSTRUCT WHERE {{ <{ODD}oel> skos:prefLabel ?o }}", "odd", output="ttl")
    assert Literal("Öl", lang="sv") in set(parsing.parse(built.data, "ttl").objects())


def test_a_result_is_whole_or_refused(client):
    query = "SELECT ?s { ?s skos:prefLabel ?o }"
    assert (
        len(column(ask(client, f"{query} LIMIT {VIRTUOSO_ROW_CAP}", "voc"), "s"))
        == VIRTUOSO_ROW_CAP
    )
    response = ask(client, query, "voc")
    built = ask(client, "CONSTRUCT WHERE { ?s skos:prefLabel ?o }", "voc", output="nt")
    if client.store == "virtuoso":
        assert (response.status_code, built.status_code) == (502, 502)
        assert f"at most {VIRTUOSO_ROW_CAP} rows" in response.text
    else:
        assert len(column(response, "s")) == built.text.count("\n") == MANY + 1


@pytest.mark.parametrize(
    "query",
    [
        "DROP ALL",
        "SELECT * { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }",
        "SELECT (<bif:now>() AS ?x) { ?s ?p ?o }",
        "DEFINE sql:log-enable 2 SELECT * { ?s ?p ?o }",
    ],
)
def test_only_plain_reading_is_passed_on(client, query):
    assert ask(client, query).status_code in (400, 403)
