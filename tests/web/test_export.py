"""A static export, under real nginx and Apache."""

import shutil
import tempfile
from html import unescape
from pathlib import Path
from re import findall
from urllib.parse import unquote

import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st

from lodserver.sample import RELEASES
from tests import servers
from tests.parsing import Page
from tests.support import INPUTS, case, client_of, run, site_of, vocabulary
from tests.web.test_http import NEGOTIATION, asking
from tests.web.test_negotiation import header, qualities

URI = "/garden/concept/1023"
ABOUT = "/garden/version/latest/concept/1023/about"
MANY_LINKS = " ".join(f":c{n} :sees :a ." for n in range(120))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = site_of(
        tmp_path_factory.mktemp("site"),
        ":gone a skos:Concept .",
        f':a skos:prefLabel "A"@en . {MANY_LINKS}',
    )
    run("publish", *RELEASES[1:], "--site", site)
    run("publish", (INPUTS / "awkward.ttl"), "--site", site)
    for name in (
        "shared-namespace-places",
        "shared-namespace-themes",
        "concept-in-two-schemes",
        "dollar-in-namespace",
        "ark",
        "editor-version-beside-version-iri",
    ):
        run("publish", case(name), "--site", site)
    run("publish", case("move-to-https-1"), case("move-to-https-2"), "--site", site)
    run("publish", case("slash-ontology"), case("slash-ontology-next-release"), "--site", site)
    return site


@pytest.fixture(scope="module")
def live(site):
    return client_of(site)


@pytest.fixture(scope="module")
def exported(site):
    # Not below pytest's own folder, which Apache's user may not enter.
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o755)
    run("export", folder / "www", "--site", site)
    yield folder / "www"
    shutil.rmtree(folder)


@pytest.fixture(scope="module", params=["nginx", "apache"])
def get(request, exported, tmp_path_factory):
    port, folder = servers.free_port(), tmp_path_factory.mktemp(request.param)
    text = (exported / f"_server/{request.param}.conf").read_text()
    included = text.replace("listen 80;", f"listen 127.0.0.1:{port};")
    with (
        getattr(servers, request.param)(folder, included, port) as server,
        requests.Session() as session,
    ):
        del session.headers["Accept"]

        def get(path, **headers):
            response = session.get(server.url + path, headers=headers, allow_redirects=False)
            response.location = response.headers.get("Location", "").removeprefix(server.url)
            return response

        get.url = server.url
        yield get


@pytest.mark.parametrize(("accept", "language", "ending"), NEGOTIATION)
def test_negotiation(get, accept, language, ending):
    redirect, generic = (get(path, **asking(accept, language)) for path in (URI, ABOUT))
    assert (redirect.status_code, redirect.location) == (303, f"{ABOUT}.{ending}")
    assert generic.headers["Content-Location"] == f"{ABOUT}.{ending}"
    assert generic.content == get(redirect.location).content
    for response in (redirect, generic):
        assert "Accept,Accept-Language" in response.headers["Vary"].replace(" ", "")
        assert response.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize("accept", [None, "*/*", "text/html", "text/turtle"])
@pytest.mark.parametrize(
    "path", ["/boats/", "/boats/1.0", "/boats/Canoe", "/o5c/releases/2023-11-02/c.owl"]
)
def test_an_ontology_negotiates_as_on_the_server(get, live, path, accept):
    headers = {"Accept": accept} if accept else {}
    assert get(path, **headers).location == live.get(path, headers=headers).location


def test_the_other_form_of_an_ark(get):
    assert get("/ark:99999/c1").location == "/ark:/99999/c1"
    assert get("/ark:/99999/c1").location == "/ark:/99999/version/latest/c1/about.en.html"


@pytest.mark.parametrize(
    "path",
    [
        "/boats/version/1.0/about.ttl",
        "/boats/version/latest/Canoe/about.json",
        "/garden/version/2.0/download/garden.rdf",
        "/garden/version/2.0/download/garden.csv",
    ],
)
def test_whole_releases_and_compact_documents(get, live, path):
    with live.get(path) as expected:
        assert get(path).content == expected.data
    assert get(path).headers["Content-Type"].startswith(expected.mimetype)


@settings(max_examples=150)
@given(
    qualities,
    st.dictionaries(
        st.sampled_from(["en", "de-CH", "fr", "de"]), st.sampled_from([1, 0.5, 0.55, 0.123])
    ),
)
def test_any_qualities_give_the_same_answer_as_the_live_server(get, live, types, languages):
    headers = asking(header(types.items()), header(languages.items(), " "))
    static, expected = get(URI, **headers), live.get(URI, headers=headers)
    assert (static.status_code, static.location) == (expected.status_code, expected.location or "")


@pytest.mark.parametrize(
    "path",
    [
        *(
            "/garden",
            "/garden/",
            "/garden/concept/0",
            "/garden/version/1.1/concept/1023",
            "/v/gone",
        ),
        *(
            "/odd/C++",
            "/odd/caf%C3%A9",
            "/odd/sm%C3%B8rrebr%C3%B8d",
            "/odd/item?id=7",
            "/odd/terms",
        ),
        *(
            "/odd/in/out/",
            "/odd/notes.ttl",
            "/odd/about",
            "/odd/Mercury_(planet)",
            "/odd/%0d%0aX:1",
        ),
        *("/subject/21", "/subject/11", "/scheme/themes", "/subject/99", "/moved/b"),
        *("/boats/1.0", "/boats/2.0/", "/boats/Canoe", "/a$b/c", "/a$b/"),
    ],
)
def test_other_addresses_lead_where_they_do_on_the_live_server(get, live, path):
    static, expected = get(path), live.get(path)
    assert static.status_code == expected.status_code and static.location.isascii()
    assert unquote(static.location) == unquote(expected.location or "")


@pytest.mark.parametrize(
    "path", [f"{ABOUT}.ttl", f"{ABOUT}.de.rdf", f"{ABOUT}.jsonld", "/v/version/2/a/about.nt?page=2"]
)
def test_documents_are_those_of_the_live_server(get, live, path):
    static, expected = get(path), live.get(path)
    assert static.content == expected.data
    assert static.headers["Content-Type"].startswith(expected.mimetype)


def test_every_link_works(get):
    waiting = [
        "/",
        "/garden/version",
        "/garden/version/2.0",
        "/sitemap.xml",
        "/robots.txt",
        "/.well-known/void",
    ]
    seen = set(waiting)
    for path in waiting:
        response = get(path)
        assert response.status_code == 200, path
        if "html" in response.headers["Content-Type"] or "sitemap" in path:
            found = findall(r'(?:href="|src="|<loc>http://[^/]*)(/[^"#<]*)', response.text)
            waiting += (new := set(map(unescape, found)) - seen)
            seen |= new
    assert {"/garden/version/1.1/download/garden.ttl.zip", "/v/version/2/a/2.about.en.html"} <= seen
    assert get("/_server/files.txt").status_code == 404


def test_the_tree_opens_in_a_browser(get, browser):
    page = browser.new_page()
    page.goto(f"{get.url}/garden")
    page.click("text=Hierarchy")
    page.get_by_label("Below Soil and water").click()
    page.click("text=S.1 Soil")
    assert "Soil" in page.inner_text("h1") and page.url.endswith("/about.en.html")
    page.close()


@pytest.mark.parametrize("name", ["nginx", "apache"])
def test_a_dataset_at_the_root_of_a_site_with_a_prefix(exported, tmp_path, name):
    config = 'base_url = "https://example.org/lod"\n[datasets.voc]\npath = "/"'
    site, www = (
        site_of(tmp_path, ':a skos:prefLabel "A"@en .', config=config),
        exported.with_name(name),
    )
    run("publish", RELEASES[0], "--site", site)
    run("export", www, "--site", site, "--dataset", "voc")
    port, text = servers.free_port(), (www / f"_server/{name}.conf").read_text()
    with getattr(servers, name)(
        tmp_path, text.replace(" 80;", f" 127.0.0.1:{port};"), port
    ) as server:
        assert Page(server.get("/lod/")).texts("h2") == ["voc"]
        assert Page(server.get("/lod/a")).texts("h1") == ["A"]
        assert server.get("/lod/", headers={"Accept": "text/turtle"}).url.endswith(
            "/lod/version/latest/about.ttl"
        )
        assert (
            "garden"
            not in server.get("/lod/sitemap.xml").text + server.get("/lod/.well-known/void").text
        )


def test_a_second_export_changes_only_what_has_changed(tmp_path):
    def stamps():
        return {
            p.relative_to(www).as_posix(): p.stat().st_mtime_ns
            for p in www.rglob("*")
            if p.is_file()
        }

    site, www = site_of(tmp_path, ':a skos:prefLabel "A"@en .'), tmp_path / "www"
    run("export", www, "--site", site)
    first = stamps()
    assert " 0 files written" in run("export", www, "--site", site).stdout and stamps() == first
    run("publish", vocabulary(tmp_path, ':b skos:prefLabel "B"@en .', "2"), "--site", site)
    (www / "mine.txt").write_text("Not from the export")
    run("export", www, "--site", site)
    assert stamps()["v/version/1/a/about.ttl"] == first["v/version/1/a/about.ttl"]
    assert (www / "mine.txt").exists() and not (www / "v/version/latest/a").exists()


def test_chosen_releases_only(tmp_path):
    site, www = site_of(tmp_path, *[':a skos:prefLabel "A"@en .'] * 3), tmp_path / "www"
    run("export", www, "--site", site, "--version", "2")
    assert {p.name for p in (www / "v/version").iterdir() if p.is_dir()} == {
        "2",
        "activity",
        "latest",
    }
    page = Page(type("File", (), {"text": (www / "v/version/2/a/about.en.html").read_text()}))
    assert page.link("1") is None and page.link("2") == "/v/version/2/a/about.en.html"
    assert "no release 7" in run("export", www, "--site", site, "--version", "7", status=1).stderr
    assert "other files" in run("export", tmp_path, "--site", site, status=1).stderr
