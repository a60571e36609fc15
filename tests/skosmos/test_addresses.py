"""The page addresses of Skosmos lead to the matching pages."""

import pytest

from tests.parsing import Page
from tests.skosmos.shed import SHED, YARD, S, Y
from tests.support import client_of, run

PAGES = "/shed/version/latest"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    (site / "lodserver.toml").write_text(
        f'skosmos.languages = ["se"]\ndatasets.farm.skosmos.uri_space = "{Y}"'
    )
    first = SHED.replace('"2"', '"1"') + 's:gone skos:prefLabel "gone"@en ; a skos:Concept .'
    for name, id_, turtle in (("a", "shed", first), ("b", "shed", SHED), ("c", "farm", YARD)):
        (site / f"{name}.ttl").write_text(turtle)
        run("publish", site / f"{name}.ttl", "--site", site, "--dataset", id_)
    return client_of(site)


@pytest.mark.parametrize(
    ("address", "target"),
    [
        ("/de", "/?lang=de"),
        ("/se/", "/?lang=se"),
        ("/en/about", "/?lang=en"),
        ("/en/search?q=saw*", "/search?q=saw&lang=en"),
        ("/en/search?q=saw&vocabs=shed&anylang=on", f"{PAGES}/search?q=saw&lang=en"),
        ("/shed/de", f"{PAGES}/about.de.html"),
        ("/shed/fi/", f"{PAGES}/about.en.html"),
        ("/farm", "/yard/version/latest/about.en.html"),
        ("/shed/de/page/t2", f"{PAGES}/t2/about.de.html"),
        ("/shed/en/page/t2?clang=de", f"{PAGES}/t2/about.de.html"),
        ("/shed/de/page/t2?clang=fi", f"{PAGES}/t2/about.en.html"),
        (f"/shed/de/page/?uri={S}t1", f"{PAGES}/t1/about.de.html"),
        (f"/shed/de/page?uri={S}t1", f"{PAGES}/t1/about.de.html"),
        (f"/shed/de/page/t2?uri={S}t1", f"{PAGES}/t1/about.de.html"),
        ("/shed/page/t2", f"{PAGES}/t2/about.en.html"),
        ("/shed/page/t2?clang=de", f"{PAGES}/t2/about.de.html"),
        ("/shed/en/page/gone", "/shed/version/1/gone/about.en.html"),
        ("/farm/en/page/2", "/yard/version/latest/y2/about.en.html"),
        ("/shed/de/search?q=*gen", f"{PAGES}/search?q=%2Agen&lang=de&in=de"),
        (
            f"/shed/search?q=saw&anylang=true&parent={S}t1",
            f"{PAGES}/search?q=saw&lang=en&within={S}t1",
        ),
        ("/shed/de/index", f"{PAGES}/index?lang=de"),
        ("/shed/en/index/s", f"{PAGES}/index?lang=en&letter=S"),
        ("/shed/en/index/0-9", f"{PAGES}/index?lang=en&letter=%23"),
        ("/shed/en/index/Q", f"{PAGES}/index?lang=en"),
        ("/shed/en/groups", f"{PAGES}/collections?lang=en"),
        ("/shed/de/new", "/shed/version/1/delta/2?lang=de"),
        ("/farm/en/changes", "/yard/version?lang=en"),
    ],
)
def test_an_address_leads_to_its_page(client, address, target):
    response = client.get(address)
    assert (response.status_code, response.location) == (302, target)
    assert client.get(target).status_code == 200


@pytest.mark.parametrize(
    "address",
    [
        "/xx/",
        "/en/none",
        "/shed/en/page/none",
        "/shed/xx/page/t2",
        "/shed/t9",
        f"/farm/en/page/?uri={S}t1",
        "/entity",
        f"/entity?uri={S}none",
        f"/entity?uri={S}t1&vocab=farm",
    ],
)
def test_what_skosmos_would_not_find(client, address):
    assert client.get(address).status_code == 404


def test_a_missing_language(client):
    german = {"Accept-Language": "de"}
    assert client.get("/shed/page/t2", headers=german).location.endswith("about.en.html")
    fresh = client.application.test_client()
    fresh.set_cookie("SKOSMOS_LANGUAGE", "de")
    assert fresh.get("/shed/page/t2").location.endswith("about.de.html")
    assert client.get("/shed/page/t2").location.endswith("about.en.html")


def test_entity(client):
    page = client.get(f"/entity?uri={S}t2", follow_redirects=True)
    assert (page.history[0].status_code, Page(page).texts("h1")) == (303, ["S1 saws"])
    assert client.get(f"/entity?uri={Y}").location == "/yard/version/latest/about.en.html"
    data = client.get(f"/entity?uri={S}t2", headers={"Accept": "text/turtle"})
    assert (data.status_code, data.location) == (
        303,
        f"/rest/v1/shed/data?uri={S}t2&format=text/turtle",
    )
    for name in ("t2", "gone"):
        named = client.get(
            f"/entity?uri={S}{name}&format=application/rdf%2Bxml", follow_redirects=True
        )
        assert named.mimetype == "application/rdf+xml" and S + name in named.text
