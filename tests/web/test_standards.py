"""What the specifications, and real clients, expect of the server."""

import csv
import io
import random
import re
import shutil
from datetime import datetime
from urllib.parse import quote, urlencode

import pytest
from memento_client import MementoClient
from rdflib import DCTERMS

from lodserver.sample import RELEASES
from tests import parsing
from tests.parsing import page_at
from tests.support import EX, INPUTS, case, client_of, run, serving, site_of

ZIP = "/garden/version/2.0/download/garden.ttl.zip"
FORMULAS = ':a a skos:Concept ; skos:prefLabel "=1+1"@en ; skos:altLabel "@SUM(A1)"@en ; :size "-5"^^xsd:integer .'


def fetch(client, path, **headers):
    with client.get(path, headers={k.replace("_", "-"): v for k, v in headers.items()}) as response:
        response.get_data()
    return response


@pytest.mark.parametrize(
    ("headers", "status", "part"),
    [
        ({"Range": "bytes=2-5"}, 206, slice(2, 6)),
        ({"Range": "bytes=-4"}, 206, slice(-4, None)),
        ({"Range": "bytes=-99999999"}, 206, slice(None)),
        ({"Range": "bytes=0-1,5-6"}, 200, slice(None)),
        ({"Range": "pages=1-2"}, 200, slice(None)),
        ({"Range": "bytes=x"}, 200, slice(None)),
        ({"Range": "bytes=2-5", "If_Range": "ETAG"}, 206, slice(2, 6)),
        ({"Range": "bytes=2-5", "If_Range": "W/ETAG"}, 200, slice(None)),
        ({"Range": "bytes=2-5", "If_Range": '"other"'}, 200, slice(None)),
        ({"Range": "bytes=2-5", "If_Match": "ETAG"}, 206, slice(2, 6)),
        ({"If_Match": "*"}, 200, slice(None)),
        ({"If_Match": '"other", ETAG'}, 200, slice(None)),
        ({"If_Match": '"other"'}, 412, None),
        ({"If_Match": "W/ETAG"}, 412, None),
        ({"If_Match": '"other"', "Range": "bytes=2-5"}, 412, None),
        ({"If_Unmodified_Since": "Sat, 01 Jan 2000 00:00:00 GMT"}, 412, None),
        ({"If_None_Match": "ETAG"}, 304, slice(0)),
        ({"Range": "bytes=99999999-"}, 416, None),
    ],
)
def test_conditions_and_ranges_on_a_download(sample, headers, status, part):
    whole = fetch(sample, ZIP)
    filled = {key: value.replace("ETAG", whole.headers["ETag"]) for key, value in headers.items()}
    response = fetch(sample, ZIP, **filled)
    assert response.status_code == status
    if part:
        assert response.data == whole.data[part]
    else:
        assert not response.data.startswith(b"PK")
    if status == 416:
        assert response.headers["Content-Range"] == f"bytes */{len(whole.data)}"


@pytest.mark.parametrize("path", [ZIP[:-4], "/garden/version/2.0/about.ttl"])
def test_if_match_elsewhere(sample, path):
    assert fetch(sample, path, If_Match='"other"').status_code == 412
    assert fetch(sample, path, If_Match=fetch(sample, path).headers["ETag"]).status_code == 200


def test_replicas_agree_on_etags(sample, sample_site, tmp_path):
    site = shutil.copytree(sample_site, tmp_path / "site")
    run("rebuild", "--site", site)
    for path in (ZIP, ZIP[:-4]):
        assert fetch(client_of(site), path).headers["ETag"] == fetch(sample, path).headers["ETag"]
    assert (
        fetch(sample, ZIP.replace("2.0", "1.1")).headers["ETag"]
        != fetch(sample, ZIP).headers["ETag"]
    )


@pytest.mark.parametrize(
    "start",
    [
        "/garden/concept/1023",
        "/garden/version/latest/concept/1023/about.en.html",
        "/garden/version/2.0/concept/1023/about.ttl",
    ],
)
def test_the_memento_client_finds_an_earlier_release(sample_server, start):
    # With no TimeGate of its own to fall back on, the client asks no other host.
    with MementoClient(timegate_uri="") as client:
        found = client.get_memento_info(sample_server.url + start, datetime(2000, 1, 1))
    assert found["timegate_uri"] == f"{sample_server.url}/garden/concept/1023"
    assert found["mementos"]["closest"]["uri"][0].startswith(
        f"{sample_server.url}/garden/version/1.0/"
    )


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        ("application/rdf+xml, text/html;q=0.5", "application/rdf+xml"),
        ("application/ld+json, text/html", "application/ld+json"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/turtle"),
    ],
)
def test_a_program_that_also_takes_html_is_no_browser(sample, accept, media_type):
    for path in ("/.well-known/void", "/sparql?default"):
        assert fetch(sample, path, Accept=accept).mimetype == media_type


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_a_post_that_is_marked_as_latin_1(sample, encoding):
    query = 'SELECT ("Größe" AS ?x) {}'
    for media_type, body in (
        ("x-www-form-urlencoded", urlencode({"query": query}, encoding=encoding)),
        ("sparql-query", query.encode(encoding)),
    ):
        content_type = f"application/{media_type}; charset=ISO-8859-1"
        response = sample.post("/sparql?output=csv", data=body, content_type=content_type)
        assert response.text.split() == ["x", "Größe"]
    batch = urlencode({"queries": '{"ö": {"query": "Compost"}}'}, encoding=encoding)
    content_type = "application/x-www-form-urlencoded; charset=ISO-8859-1"
    assert "ö" in sample.post("/reconcile/garden", data=batch, content_type=content_type).json


def test_openrefine_previews_a_hash_iri(tmp_path, browser):
    run("publish", case("hash-iris"), "--site", tmp_path)
    with serving("serve", "--site", tmp_path, "--workers", 1) as server:
        manifest = server.get("/reconcile/fruit").json()
        found = server.get("/reconcile/fruit", params={"queries": '{"q": {"query": "Medlar"}}'})
        id_ = found.json()["q"]["result"][0]["id"]
        page = browser.new_page()
        for kind in ("preview", "view"):
            page.goto(manifest[kind]["url"].replace("{{id}}", id_))
            page.get_by_role("heading", name="Medlar").wait_for(timeout=10_000)
        page.close()


def test_a_preview_of_an_iri_with_a_query(tmp_path):
    iri = f"{EX}index?a=1&b=c+d"
    client = client_of(site_of(tmp_path, f'<{iri}> a skos:Concept ; skos:prefLabel "Found"@en .'))
    for sent in (iri, quote(iri, "")):
        assert ">Found</a>" in client.get(f"/reconcile/voc/preview?id={sent}").text


def test_a_page_without_a_licence_names_none(tmp_path):
    client = client_of(site_of(tmp_path, ':a skos:prefLabel "A"@en .'))
    response = client.get("/v/version/1/a/about.en.html")
    assert (None, DCTERMS.license, None) not in parsing.rdfa(response.data)
    assert "Licence" not in response.text


def test_a_base_url_beyond_ascii(tmp_path):
    shutil.copy((INPUTS / "serving/non-ascii-base-url.toml"), tmp_path / "lodserver.toml")
    run("publish", RELEASES[0], "--site", tmp_path)
    with serving("serve", "--site", tmp_path, "--workers", 1) as server:
        for prefix in ("/wörter", ""):
            redirect = server.get(f"{prefix}/garden/concept/1023", allow_redirects=False)
            location = redirect.headers["Location"]
            assert location == "/w%C3%B6rter/garden/version/latest/concept/1023/about.en.html"
            assert "https://example.org/w%C3%B6rter/garden/" in server.get(location).headers["Link"]


def cells(text):
    return [cell for row in csv.reader(io.StringIO(text.lstrip("\ufeff"))) for cell in row]


def test_results_for_spreadsheets(tmp_path):
    client = client_of(site_of(tmp_path, FORMULAS))
    query = f"SELECT ?o {{ <{EX}a> ?p ?o FILTER isLiteral(?o) }} ORDER BY STR(?o)"
    link = page_at(client, "/sparql", query=query, output="html").link("CSV for spreadsheets")
    assert cells(client.get(link).text) == ["o", "-5", "'=1+1", "'@SUM(A1)"]
    assert "=1+1" in cells(client.get(link.replace("spreadsheet", "csv")).text)
    links = page_at(client, "/api/voc/").all("a")
    assert any("output=spreadsheet" in link.get("href") for link in links)
    labels = cells(client.get("/api/voc/labels?concept=a&output=spreadsheet").text)
    assert {"'=1+1", "'@SUM(A1)"} <= set(labels)
    assert "=1+1" not in labels


def test_the_editor_offers_them_too(tmp_path, browser):
    with serving("serve", "--site", site_of(tmp_path, FORMULAS), "--workers", 1) as server:
        page = browser.new_page()
        page.goto(f"{server.url}/sparql")
        page.evaluate("editor.getTab().setQuery('SELECT ?l { ?s skos:prefLabel ?l }')")
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV for spreadsheets").click()
        assert cells(download.value.path().read_text("utf-8")) == ["l", "'=1+1"]
        page.close()


PARAMETERS = [
    "version",
    "dataset",
    "path",
    "self",
    "url",
    "q",
    "query",
    "lang",
    "in",
    "type",
    "page",
    "uri",
    "branch",
    "scheme",
    "letter",
    "check",
    "report",
    "category",
    "property",
    "languages",
    "state",
    "output",
    "format",
    "callback",
    "stylesheet",
    "timeout",
    "graph",
    "default",
    "infer",
    "old",
    "new",
    "id",
    "prefix",
    "cursor",
    "queries",
    "concept",
    "concept_type",
    "offset",
    "limit",
    "transitive",
    "target",
    "subject",
    "class",
    "author",
    "period",
    "narrower",
    "more",
    "force-accept",
    "default-graph-uri",
    "named-graph-uri",
    "name",
    "label",
]
VALUES = [
    *("", " ", "0", "1", "-1", "2", "99999999999999999999", "1e999", "nan", "true", "latest", "2.0"),
    *("ASK {}", "{}", "[]", '{"a": {"query": 1}}', "\0", "\r\nX: y", "ä😀", "%", "%ff", "{", "{0}", "'\"<>&"),
    *("a" * 600, "*", "a:b", "_:b1", "../..", "de", "ttl", "json", "html", "csv", "spreadsheet", "added"),
    *("other_changes", "http://example.org/garden", "http://example.org/garden/concept/1023", "http://["),
]  # fmt: skip
SEGMENTS = {
    "version": ["latest", "1.0", "9"],
    "old": ["1.0", "latest"],
    "new": ["2.0", "1.0"],
    "path": ["concept/1023", "~/x", "ä"],
    "name": ["about", "about.json", "about.de.html", "about.x.ttl", "garden.csv", "concepts", "narrower", "expand"],
    "id_": ["garden", "library", "none"],
    "section": ["tree", "collections"],
    "chosen": ["json", "csv"],
    "part": ["insertions"],
    "kind": ["entity", "type", "pathpage"],
    "stem": ["garden.ttl"],
    "number": ["1"],
}  # fmt: skip


def test_no_route_fails_on_odd_parameters(demo):
    chance, failures = random.Random(14), []
    for rule in demo.application.url_map.iter_rules():
        for _ in range(40):
            path = re.sub(
                r"<(?:[^<>]*:)?(\w+)>",
                lambda match: chance.choice(SEGMENTS.get(match[1], ["garden/concept/1023"])),
                rule.rule,
            )
            path = (
                chance.choice(["/garden", "/garden", "/library"]) + path if rule.subdomain else path
            )
            names = chance.sample(PARAMETERS, chance.choice([1, 3, 8]))
            query = [
                (name, chance.choice(VALUES)) for name in [*names, *names[: chance.randrange(2)]]
            ]
            headers = {"Accept": chance.choice(["text/html", "*/*", "text/turtle", "x"])}
            method = chance.choice(sorted(rule.methods - {"OPTIONS"}))
            data = urlencode(query) if method == "POST" else None
            with demo.open(
                path,
                method=method,
                query_string=urlencode(query),
                headers=headers,
                data=data,
                content_type=data and "application/x-www-form-urlencoded",
            ) as response:
                response.get_data()
            if response.status_code >= 500:
                failures.append((method, path, query))
    assert failures == []


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_parameter_is_passed_on_whatever_its_name(demo, name):
    for path in ("/garden/version/latest/items", "/garden/versions/2.0"):
        assert f"{name}=1" in demo.get(f"{path}?{name}=1").location or name == "page"
