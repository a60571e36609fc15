"""The faceted search of a converted catalogue."""

import pytest

from tests.convert.marc_support import BASE, convert, record
from tests.parsing import Page, page_at, text
from tests.support import client_of, run

ITEMS = "/books/version/latest/items"
RECORDS = [
    record(
        1,
        "020 ## $a0-14-102403-8 (pbk.)",
        "100 1# $aAlder, Ann",
        "490 0# $aGardeners' library",
        "651 #0 $aFrance$xHistory$yRevolution, 1789-1799.",
        "700 1# $aBirch, Ben,$eeditor.",
        "700 1# $aCedar, Cora,$eformer owner.",
        "700 1# $aElm, Eli,$eprinter.",
        "752 ## $aEngland$dLondon",
        title="Hedges",
    ),
    record(
        2,
        "020 ## $a9780804429573",
        "100 1# $6880-01$aSadovnik, Ivan.",
        "260 ## $aParis (France)",
        "651 #0 $aEngland$xHistory$y18th century.",
        "880 1# $6100-01$aСадовник, Иван.",
        title="Oaks",
    ),
    record(3, "651 #0 $aParis (France)$xHistory.", title="Limes", kind="nem"),
]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    site = tmp_path_factory.mktemp("facets")
    convert(site, RECORDS, "--write-queries", site / "queries")
    run("publish", site / "books.nt", "--site", site)
    return client_of(site)


def found(client, **parameters):
    return page_at(client, ITEMS, **parameters).texts("ul[@class='results']/li/a")


def test_each_facet_offers_its_own_values(client):
    page = page_at(client, ITEMS)
    lists = [[text(item) for item in listing] for listing in page.all("aside/ul")]
    assert dict(zip(page.texts("aside/h2"), lists, strict=True)) == {
        "Subject": ["England -- History 1", "France -- History 1", "Paris (France) -- History 1"],
        "Author": ["Alder, Ann 1", "Birch, Ben 1", "Sadovnik, Ivan 1"],
        "Type": ["Book 2", "Map 1"],
        "Event": ["Revolution, 1789-1799 1"],
        "Place as subject": ["England 1", "France 2", "Paris (France) 1"],
        "Period as subject": ["18th century 2", "1789-1799 1"],
        "Published in": ["England 1", "France 1", "London 1", "Paris (France) 1"],
    }


def test_every_count_is_what_its_link_finds(client):
    for choice in page_at(client, ITEMS).all("aside//li"):
        results = Page(client.get(choice.find("a").get("href"))).all("ul[@class='results']/li")
        assert len(results) == int(choice.find("small").text)


def test_a_place_is_chosen_as_subject_as_place_of_publication_or_as_either(client):
    england = f"{BASE}place/england"
    assert found(client, about_place=england) == ["Oaks"]
    assert found(client, published_in=england) == ["Hedges"]
    assert found(client, place=england) == ["Hedges", "Oaks"]
    chosen = page_at(client, ITEMS, published_in=england).texts("a[@class='condition']")
    assert chosen == ["Remove: Published in: England"]


def test_an_event_can_still_be_chosen_as_a_subject(client):
    assert found(client, subject=f"{BASE}event/revolution-1789-1799") == ["Hedges"]


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("birch", ["Hedges"]),
        ("elm", ["Hedges"]),
        ("cedar", []),
        ("gardeners library", ["Hedges"]),
        ("0141024038", ["Hedges"]),
        ("978-0-14-102403-5", ["Hedges"]),
        ("0-8044-2957-X", ["Oaks"]),
        ("садовник", ["Oaks"]),
    ],
)
def test_word_search(client, words, titles):
    assert found(client, q=words) == titles


@pytest.mark.parametrize(("person", "titles"), [("Birch", ["Hedges"]), ("Cedar", [])])
def test_an_editor_has_publications_and_a_former_owner_has_none(client, person, titles):
    answer = client.get(f"/sparql/queries/publications?person={person}&output=json").json
    assert [row["title"]["value"] for row in answer["results"]["bindings"]] == titles
