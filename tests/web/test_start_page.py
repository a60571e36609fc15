"""What a first visitor finds, and what a publisher can add to it."""

from urllib.parse import parse_qs, urlsplit

import pytest

from tests.parsing import page_at
from tests.support import EX, case, client_of, run, site_of

ONE = (
    ': dct:title "Tools"@en . :a a skos:Concept ; skos:prefLabel "Nuts & bolts"@en, "Muttern"@de .'
)
TWO = ONE + ':b a skos:Concept ; skos:prefLabel "Saws"@en .'
LICENCE = "https://creativecommons.org/publicdomain/zero/1.0/"
SETTINGS = f"""[datasets.voc]
licence = "{LICENCE}"
contact = "editors@example.org"
titles = {{ de = "Werkzeug" }}
descriptions = {{ de = "Für die Werkstatt." }}
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(site_of(tmp_path_factory.mktemp("start"), ONE, TWO, config=SETTINGS))


def test_the_start_page_has_what_a_first_visitor_looks_for(client):
    page = page_at(client, "/v/version/latest/about.en.html")
    assert page.row("Contents") == ["2 concepts"]
    assert page.row("What is new")[0].endswith("1 added, 0 deprecated, 0 deleted")
    assert page.row("How to cite")[0].endswith("Release 2. http://example.org/v/version/2")
    assert page.link("editors@example.org") == "mailto:editors@example.org"
    assert LICENCE in [link.get("href") for link in page.all("dd/a")]
    assert b"Saws" in client.get(page.link("voc.ttl")).data


def test_title_and_description_are_set_by_language(client):
    german = page_at(client, "/v/version/latest/about.de.html")
    assert german.texts("h1") == ["Werkzeug"]
    assert "Für die Werkstatt." in german.texts("p")
    assert page_at(client, "/v/version/latest/about.en.html").texts("h1") == ["Tools"]


@pytest.mark.parametrize(
    ("contact", "subject", "body"),
    [
        ("editors@example.org", "subject", "body"),
        ("https://example.org/issues/new", "title", "body"),
        ("https://example.org/form?about={label}&iri={uri}", "about", "iri"),
    ],
)
def test_a_concept_offers_to_send_a_comment(tmp_path, contact, subject, body):
    site = site_of(tmp_path, ONE, config=f'[datasets.voc]\ncontact = "{contact}"')
    address = page_at(client_of(site), "/v/version/latest/a/about.en.html").link("Send a comment")
    assert parse_qs(urlsplit(address).query) == {subject: ["Nuts & bolts"], body: [EX + "a"]}


def test_without_a_contact_no_comment_is_offered(tmp_path):
    assert "Send a comment" not in page_at(client_of(site_of(tmp_path, ONE)), "/v/a").html


def test_a_contact_that_is_no_address_is_refused(tmp_path):
    (tmp_path / "lodserver.toml").write_text('[datasets.tools]\ncontact = "javascript:x()"')
    assert "a mail address" in run("publish", case("tools"), "--site", tmp_path, status=1).stderr


def test_datasets_are_grouped_under_headings(tmp_path):
    (tmp_path / "lodserver.toml").write_text('[datasets.tools]\ngroup = "Workshop"')
    for name in ("tools", "page-features"):
        run("publish", case(name), "--site", tmp_path)
    page = page_at(client_of(tmp_path), "/")
    assert (page.texts("main//h2"), page.texts("h3")) == (["Breads", "Workshop"], ["Hand tools"])


def test_a_category_that_has_lost_its_parent_is_no_top_in_the_chart(stw):
    page = page_at(stw, "/stw/version/8.12/delta/9.04", lang="en")
    assert "Business economics" in page.html
    assert "W.32.01" not in page.html


def test_a_report_names_its_types_in_the_readers_language_and_has_no_empty_chart(tmp_path):
    tree = f'{ONE} :c a skos:Concept ; skos:prefLabel "Bolts"@en ; skos:broader :a .'
    client = client_of(site_of(tmp_path, tree, f'{tree} :c skos:altLabel "Bolzen"@de .'))
    page = page_at(client, "/v/version/1/delta/2", lang="de")
    assert page.texts("thead/tr/th") == ["Bericht", "Begriff", "Begriffssystem"]
    assert page.texts("figcaption/b") == ["Begriffe je Kategorie"]
