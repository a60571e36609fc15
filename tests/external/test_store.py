"""An external store that is down, slow, capped or locked, and loading releases into one."""

import base64
import json
import random
from urllib.parse import unquote

import pytest
import requests

from lodserver.sample import RELEASES
from tests import parsing
from tests.parsing import Page
from tests.servers import Relay
from tests.support import EX, client_of, run, shared, site_of, vocabulary, wait_for

GARDEN = "http://example.org/garden"
PAGE = "/garden/version/latest/concept/1023/about.en.html"
HTML = {"Accept": "text/html"}


def load(store, graph, data):
    headers = {"Content-Type": "text/turtle"}
    requests.put(
        store.graph_store, data, params={"graph": graph}, headers=headers
    ).raise_for_status()


def replica(folder, endpoint, own='graph = "urn:g:2"', top="", namespace=GARDEN, id_="garden"):
    folder.mkdir(exist_ok=True)
    (folder / "lodserver.toml").write_text(
        f'{top}\n[datasets.{id_}]\nendpoint = "{endpoint}"\nnamespace = "{namespace}"\n{own}\n'
    )
    return client_of(folder)


@pytest.fixture
def relay(oxigraph):
    load(oxigraph, "urn:g:1", RELEASES[0].read_bytes())
    load(oxigraph, "urn:g:2", RELEASES[2].read_bytes())
    with Relay(oxigraph.endpoint) as relay:
        yield relay


def test_real_pages_take_few_round_trips_on_one_connection(oxigraph, stw, tmp_path):
    load(oxigraph, "urn:g:stw", next(shared("data/stw").glob("*9.18*")).read_bytes())
    listed = stw.get("/api/stw/concepts?query=e&limit=2000&output=csv").text.splitlines()[1:]
    paths = [row.split(",")[0].removeprefix("http://zbw.eu/stw") for row in listed]
    with Relay(oxigraph.endpoint) as relay:
        own, top = 'graph = "urn:g:stw"', "[store]\ntimeout = 60"
        client = replica(tmp_path, relay.url, own, top, "http://zbw.eu/stw", "stw")
        for path in random.Random(3).sample(paths, 15):
            address, before = f"/stw/version/latest{path}/about", len(relay.requests)
            page, expected = (Page(c.get(f"{address}.en.html")) for c in (client, stw))
            assert len(relay.requests) - before <= 8
            assert page.texts("article//li") == expected.texts("article//li")
            subject = parsing.URIRef(f"http://zbw.eu/stw{path}")
            graphs = (parsing.parse(c.get(f"{address}.ttl").data, "ttl") for c in (client, stw))
            assert parsing.facts(next(graphs), subject) == parsing.facts(next(graphs), subject)
        assert relay.connections == 1
        for typed in ("financial cri", "Boersenkrach"):
            found = client.get("/api/stw/concepts", query_string={"query": typed, "output": "csv"})
            assert "descriptor/19664-4" in found.text.splitlines()[1]


def test_a_graph_for_each_release(relay, tmp_path):
    client = replica(tmp_path, relay.url, 'graphs = { "10" = "urn:g:2", "9" = "urn:g:1" }')
    assert client.get("/healthz").json["latest"] == {"garden": "10"}
    assert client.get("/garden/version/10/concept/1049/about.ttl").status_code == 200
    assert client.get("/garden/version/9/concept/1049/about.ttl").status_code == 404
    assert "external store" in client.get("/garden/version/9/delta/10").text


FAULTS = {
    "error": (lambda _: (500, b"Out of order"), 502),
    "not found": (lambda _: (404, b""), 502),
    "not results": (lambda _: (200, b"<html>Please log in</html>"), 502),
    "hanging up": (lambda _: (None, b""), 502),
}
ADDRESSES = (
    PAGE,
    "/garden/concept/1023",
    "/garden/concept/unknown",
    f"/lookup?uri={GARDEN}/concept/1023",
    "/garden/version/latest/tree",
    "/search?q=soil",
    "/api/garden/concepts?query=soil",
    "/sparql/garden?query=ASK{}&output=json",
    "/sparql?query=ASK{}&output=json",
)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_failing_store_gives_502_until_it_recovers(relay, tmp_path, fault, from_the_start):
    relay.fault = FAULTS[fault][0] if from_the_start else None
    client = replica(tmp_path, relay.url)
    relay.fault = FAULTS[fault][0]
    for address in ADDRESSES:
        response = client.get(address, headers=HTML)
        assert response.status_code == 502, address
        assert "store of" in response.text and relay.url not in response.text
    relay.fault = None
    wait_for(lambda: client.get(PAGE).status_code == 200)
    assert client.get("/garden/concept/unknown").status_code == 404


def test_a_slow_store_gives_504(relay, tmp_path):
    client = replica(tmp_path, relay.url, top="[store]\ntimeout = 1")
    relay.delay = 5
    assert client.get(PAGE).status_code == 504
    assert client.get("/sparql?query=ASK{}&output=json&timeout=1").status_code == 504


def test_other_datasets_do_not_fail_with_it(relay, tmp_path):
    site = site_of(
        tmp_path, f':a skos:prefLabel "A"@en ; skos:exactMatch <{GARDEN}/concept/1023> .'
    )
    assert Page(replica(site, relay.url).get("/v/a", follow_redirects=True)).row(
        "Kitchen Garden Thesaurus"
    ) == ["Compost Exact match"]
    client = replica(site, relay.url)
    relay.fault = FAULTS["error"][0]
    for address in ("/", "/v/a", "/healthz", "/sparql?query=ASK{}"):
        assert client.get(address, follow_redirects=True).status_code == 200


def test_answers_are_kept_for_a_time(oxigraph, relay, tmp_path):
    lasting = replica(tmp_path / "a", relay.url)
    brief = replica(tmp_path / "b", oxigraph.endpoint, top="[store]\ncache_seconds = 0.3")
    assert "Leaf mold" in lasting.get(PAGE).text and "Leaf mold" in brief.get(PAGE).text
    asked = len(relay.requests)
    load(oxigraph, "urn:g:2", RELEASES[2].read_bytes().replace(b"Leaf mold", b"Leaf meal"))
    wait_for(lambda: "Leaf meal" in brief.get(PAGE).text)
    assert "Leaf mold" in lasting.get(PAGE).text and len(relay.requests) == asked


def test_a_cap_that_the_store_does_not_mention(relay, sample, tmp_path):
    def capped(body):
        data = json.loads(body)
        del data["results"]["bindings"][9:]
        return json.dumps(data).encode()

    relay.change = capped
    client = replica(tmp_path, relay.url, top='prefixes.dbr = "http://dbpedia.org/resource/"')
    assert Page(client.get(PAGE)).texts("article//li") == Page(sample.get(PAGE)).texts(
        "article//li"
    )
    assert client.get("/sparql?query=SELECT*{?s ?p ?o}&output=csv").status_code == 502


@pytest.mark.parametrize(
    ("variables", "header"),
    [
        ({"USER": "ü", "PASSWORD": "x"}, f"Basic {base64.b64encode('ü:x'.encode()).decode()}"),
        ({"TOKEN": "abc"}, "Bearer abc"),
    ],
)
def test_credentials_come_from_the_environment(relay, tmp_path, monkeypatch, variables, header):
    relay.fault = lambda asked: asked.headers["Authorization"] != header and (401, b"")
    assert "refused the login" in replica(tmp_path, relay.url).get(PAGE).text
    for name, value in variables.items():
        monkeypatch.setenv(f"LODSERVER_GARDEN_{name}", value)
    client = replica(tmp_path, relay.url)
    assert client.get(PAGE).status_code == client.get("/sparql?query=ASK{}").status_code == 200


@pytest.mark.parametrize(
    "query",
    [
        r'ASK { FILTER ("\u0022" = "") }',
        "SELECT (?a<(?b>1) AS ?c) FROM <urn:g:1> { ?s ?p ?o }",
        "ASK { ?s ?p 1SERVICE<http://127.0.0.1:9/>{} }",
        "ASK { FILTER (false && <bif:now>()) }",
        "ASK " + "{" * 200 + "}" * 200,
        "ASK {} #" + "x" * 100_000,
    ],
)
def test_what_a_store_might_read_otherwise_never_reaches_it(relay, tmp_path, query):
    client = replica(tmp_path, relay.url)
    asked = len(relay.requests)
    assert client.post("/sparql", data={"query": query}).status_code in (400, 403, 413)
    assert len(relay.requests) == asked


def test_saved_queries_bind_their_parameters(relay, tmp_path):
    (tmp_path / "queries").mkdir()
    (tmp_path / "queries/named.rq").write_text(
        "# param: name text@en\nSELECT ?s { ?s skos:prefLabel ?name }"
    )
    client = replica(tmp_path, relay.url)
    for name, rows in (("Compost", 1), ('x" } UNION { ?s ?p ?o } #', 0)):
        response = client.get(
            "/sparql/queries/named", query_string={"name": name, "output": "json"}
        )
        assert len(response.json["results"]["bindings"]) == rows


def test_replicas_follow_what_is_published_and_never_see_half_of_it(oxigraph, tmp_path):
    def latest():
        return client.get("/healthz").json["latest"].get("voc")

    namespace = "http://example.org/followed/"
    with Relay(oxigraph.graph_store) as relay:
        site = tmp_path / "publisher"
        site.mkdir()
        (site / "lodserver.toml").write_text(f'[datasets.voc]\ngraph_store = "{relay.url}"')
        first, second = (vocabulary(tmp_path, f':a skos:prefLabel "A{v}" .', v) for v in "12")
        for file in (first, second):
            file.write_text(file.read_text().replace(EX, namespace))
        client = replica(
            tmp_path / "replica",
            oxigraph.endpoint,
            "versioned = true",
            "[store]\ncache_seconds = 0.2",
            namespace,
            "voc",
        )
        assert client.get("/followed/a").status_code == 502
        run("publish", first, "--site", site, "--dataset", "voc")
        wait_for(lambda: latest() == "1")

        relay.requests.clear()
        relay.fault = lambda asked: "deletions" in asked.path and (507, b"Disk full")
        assert "Disk full" in run("publish", second, "--site", site, status=1).stderr
        relay.fault = None
        run("publish", second, "--site", site)
        sent = [unquote(path).partition(namespace)[2] for _, path, _, _ in relay.requests]
        delta = "version/1/delta/2"
        assert sent == ["version/2", f"{delta}/insertions", *[f"{delta}/deletions"] * 2, "version"]
        wait_for(lambda: latest() == "2")
        turtle = {"Accept": "text/turtle"}
        assert "SchemeDelta" in client.get(f"/followed/{delta}", headers=turtle).text
        assert (
            '"A2"'
            in client.get(
                f"/followed/{delta}/insertions", headers=turtle, follow_redirects=True
            ).text
        )
        run("withdraw", "2", "--site", site)
        wait_for(lambda: latest() == "1")
        run("withdraw", "1", "--site", site)
        wait_for(lambda: latest() is None)


def test_a_default_graph_shows_no_other(relay, tmp_path):
    relay.target = relay.target + "?default-graph-uri=urn:g:2"
    client = replica(tmp_path, relay.url, "")
    assert (
        client.get(PAGE).status_code == client.get("/sparql?query=ASK{?s ?p ?o}").status_code == 200
    )
    assert client.get("/sparql?query=ASK{GRAPH ?g {?s ?p ?o}}").status_code == 403
    assert f"garden is served from {relay.url}" in run("list", "--site", tmp_path).stdout
