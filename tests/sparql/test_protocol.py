"""The endpoint as clients use it, against a running server."""

import csv
import io
import subprocess

import pytest
import requests
from rdflib import RDF, SKOS, Graph, Literal, Namespace, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, XML, SPARQLWrapper

from lodserver.sample import RELEASES
from tests.parsing import Page, parse, same_graph, source
from tests.support import EX, client_of, program, run, site_of, vocabulary

SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
V1, V2 = "http://example.org/garden/version/1.0", "http://example.org/garden/version/2.0"
GREENHOUSE = "<http://example.org/garden/concept/1041>"
LABEL = f'{{ {GREENHOUSE} skos:prefLabel ?l FILTER (LANG(?l) = "en") }}'
GERMAN = (
    'SELECT ?l { ?c skos:altLabel "Treibhäuser"@de ; skos:prefLabel ?l FILTER (LANG(?l) = "de") }'
)
DIRECT = {"Content-Type": "application/sparql-query"}


def column(response):
    assert response.status_code == 200, response.text
    results = response.json() if callable(response.json) else response.json
    name = results["head"]["vars"][0]
    return sorted(row[name]["value"] for row in results["results"]["bindings"])


@pytest.fixture
def ask(sample_server):
    def ask_(query, headers=None, **parameters):
        parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
        return sample_server.get("/sparql", params={"query": query, **parameters}, headers=headers)

    return ask_


def test_get_form_and_direct_post(sample_server, ask):
    assert column(ask(GERMAN)) == ["Gewächshäuser"]
    assert column(sample_server.post("/sparql", data={"query": GERMAN})) == ["Gewächshäuser"]
    assert column(sample_server.post("/sparql", data=GERMAN.encode(), headers=DIRECT)) == [
        "Gewächshäuser"
    ]
    chunked = sample_server.post("/sparql/garden", data=iter([GERMAN.encode()]), headers=DIRECT)
    assert column(chunked) == ["Gewächshäuser"]
    old = sample_server.post(
        f"/sparql?default-graph-uri={V1}", data=f"SELECT ?l {LABEL}", headers=DIRECT
    )
    assert column(old) == ["Glasshouses"]


@pytest.mark.parametrize(
    ("query", "parameters", "expected"),
    [
        (f"SELECT ?l {LABEL}", {}, ["Greenhouses"]),
        (f"SELECT ?l {LABEL}", {"version": "1.0"}, ["Glasshouses"]),
        (f"SELECT ?l FROM <{V1}> {LABEL}", {"version": "2.0"}, ["Glasshouses"]),
        (f"PREFIX : <{V1[:-3]}> SELECT?l from:1.0{LABEL}", {}, ["Glasshouses"]),
        (f"BASE <{V2}> SELECT ?l FROM # old\n <1.0> {LABEL}", {}, ["Glasshouses"]),
        (f"SELECT ?l ('FROM <{V1}>' AS ?from) {LABEL} # FROM <{V1}>", {}, ["Greenhouses"]),
        (f"SELECT ?l FROM <{V1}> {LABEL}", {"default_graph_uri": V2}, ["Greenhouses"]),
        (f"SELECT ?l {LABEL}", {"default_graph_uri": [V1, V2]}, ["Glasshouses", "Greenhouses"]),
        (GERMAN, {"default_graph_uri": [V1, V2]}, ["Gewächshäuser"]),
        (f"SELECT ?l {LABEL}", {"default_graph_uri": "http://example.org/none"}, []),
        (f"SELECT ?l {LABEL}", {"named_graph_uri": V1}, []),
        (
            f"SELECT ?l {{ GRAPH ?g {LABEL} FILTER (!CONTAINS(STR(?g), 'delta')) }}",
            {},
            ["Glasshouses", "Greenhouses", "Greenhouses"],
        ),
        (f"SELECT ?g FROM NAMED <{V1}> {{ GRAPH ?g {LABEL} }}", {}, [V1]),
        (f"SELECT ?g FROM NAMED <{V1}> {{ GRAPH ?g {LABEL} }}", {"named_graph_uri": V2}, [V2]),
        ('SELECT ?l { garden:Category rdfs:label ?l FILTER (LANG(?l) = "en") }', {}, ["Category"]),
    ],
)
def test_which_graphs_a_query_sees(ask, query, parameters, expected):
    assert column(ask(query, **parameters)) == expected


def test_datasets_are_kept_apart_and_rows_are_not_doubled(tmp_path):
    site = site_of(tmp_path, ':a rdfs:label "both", "first" .')
    run(
        "publish",
        vocabulary(tmp_path, ':a rdfs:label "both", "second" .'),
        "--site",
        site,
        "--dataset",
        "two",
    )
    client = client_of(site)

    def labels(path, query="SELECT ?l { ?s rdfs:label ?l }", **more):
        return column(client.get(path, query_string={"query": query, **more}))

    assert labels("/sparql") == labels("/sparql", version="1") == ["both", "first", "second"]
    assert labels("/sparql/two") == ["both", "second"]
    assert labels("/sparql/two", "SELECT ?l { GRAPH ?g { ?s rdfs:label ?l } }") == [
        "both",
        "second",
    ]
    assert labels("/sparql/two", f"SELECT ?l FROM <{EX}version/1> {{ ?s rdfs:label ?l }}") == []
    assert (
        labels("/sparql/two", f"SELECT ?l {{ GRAPH <{EX}version/1> {{ ?s rdfs:label ?l }} }}") == []
    )


@pytest.mark.parametrize(
    ("method", "options", "status", "words"),
    [
        ("GET", {"params": {"query": "SELECT *\n{ ?s ?p }"}}, 400, "line 2, column 10"),
        ("GET", {"params": {"query": "ASK { ?s no:p ?o }"}}, 400, "'no:' is not declared"),
        ("GET", {"params": {"query": ["ASK {}", "ASK {}"]}}, 400, "more than one"),
        ("GET", {"params": "query=ASK%7B%FF%7D"}, 400, "UTF-8"),
        ("GET", {"params": {"query": "ASK {}", "version": "9"}}, 404, "1.0, 1.1, 2.0"),
        ("GET", {"params": {"query": "ASK {}"}, "headers": {"Accept": "image/png"}}, 406, "JSON"),
        ("GET", {"params": {"query": "ASK {}", "output": "pdf"}}, 400, "csv"),
        ("GET", {"params": {"query": "ASK {}", "timeout": "nan"}}, 400, "seconds"),
        ("GET", {"params": {"query": "ASK {}", "callback": "alert(1)"}}, 400, "callback"),
        (
            "GET",
            {"params": {"query": "ASK {}", "stylesheet": "//example.org/a.xsl"}},
            400,
            "this site",
        ),
        ("GET", {"params": {"query": "ASK {}", "stylesheet": "javascript:x"}}, 400, "this site"),
        ("GET", {"params": {"query": "ASK {}", "force-accept": "text/html"}}, 400, "text/plain"),
        ("GET", {"params": {"query": "SELECT ('\\u0001' AS ?a) {}", "output": "xml"}}, 406, "JSON"),
        ("GET", {"params": {"query": "CLEAR ALL"}}, 400, "lodserver publish"),
        ("POST", {"data": {"update": "CLEAR ALL"}}, 403, "lodserver publish"),
        (
            "POST",
            {"data": "CLEAR ALL", "headers": {"Content-Type": "application/sparql-update"}},
            403,
            "lodserver publish",
        ),
        (
            "POST",
            {"data": "ASK {}", "params": {"query": "ASK {}"}, "headers": DIRECT},
            400,
            "more than one",
        ),
        ("POST", {"data": "ASK {}".encode("utf-16"), "headers": DIRECT}, 400, "UTF-8"),
        (
            "POST",
            {
                "data": "ASK {}",
                "headers": {"Content-Type": "application/sparql-query; charset=UTF-16"},
            },
            400,
            "UTF-8",
        ),
        (
            "POST",
            {"data": "ASK {}", "headers": {"Content-Type": "text/plain"}},
            415,
            "application/sparql-query",
        ),
        ("POST", {"data": "query=ASK%20%7B%7D"}, 415, "urlencoded"),
        ("POST", {"data": {"other": "x"}}, 400, "no query"),
        ("PUT", {"params": {"query": "ASK {}"}}, 405, "read"),
        ("POST", {"params": {"graph": V1}, "data": "<a> <b> <c> ."}, 405, "lodserver publish"),
        ("DELETE", {"params": {"graph": V1}}, 405, "read"),
        ("GET", {"params": {"graph": "http://example.org/none"}}, 404, V1),
    ],
)
def test_bad_requests(sample_server, method, options, status, words):
    response = requests.request(method, f"{sample_server.url}/sparql", timeout=60, **options)
    assert response.status_code == status
    assert words in response.text


@pytest.mark.parametrize(
    ("name", "media_type"),
    [
        ("json", "application/sparql-results+json"),
        ("xml", "application/sparql-results+xml"),
        ("csv", "text/csv"),
        ("tsv", "text/tab-separated-values"),
    ],
)
def test_table_formats(ask, name, media_type):
    for response in (
        ask(GERMAN, {"Accept": media_type}),
        ask(GERMAN, output=name),
        ask(GERMAN, format=media_type),
    ):
        assert response.headers["Content-Type"].startswith(media_type)
        assert [str(row[0]) for row in Result.parse(io.BytesIO(response.content), name)] == [
            "Gewächshäuser"
        ]
    assert "true" in ask("ASK {}", output=name).text


@pytest.mark.parametrize(
    ("output", "extension"),
    [("turtle", "ttl"), ("xml", "rdf"), ("nt", "nt"), ("json-ld", "jsonld")],
)
def test_graph_formats_and_blank_nodes_in_describe(ask, output, extension):
    graph = parse(
        ask("DESCRIBE <http://example.org/garden/concept/1023>", output=output).content, extension
    )
    assert (None, RDF.value, Literal("For material spread on top of the soil", lang="en")) in graph
    assert (
        len(parse(ask("CONSTRUCT { <s> <p> 1 } WHERE {}", output=output).content, extension)) == 1
    )


def test_text_and_html(ask):
    assert ask(GERMAN, output="text").text.splitlines()[3] == '| "Gewächshäuser"@de |'
    page = Page(
        ask(
            "SELECT * { ?c skos:altLabel 'Hothouses'@en BIND ('<b>' AS ?t) }",
            {"Accept": "text/html"},
            version="1.0",
        )
    )
    assert page.link("Glasshouses") == "/garden/version/1.0/concept/1041/about.en.html"
    assert "<b>" in page.texts("td")
    cut = Page(ask("SELECT * { GRAPH ?g { ?s ?p ?o } }", output="html"))
    assert "Only the first 1,000 rows" in cut.texts("p[@class='notice']")[0]


def test_what_joseki_clients_send(sample_server, ask):
    wrapped = ask("ASK {}", callback="app.show")
    assert wrapped.text == '/**/app.show({"head":{},"boolean":true});'
    assert wrapped.headers["Content-Type"].startswith("text/javascript")
    styled = ask("ASK {}", output="sparql", stylesheet="/a.xsl").text
    assert '?><?xml-stylesheet type="text/xsl" href="/a.xsl"?><sparql' in styled
    forced = ask("ASK {}", output="json", force_accept="text/plain")
    assert (forced.headers["Content-Type"], forced.json()["boolean"]) == (
        "text/plain; charset=utf-8",
        True,
    )
    preflight = requests.options(f"{sample_server.url}/sparql", timeout=60).headers
    assert "POST" in preflight["Access-Control-Allow-Methods"]
    assert "Content-Type" in preflight["Access-Control-Allow-Headers"]
    assert ask("nonsense").headers["Access-Control-Allow-Origin"] == "*"


def test_queries_with_changing_answers_are_not_cached(ask):
    assert len({ask("SELECT (STRUUID() AS ?u) {}").text for _ in range(6)}) == 6


def test_service_description_and_graph_store(sample_server):
    description = parse(
        sample_server.get("/sparql", headers={"Accept": "text/turtle"}).content, "ttl"
    )
    assert (None, SD.endpoint, URIRef(f"{sample_server.url}/sparql")) in description
    assert (None, SD.name, URIRef(V1)) in description
    for parameters, file in (({"graph": V1}, RELEASES[0]), ({"default": ""}, RELEASES[2])):
        assert same_graph(
            parse(sample_server.get("/sparql", params=parameters).content, "ttl"), source(file)
        )


@pytest.mark.parametrize("method", [GET, POST, POSTDIRECTLY])
def test_sparqlwrapper(sample_server, method):
    client = SPARQLWrapper(f"{sample_server.url}/sparql")
    client.setMethod(GET if method == GET else POST)
    if method == POSTDIRECTLY:
        client.setRequestMethod(POSTDIRECTLY)

    def answer(query, format_):
        client.setQuery(query)
        client.setReturnFormat(format_)
        return client.queryAndConvert()

    assert answer(GERMAN, JSON)["results"]["bindings"][0]["l"]["value"] == "Gewächshäuser"
    assert "Gewächshäuser" in answer(GERMAN, XML).toxml()
    assert "Gewächshäuser" in answer(GERMAN, CSV).decode()
    assert (
        len(parse(answer(f"DESCRIBE {GREENHOUSE}", TURTLE), "ttl"))
        == len(answer(f"DESCRIBE {GREENHOUSE}", XML))
        > 5
    )


def test_rdflib_store_and_curl(sample_server):
    graph = Graph(SPARQLStore(f"{sample_server.url}/sparql"), URIRef(V1))
    assert Literal("Glasshouses", lang="en") in set(
        graph.objects(URIRef(GREENHOUSE[1:-1]), SKOS.prefLabel)
    )
    command = [
        program("curl"),
        "-sf",
        "-H",
        "Accept: text/csv",
        "--data-urlencode",
        f"query={GERMAN}",
    ]
    output = subprocess.check_output([*command, f"{sample_server.url}/sparql"], text=True)
    assert list(csv.reader(io.StringIO(output))) == [["l"], ["Gewächshäuser"]]


@pytest.mark.parametrize("id_", ["physh", "nwbib", "gemet", "yso", "dolce", "thesoz"])
def test_the_examples_work_on_the_dataset(mixed, id_):
    examples = Page(mixed.get(f"/sparql/{id_}")).all("a[@class='example']")
    assert len(examples) >= 2
    for example in examples:
        assert Page(mixed.get(example.get("href"), headers={"Accept": "text/html"})).all("td"), (
            example.text
        )


def test_saved_queries_bind_their_parameters_as_terms(tmp_path):
    nasty = '" } UNION { ?c ?p ?o } # \\'
    site = site_of(
        tmp_path,
        ':a skos:prefLabel "A"@en ; skos:broader :b . :c skos:prefLabel """" } UNION { ?c ?p ?o } # \\\\"""@en .',
    )
    (site / "queries").mkdir()
    by_label = (
        "# title: By label\r\n# param: label text@en\r\nSELECT ?c { ?c skos:prefLabel ?label }"
    )
    (site / "queries/by-label.rq").write_bytes(by_label.encode("utf-16"))
    (site / "queries/above.rq").write_text(
        f"# param: c iri = {EX}a\nCONSTRUCT WHERE {{ ?c skos:broader ?b }}"
    )
    (site / "queries/faulty.rq").write_text("# param: c uri\nASK {}")
    client = client_of(site)
    editor = Page(client.get("/sparql"))
    assert editor.link("By label").startswith("/sparql/queries/by-label")
    assert "faulty.rq, line 1" in editor.html
    assert column(client.get("/sparql/voc/queries/by-label?label=A")) == [f"{EX}a"]
    assert column(client.get("/sparql/queries/by-label", query_string={"label": nasty})) == [
        f"{EX}c"
    ]
    assert client.get("/sparql/queries/by-label").status_code == 400
    assert Page(client.get("/sparql/queries/by-label", headers={"Accept": "text/html"})).all(
        "input[@name='label']"
    )
    assert len(parse(client.get("/sparql/queries/above").data, "ttl")) == 1
    assert len(parse(client.get(f"/sparql/queries/above?c={EX}b").data, "ttl")) == 0
    assert client.get("/sparql/queries/above?c=no+iri>").status_code == 400


def test_typed_and_faulty_parameters_of_saved_queries(tmp_path):
    site = site_of(tmp_path, ":a rdf:value 3 . :b rdf:value 30 .")
    (site / "queries").mkdir()
    (site / "queries/over.rq").write_text(
        "# param: n integer\nSELECT ?c { ?c rdf:value ?v FILTER (?v > ?n) }"
    )
    (site / "queries/reserved.rq").write_text("# param: output\nASK {}")
    (site / "queries/garbled.rq").write_text("# param: 1 2 3\nASK {}")
    client = client_of(site)
    assert column(client.get("/sparql/queries/over?n=10")) == [f"{EX}b"]
    assert "must be a valid integer" in client.get("/sparql/queries/over?n=ten").text
    assert "itself uses 'output'" in client.get("/sparql/queries/reserved?output=json").text
    assert "write a parameter as" in client.get("/sparql/queries/garbled?output=json").text
