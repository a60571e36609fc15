"""URLs, redirects and headers."""

import gzip

import pytest

from tests.parsing import Page
from tests.support import client_of, run, site_of, vocabulary

URI = "/stw/descriptor/19664-4"
ABOUT = "/stw/version/latest/descriptor/19664-4/about"
BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}
# Accept, Accept-Language, and the document that answers.
NEGOTIATION = [
    (None, None, "en.html"),
    ("*/*", "de-AT", "de.html"),
    (BROWSER["Accept"], "fr, de;q=0.7, en;q=0.5", "de.html"),
    ("text/html", "fr", "en.html"),
    ("text/html", "en;q=0, *", "de.html"),
    ("text/html", "de;q=0.2, en;q=0.9", "en.html"),
    ("application/xhtml+xml", "DE", "de.html"),
    ("text/*", None, "en.html"),
    ("text/turtle", "de", "ttl"),
    ("TEXT/Turtle; charset=UTF-8", None, "ttl"),
    ("application/x-turtle", None, "ttl"),
    ("text/n3", None, "ttl"),
    ("text/rdf+n3", None, "ttl"),
    ("text/turtle, */*", None, "ttl"),
    ("text/html;q=0, */*", None, "ttl"),
    ("text/html;q=0.5, application/rdf+xml", None, "rdf"),
    ("text/turtle;q=0.3, application/rdf+xml;q=0.7", None, "rdf"),
    ("application/xml", None, "rdf"),
    ("application/n-triples", None, "nt"),
    ("application/json", None, "jsonld"),
    ('application/ld+json; profile="http://www.w3.org/ns/json-ld#expanded"', None, "jsonld"),
    ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", None, "en.html"),
]


def asking(accept, language):
    return {
        name: value for name, value in (("Accept", accept), ("Accept-Language", language)) if value
    }


@pytest.mark.parametrize(("accept", "language", "ending"), NEGOTIATION)
def test_negotiation(stw, accept, language, ending):
    redirect = stw.get(URI, headers=asking(accept, language))
    assert (redirect.status_code, redirect.location) == (303, f"{ABOUT}.{ending}")
    generic = stw.get(ABOUT, headers=asking(accept, language))
    assert generic.headers["Content-Location"] == f"{ABOUT}.{ending}"
    assert generic.data == stw.get(f"{ABOUT}.{ending}").data
    for response in (redirect, generic):
        assert {"Accept", "Accept-Language"} <= set(response.vary)


@pytest.mark.parametrize("path", [URI, ABOUT])
def test_nothing_acceptable_lists_what_exists(stw, path):
    response = stw.get(path, headers={"Accept": "image/png"})
    assert response.status_code == 406
    assert f"text/turtle: {ABOUT}.ttl" in response.text


@pytest.mark.parametrize(
    ("path", "status", "location"),
    [
        ("/stw", 303, "/stw/version/latest/about.en.html"),
        ("/stw/", 303, "/stw/version/latest/about.en.html"),
        (f"{URI}?utm_source=x", 303, f"{ABOUT}.en.html"),
        ("/stw/descriptor/24506-6", 303, "/stw/version/8.12/descriptor/24506-6/about.en.html"),
        (
            "/stw/version/latest/descriptor/24506-6/about.ttl",
            303,
            "/stw/version/8.12/descriptor/24506-6/about.ttl",
        ),
        ("/stw/versions/9.04/about.de.html?page=2", 301, "/stw/version/9.04/about.de.html?page=2"),
        ("/lookup?uri=http://zbw.eu/stw/descriptor/19664-4", 303, f"{ABOUT}.en.html"),
        ("/lookup?uri=https://zbw.eu/stw&version=9.04", 303, "/stw/version/9.04/about.en.html"),
        ("/lookup?uri=http://zbw.eu/stw/descriptor/24506-6&version=9.04", 404, None),
        ("/lookup?uri=http://zbw.eu/stw&version=1", 404, None),
        ("/lookup?uri=_:b1", 404, None),
        ("/lookup", 400, None),
        ("/stw/descriptor/nothing", 404, None),
        ("/stw/version/7/about", 404, None),
        (f"{ABOUT}.fr.html", 404, None),
        (f"{ABOUT}.pdf", 404, None),
        (f"{ABOUT}.ttl?page=9", 404, None),
        (f"{ABOUT}.ttl?page=x", 400, None),
        ("/stw/version/9.18/../../../lodserver.toml", 404, None),
        ("/stw/version/9.18/download/..%2Findex.sqlite.zip", 404, None),
        ("/_static/../app.py", 404, None),
        ("/stw/x%0D%0ASet-Cookie:%20a=b", 404, None),
        ("/stw/%FF%00", 404, None),
        ("/healthz", 200, None),
    ],
)
def test_addresses(stw, path, status, location):
    response = stw.get(path)
    assert (response.status_code, response.location) == (status, location)


def test_404_is_a_page_or_text_and_names_the_releases(stw):
    plain = stw.get("/stw/version/7/about")
    assert plain.mimetype == "text/plain"
    assert "9.18: /stw/version/9.18" in plain.text
    page = Page(stw.get("/stw/version/9.18/descriptor/24506-6/about", headers=BROWSER))
    assert page.link("8.12") == "/stw/version/8.12/descriptor/24506-6/about"


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("/odd/sm%C3%B8rrebr%C3%B8d", "Open sandwich"),
        ("/odd/caf%C3%A9", "Escaped café"),
        ("/odd/C++", "C++"),
        ("/odd/in/out", "Plain slash"),
        ("/odd/in/out/", "Trailing slash"),
        ("/odd/item?id=7", "Query string"),
        ("/odd/notes.ttl", "Looks like a file"),
        ("/odd/about", "Named like a document"),
        ("/odd/colour", "Colour"),
        ("/odd/untagged", "No tag"),
    ],
)
def test_awkward_iris_resolve(odd, path, label):
    assert Page(odd.get(path, follow_redirects=True)).texts("h1") == [label]


def test_headers_of_a_document(stw):
    response = stw.get(f"{ABOUT}.de.html")
    assert response.headers["Content-Language"] == "de"
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert f'<{ABOUT}.de.html>; rel="canonical"' in response.headers["Link"]
    assert f'<{ABOUT}.ttl>; rel="alternate"; type="text/turtle"' in response.headers["Link"]
    assert set(response.vary) == {"Accept-Encoding"}
    assert stw.get(f"{ABOUT}.ttl").cache_control.max_age == 60
    assert stw.get(f"{ABOUT}.ttl".replace("latest", "9.18")).cache_control.max_age == 31536000


def test_etag_head_and_gzip(stw):
    plain = stw.get(f"{ABOUT}.nt")
    packed = stw.get(f"{ABOUT}.nt", headers={"Accept-Encoding": "br, gzip"})
    assert gzip.decompress(packed.data) == plain.data
    assert packed.headers["ETag"] != plain.headers["ETag"]
    assert stw.get(f"{ABOUT}.nt", headers={"Accept-Encoding": "gzip;q=0"}).data == plain.data
    unchanged = stw.get(f"{ABOUT}.nt", headers={"If-None-Match": f'"x", W/{plain.headers["ETag"]}'})
    assert (unchanged.status_code, unchanged.data) == (304, b"")
    assert stw.get(f"{ABOUT}.nt", headers={"If-None-Match": '"x"'}).status_code == 200
    head = stw.head(f"{ABOUT}.en.nt")
    assert head.data == b""
    assert head.headers == stw.get(f"{ABOUT}.en.nt").headers


def test_preflight_and_writing(stw):
    assert stw.options(URI).headers["Access-Control-Allow-Origin"] == "*"
    refused = stw.put(URI)
    assert refused.status_code == 405
    assert "GET" in refused.allow


def test_mounts(tmp_path):
    site = site_of(tmp_path, ':a rdfs:label "first" . :version-notes rdfs:label "notes" .')
    run(
        "publish",
        vocabulary(tmp_path, ':a rdfs:label "second" .'),
        "--site",
        site,
        "--dataset",
        "two",
    )
    root = tmp_path / "root.ttl"
    root.write_text('<http://root.example/x> <http://purl.org/dc/terms/title> "third" .')
    run("publish", root, "--site", site)
    client = client_of(site)
    for path, label in {
        "/v/a": "first",
        "/two/a": "second",
        "/x": "third",
        "/v/version-notes": "notes",
    }.items():
        assert Page(client.get(path, follow_redirects=True)).texts("h1") == [label]
    assert len(Page(client.get("/")).all("section")) == 3
    (site / "lodserver.toml").write_text('[datasets.voc]\npath = "/elsewhere"\n')
    assert client.get("/elsewhere/a").location == "/elsewhere/version/latest/a/about.en.html"
