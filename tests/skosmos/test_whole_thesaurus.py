"""Every route, on a thesaurus in Virtuoso with its default limits, against the same from a file."""

import pytest
import requests
from requests.auth import HTTPDigestAuth

from lodserver.web.skosmos.routes import GLOBAL_ROUTES, VOCABULARY_ROUTES
from tests import servers
from tests.parsing import page_at
from tests.skosmos.shed import load
from tests.support import case, client_of, shared

STW = "http://zbw.eu/stw"
CONCEPT = f"{STW}/descriptor/10025-6"
CATEGORY = f"{STW}/thsys/70582"
PARAMETERS = {
    "search": {"query": "inflation*"},
    "lookup": {"label": "Inflation"},
    "children": {"uri": CATEGORY},
    "narrowerTransitive": {"uri": CATEGORY},
}
REQUESTS = [(f"stw/{route}", PARAMETERS.get(route, {})) for route in VOCABULARY_ROUTES]
REQUESTS += [(route, PARAMETERS.get(route, {})) for route in GLOBAL_ROUTES]
REQUESTS += [
    ("stw/index/Q", {}),
    ("stw/index/0-9", {}),
    ("stw/search", {"query": "*tax*", "unique": "true", "fields": "broader related"}),
    ("stw/search", {"query": "*", "parent": CATEGORY}),
    ("stw/search", {"query": "econ*", "type": "skos:Concept", "scheme": STW}),
]


def client_for(folder, store, namespace):
    settings = f'[datasets.stw]\nendpoint = "{store.endpoint}"\nnamespace = "{namespace}"\ngraph = "{namespace}"'
    # As long as Virtuoso itself allows, so that a busy machine fails no test.
    (folder / "lodserver.toml").write_text(f"[store]\ntimeout = 60\n{settings}")
    return client_of(folder)


@pytest.fixture(scope="module")
def from_store(tmp_path_factory):
    data = shared("data/stw/stw-9.18.ttl").read_bytes()
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso"), row_cap=10_000) as store:
        login = HTTPDigestAuth(*servers.VIRTUOSO_LOGIN)
        options = {"params": {"graph": STW}, "auth": login, "timeout": 300}
        requests.put(store.graph_store, data, **options).raise_for_status()
        yield client_for(tmp_path_factory.mktemp("site"), store, STW)


@pytest.mark.parametrize(("route", "parameters"), REQUESTS)
def test_a_route_answers_as_it_does_from_a_file(from_store, stw, route, parameters):
    query = {"lang": "en", "uri": CONCEPT} | parameters
    found, expected = (c.get(f"/rest/v1/{route}", query_string=query) for c in (from_store, stw))
    assert found.status_code == expected.status_code, found.text
    if route != "stw/groupMembers":  # It has no groups.
        assert found.json == expected.json is not None


@pytest.mark.parametrize(
    "path",
    [
        f"/rest/v1/stw/data?uri={CONCEPT}",
        "/stw",
        "/stw/descriptor/10025-6",
        "/stw/version/latest/tree",
        "/stw/version/latest/search?q=inflation",
        "/stw/version/latest/suggest?q=infl",
        "/api/stw/expand?query=inflation+and+taxes",
        "/stw/version/latest/sitemap-1.xml",
    ],
)
def test_the_other_routes(from_store, path):
    headers = {"Accept": "text/html, */*;q=0.5"}
    assert from_store.get(path, headers=headers, follow_redirects=True).status_code == 200


def test_a_vocabulary_of_many_types(virtuoso, tmp_path):
    load(virtuoso, "http://example.org/q/", case("many-types-in-a-store").read_text())
    client = client_for(tmp_path, virtuoso, "http://example.org/q/")
    hits = client.get("/rest/v1/stw/search?query=saw*&unique=true").json["results"]
    assert [hit["uri"] for hit in hits] == ["http://example.org/q/b"]


def test_what_has_no_parent_in_use_stands_at_the_top(virtuoso, tmp_path):
    turtle = """
        @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        @prefix : <http://example.org/tops/> .
        :alone a skos:Concept ; skos:prefLabel "Alone"@en .
        :below a skos:Concept ; skos:prefLabel "Below"@en ; skos:broader :alone, :absent, :old .
        :old a skos:Concept ; skos:prefLabel "Old"@en ; skos:narrower :left ;
            <http://www.w3.org/2002/07/owl#deprecated> true .
        :left a skos:Concept ; skos:prefLabel "Left"@en .
        :stray a skos:Concept ; skos:prefLabel "Stray"@en ; skos:broader :absent .
    """
    load(virtuoso, "http://example.org/tops/", turtle)
    client = client_for(tmp_path, virtuoso, "http://example.org/tops/")
    tree = page_at(client, "/tops/version/latest/tree")
    assert list(filter(None, tree.texts("ul[@class='tree']/li//a"))) == ["Alone", "Left", "Stray"]
