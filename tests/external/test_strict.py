"""External stores: a strict one as RDF4J is under a servlet container, and two real ones."""

import logging
import re
import shutil
from urllib.parse import parse_qs, urlencode

import pyoxigraph as ox
import pytest
import requests

from lodserver.vocab.remote import index, survey
from tests.external.test_store import load, replica
from tests.parsing import page_at
from tests.servers import VIRTUOSO_LOGIN, Relay
from tests.support import INPUTS, client_of, run, shared, wait_for

RESOURCE = "http://example.org/resource/"
GRAPH = 'graph = "http://example.org/graph"'


def strictly(request):
    """Reads a form without a charset as Latin-1, and refuses a prefix that is declared twice."""
    is_utf8 = "charset=utf-8" in request.headers["Content-Type"].lower()
    form = parse_qs(request.body.decode(), encoding="utf-8" if is_utf8 else "latin-1")
    request.body = urlencode(form, doseq=True).encode()
    declared = re.findall(r"(?i)PREFIX\s*(\S*):\s*<", form["query"][0])
    if len(declared) > len(set(declared)):
        return 400, b"MALFORMED QUERY: Multiple prefix declarations"
    return None


@pytest.fixture(scope="module")
def data():
    quads = ox.parse(path=(INPUTS / "serving/store-data.trig"))
    return ox.serialize((quad.triple for quad in quads), format=ox.RdfFormat.N_TRIPLES)


@pytest.fixture
def strict(oxigraph, data):
    load(oxigraph, "http://example.org/graph", data)
    with Relay(oxigraph.endpoint) as relay:
        relay.fault = strictly
        yield relay


@pytest.fixture(params=["strict", "oxigraph", "virtuoso"])
def client(request, data, tmp_path):
    store = request.getfixturevalue(request.param)
    if request.param != "strict":
        login = requests.auth.HTTPDigestAuth(*VIRTUOSO_LOGIN)
        parameters, headers = {"graph": "http://example.org/graph"}, {"Content-Type": "text/turtle"}
        requests.put(
            store.graph_store, data, params=parameters, headers=headers, auth=login
        ).raise_for_status()
    return on(getattr(store, "endpoint", None) or store.url, tmp_path)


def on(endpoint, folder, top=""):
    return replica(folder, endpoint, GRAPH, top, RESOURCE, "fruit")


def ask(client, query):
    return client.get("/sparql/fruit", query_string={"query": query, "output": "csv"})


def test_a_query_may_declare_a_known_prefix(client):
    text = (INPUTS / "serving/declares-skos.rq").read_text()
    for query in (text, text.replace("PREFIX skos", "prefix\nskos")):
        assert ask(client, query).status_code == 200
    (first,) = page_at(client, "/sparql/fruit", output="html").all("textarea")
    assert ask(client, first.text).status_code == 200


def test_text_beyond_ascii_reaches_the_store(client):
    assert page_at(client, "/resource/Käse").texts("h1") == ["Cheese"]
    assert "Turnip" in ask(client, 'SELECT ?s { ?s skos:prefLabel "Репа"@ru }').text


ESCAPED = {
    "Plum_%28fruit%29": "Plum",
    "Fig_%28dried%29_&_nut": "Fig",
    "Cr%C3%A8me": "Cream",
    "Salt%2FPepper": "Salt and pepper",
    "Rock%20salt": "Rock salt",
    "Cr%c3%aape": "Pancake",
    "Why%3F": "Why",
}


def test_iris_with_escapes_resolve(client):
    for name, label in ESCAPED.items():
        assert page_at(client, f"/resource/{name}").texts("h1") == [label]


def test_they_do_in_a_store_with_too_many_to_know(strict, tmp_path, monkeypatch):
    for module in (survey, index):
        monkeypatch.setattr(module, "MAX_ESCAPED", 1)
    client = on(strict.url, tmp_path)
    for name in ("Salt%2FPepper", "Cr%c3%aape", "Rock%20salt"):
        assert page_at(client, f"/resource/{name}").texts("h1") == [ESCAPED[name]]


def test_a_text_is_no_function_of_the_store(client):
    query = "SELECT ?x { VALUES ?x { \"SQL: basics\" 'bif:a' } } # sql:b"
    assert "SQL: basics" in ask(client, query).text
    assert ask(client, 'ASK { ?s <bif:contains> "sql: x" }').status_code == 403


def test_a_stores_own_error_is_logged_and_passed_on(strict, tmp_path, caplog):
    client = on(strict.url, tmp_path)
    page = f"<html><style>p {{}}</style><h1>Query too complex for {strict.url}</h1></html>"
    strict.fault = lambda _: (400, page.encode())
    with caplog.at_level(logging.ERROR, "lodserver"):
        response = ask(client, "ASK {}")
    assert "It said: Query too complex for …" in response.text
    assert "127.0.0.1" not in response.text
    assert "Query too complex" in caplog.text


def test_health_follows_the_only_store(strict, tmp_path):
    client = on(strict.url, tmp_path)
    assert client.get("/healthz").status_code == 200
    strict.fault = lambda _: (500, b"Out of order")
    wait_for(lambda: client.get("/healthz").status_code == 503)
    health = client.get("/healthz")
    assert "answered with status 500" in health.json["cause"]
    assert "127.0.0.1" not in health.text
    assert on(strict.url, tmp_path / "started-later").get("/healthz").status_code == 503
    strict.fault = None
    wait_for(lambda: client.get("/healthz").status_code == 200)


def imported(name, strict, folder):
    source = INPUTS / f"serving/{name}"
    config = source.read_text().replace("http://127.0.0.1:8143/plain", strict.url)
    for other in source.parent.glob("*.rdf"):
        shutil.copy(other, folder)
    (folder / "config.ttl").write_text(config)
    run("import-pubby", folder / "config.ttl", "--site", folder / "site")
    return client_of(folder / "site")


def test_one_empty_graph_stops_nothing_else(strict, tmp_path):
    client = imported("pubby-one-empty-graph.ttl", strict, tmp_path)
    page = page_at(client, "/search", q="quince")
    assert page.texts("ul[@class='results']/li/a") == ["Quince"]
    assert "holds nothing in this graph" in page.texts("p[@class='notice']")[0]
    assert client.get("/suggest?q=quince").json[1] == ["Quince"]
    assert client.get("/resource/Nothing").status_code == 404
    health = client.get("/healthz")
    assert (health.status_code, len(health.json["unavailable"])) == (200, 1)


def test_pubby_with_a_base_that_has_no_closing_slash(strict, tmp_path):
    client = imported("pubby-base-without-slash.ttl", strict, tmp_path)
    for path in (
        "/lod/",
        "/lod//resource/Quince",
        "/lod/resource/Quince",
        "/lod/page/resource/Quince",
    ):
        assert page_at(client, path).texts("h1") == ["Quince"]
    accept = {"Accept": "application/rdf+xml, text/html;q=0.5"}
    assert (
        client.get("/lod/data//resource/Quince", headers=accept).mimetype == "application/rdf+xml"
    )


def test_pubby_with_prefixes_from_rdfxml(strict, tmp_path):
    imported("pubby-rdfxml-prefixes/config.ttl", strict, tmp_path)
    assert 'p = "http://example.org/property/"' in (tmp_path / "site/lodserver.toml").read_text()


def test_a_whole_branch_takes_few_queries(oxigraph, stw, tmp_path):
    load(oxigraph, "urn:g:stw", next(shared("data/stw").glob("*9.18*")).read_bytes())
    path = "/api/stw/narrower?concept=thsys/v&transitive=true&output=csv&lang=en"
    with Relay(oxigraph.endpoint) as relay:
        own, top = 'graph = "urn:g:stw"', "[store]\ntimeout = 60"
        client = replica(tmp_path, relay.url, own, top, "http://zbw.eu/stw", "stw")
        before = len(relay.requests)
        answer = client.get(path).text
        assert len(relay.requests) - before < 60
    assert answer == stw.get(path).text
    assert answer.count("\n") > 1000
